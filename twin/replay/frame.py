"""A replay as a pandas frame."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from twin.connectors.reading import Reading
from twin.maths import Vector
from twin.replay import run
from twin.replay.estimates import with_estimates
from twin.replay.question import pose


def simulate(
    model: str | Path,
    values: Mapping[str, float | str] | None = None,
    *,
    weather: str | Path | None = None,
    history: str | Path | None = None,
    hours: float | None = None,
    scenario: str | Path | None = None,
    estimate: bool = True,
    **reading: str,
) -> pd.DataFrame:
    """What `twin replay` writes, indexed by time in UTC. `attrs` holds its `totals` and `warnings`.

    With a scenario, only that is run. Further keywords are the flags for reading a file, such as `time_zone`.
    Raises `InputError` or `SolveError`.
    """
    outdoors, recorded = (Path(source) if source else None for source in (weather, history))
    question = pose(
        model, outdoors, recorded, values, hours, [scenario] if scenario else [], reading=Reading.of(reading)
    )
    question, parts = with_estimates(question, None, lambda share: None) if estimate else question, []

    def record(times: Vector, columns: Mapping[str, Vector]) -> None:
        index = pd.to_datetime(np.round(1e6 * times).astype(np.int64), unit="us", utc=True).rename("time")
        parts.append(pd.DataFrame(dict(columns), index))

    outcome = run.replay(question.cases[-1], question.conditions, record=record)
    frame = pd.concat(parts)
    frame.attrs = {"totals": outcome.totals, "warnings": question.conditions.notes + outcome.warnings}
    return frame
