"""A case and its conditions as a job for another process."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from twin.connectors.table import table_writer
from twin.maths import Vector
from twin.replay import run
from twin.replay.case import Case
from twin.replay.conditions import Conditions
from twin.replay.pool import Progress


@dataclass(frozen=True)
class Replay:
    case: Case
    conditions: Conditions
    backend: str = "fmpy"
    output: Path | None = None

    def __call__(self, progress: Progress) -> run.Outcome:
        with table_writer(self.output) as write:

            def record(times: Vector, columns: Mapping[str, Vector]) -> None:
                for time, row in zip(times.tolist(), np.array(list(columns.values())).T.tolist(), strict=True):
                    write(time, dict(zip(columns, row, strict=True)))

            return run.replay(self.case, self.conditions, self.backend, record if self.output else None, progress)
