"""The one reader of recorded data."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from twin.connectors.history import History
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.errors import InputError


def read_history(
    path: Path, reading: Reading = AS_IT_SAYS, signals: Collection[str] | None = None, timed: bool = True
) -> History:
    """With `signals`, only those are returned. Unless `timed`, a table of steady points will do too."""
    try:
        frame = pd.read_parquet(path) if path.suffix == ".parquet" else pd.read_csv(path, float_precision="round_trip")
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {error}") from None
    times = None
    if "time" in frame:
        frame["time"] = (
            pd.to_datetime(frame["time"], format="ISO8601", utc=True) - pd.Timestamp(0, tz="UTC")
        ).dt.total_seconds()
        frame = frame.sort_values("time").drop_duplicates("time")
        times = frame.pop("time").to_numpy(np.float64)
    elif timed:
        raise InputError(f"{path} has no column of times.")
    names = [name for name in frame.columns if signals is None or name in signals]
    return History(
        path.name, times, {name: pd.to_numeric(frame[name], errors="coerce").to_numpy(np.float64) for name in names}
    )
