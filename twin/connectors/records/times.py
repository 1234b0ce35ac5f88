"""A column of dates as a clock showed them: its spelling, and the order of day and month."""

import functools
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from twin.connectors.records.dates import stamp
from twin.connectors.records.numbers import Cells, distinct
from twin.errors import InputError, suggestion
from twin.maths import Vector
from twin.units import HOUR

DAY = 24 * HOUR
ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
SPREADSHEET_1970 = 25569
"""The number that a spreadsheet gives to the first day of 1970."""

Lines = NDArray[np.int64]


@dataclass
class Clock:
    """For each row, what the clock showed, as if in UTC, and its offset where stated. NaN where there is no date."""

    shown: Vector
    offsets: Vector
    order: Any = None
    """Where the spelling alone does not give it."""
    remark: str | None = None


@functools.cache
def zone(name: str) -> tzinfo:
    if fixed := re.fullmatch(r"(?:utc|gmt|z)? ?(?:([+-])(0?\d|1[0-4])(?::?([0-5]\d))?)?", name.strip().lower()):
        sign, hours, minutes = fixed.groups("0")
        return timezone((-1 if sign == "-" else 1) * timedelta(hours=int(hours), minutes=int(minutes)))
    known = {item.lower(): item for item in available_timezones()}
    if (key := name.strip().lower().replace(" ", "_")) not in known:
        hint = suggestion(name, known.values()) or " Write it as UTC, -03:00 or America/Sao_Paulo."
        raise InputError(f"there is no time zone '{name}'.{hint}")
    return ZoneInfo(known[key])


def from_numbers(values: Vector) -> Clock | None:
    """Seconds since 1970 or their thousandths, down to nanoseconds, or a spreadsheet's days."""
    known = values[~np.isnan(values)]
    for scale in (1, 1e3, 1e6, 1e9):
        if len(known) and known.min() > 3e8 * scale and known.max() < 4.2e9 * scale:
            return Clock(np.round(values / scale, 6), np.zeros(len(values)))
    if len(known) and known.min() > SPREADSHEET_1970 and known.max() < 73000:
        return Clock(np.round((values - SPREADSHEET_1970) * DAY), np.full(len(values), np.nan))
    return None


def from_text(cells: Cells, lines: Lines, order: str | None, usual: str | None, witness: Vector | None) -> Clock:
    """Where the dates leave their order open, `witness`, a second column of times, or a dialect's `usual` decides."""
    with suppress(pa.ArrowInvalid):  # our own spelling, quickly
        return Clock(np.asarray(pc.cast(cells, pa.timestamp("us", "UTC")).cast(pa.int64())) / 1e6, np.zeros(len(cells)))
    texts, which = distinct(cells)
    stamps = [stamp(text) for text in texts]
    table = np.array([(*s[:3], *s[4:]) if s else (np.nan,) * 5 for s in stamps]).reshape(-1, 5)[which]
    allowed = np.array([s.orders if s else "" for s in stamps], dtype=object)[which]
    open_rows = np.isin(allowed, ("dmy mdy", "dmy mdy ymd"))
    possible = ["dmy", "mdy"] + ["ymd"] * bool(np.any(allowed == "dmy mdy ymd"))
    readings = {
        candidate: _days(table[:, :3], np.where(open_rows, candidate, allowed)) * DAY + table[:, 3]
        for candidate in ([order] if order else possible)
    }
    faults = {candidate: np.isnan(times) & (allowed != "") for candidate, times in readings.items()}
    best = min(faults, key=lambda candidate: np.count_nonzero(faults[candidate]))
    if faults[best].any():
        row = int(faults[best].argmax())
        how = f" if read {ORDERS[best]}. Mend it, or give another --date-order" if open_rows[row] else ""
        raise InputError(f"line {lines[row]} has the date '{cells[row]}', which does not exist{how}.")
    sound = {candidate: times for candidate, times in readings.items() if not faults[candidate].any()}
    if all(np.array_equal(times, sound[best], equal_nan=True) for times in sound.values()):
        return Clock(sound[best], table[:, 4], best if open_rows.any() and len(sound) == 1 else None)
    for reason, fits in (
        (None, lambda c: witness is not None and np.nanmax(np.abs(sound[c] - witness), initial=0) < DAY),
        ("only so do they follow on without a jump", lambda c: _follows_on(sound[c])),
        ("that is how such files are written", lambda c: c == usual),
    ):
        if len(chosen := list(filter(fits, sound))) == 1:  # type: ignore[no-untyped-call, unused-ignore]
            remark = reason and f"Dates are read {ORDERS[chosen[0]]}, since {reason}. --date-order sets another order."
            return Clock(sound[chosen[0]], table[:, 4], chosen[0], remark)
    row = int(np.nanargmax(np.ptp(list(sound.values()), axis=0) > 0))
    raise InputError(
        f"line {lines[row]} has the date '{cells[row]}', which may be {' or '.join(ORDERS[c] for c in sound)}. "
        f"Say which with --date-order {' or '.join(sound)}."
    )


def _days(parts: Vector, orders: NDArray[np.str_]) -> Vector:
    """Since 1970. NaN for a date that does not exist."""
    days = np.full(len(parts), np.nan)
    for order in ORDERS:
        rows = orders == order
        year, month, day = (parts[rows, order.index(letter)].astype(int) for letter in "ymd")
        year = np.where(year < 100, 1970 + (year - 70) % 100, year)
        months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
        dates = months.astype("datetime64[D]") + (day - 1)
        exists = (dates.astype("datetime64[M]") == months) & (month >= 1) & (month <= 12) & (abs(year - 2050) < 200)
        days[rows] = np.where(exists, dates.astype(float), np.nan)
    return days


def _follows_on(times: Vector) -> bool:
    spacing = np.diff(np.unique(times[~np.isnan(times)]))
    return bool(len(spacing) and np.median(spacing) < DAY and spacing.max() < DAY)
