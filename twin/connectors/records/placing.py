"""From what a clock showed to seconds since 1970: the zone, and daylight saving."""

import re
from datetime import UTC, timezone, tzinfo

import numpy as np
from numpy.typing import NDArray

from twin.connectors.history import Mask
from twin.connectors.records import times
from twin.connectors.records.time_columns import TimeColumn
from twin.connectors.records.times import DAY, Lines
from twin.errors import InputError
from twin.maths import Vector


def placed(
    column: TimeColumn, rows: NDArray[np.intp], lines: Lines, valued: Mask, zone: str | None, notes: list[str]
) -> Vector:
    """The times of one tag's rows. NaN for a row to leave out."""
    shown = column.clock.shown[rows]
    last = np.flatnonzero(~np.isnan(shown)).max(initial=-1)
    for row in np.flatnonzero(np.isnan(shown) & valued):
        text = str(column.cells[rows[row]]).removesuffix(" ?")
        if row < last or last < 0 or re.search(r"\d", text):
            raise InputError(
                f"line {lines[row]} has '{text[:60]}' for its time. Write it as 2024-01-31T15:00:00-03:00."
            )
        notes.append(f"Line {lines[row]} has no time, and is left out as a summary.")
    moments = shown - column.clock.offsets[rows]
    if (local := np.isnan(moments) & ~np.isnan(shown)).any():
        if zone is None:
            raise InputError(
                f"line {lines[local.argmax()]} has the time '{column.cells[rows[local.argmax()]]}', with no time zone. "
                "Give that with --time-zone, as UTC, -03:00 or America/Sao_Paulo."
            )
        moments[local] = _universal(shown[local], times.zone(zone), lines[local])
        if (unplaced := local & np.isnan(moments)).any():
            notes.append(
                f"{unplaced.sum()} rows from line {lines[unplaced.argmax()]} on are left out: the clocks went back "
                "then, and the file does not show which of the two hours they belong to."
            )
    return moments


def _universal(shown: Vector, place: tzinfo, lines: Lines) -> Vector:
    """One tag's local times, in the file's order. NaN in the repeated hour where that does not tell them apart."""
    if isinstance(place, timezone):
        return shown - place.utcoffset(None).total_seconds()
    import pandas as pd

    local = pd.to_datetime(np.round(shown * 1e6).astype("datetime64[us]"))
    early, late = (
        (local.tz_localize(place, ambiguous=np.full(len(local), summer), nonexistent="NaT") - pd.Timestamp(0, tz=UTC))
        .total_seconds()
        .to_numpy(dtype=float, copy=True)
        for summer in (True, False)
    )
    if np.isnan(early).any():
        row = int(np.isnan(early).argmax())
        raise InputError(
            f"line {lines[row]} has the time {local[row]}, which the clocks of {place} skipped. If the data's clock "
            "ignores daylight saving, give its fixed offset, as in --time-zone -03:00."
        )
    early, late = np.minimum(early, late), np.maximum(early, late)
    twice, backwards = np.flatnonzero(early != late), np.sign(np.diff(shown)).sum() < 0
    for night in np.unique(np.round(early[twice] / (30 * DAY))):
        rows = twice[np.round(early[twice] / (30 * DAY)) == night][:: -1 if backwards else 1]
        steps = np.diff(shown[rows])
        turns = np.flatnonzero(steps < 0 if (steps < 0).any() else steps == 0)
        if len(turns) == 1 and np.ptp(rows) == len(rows) - 1:
            early[rows[turns[0] + 1 :]] = late[rows[turns[0] + 1 :]]
        else:
            early[rows] = np.nan
    return np.asarray(early)
