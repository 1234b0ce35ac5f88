"""Formats with no single row of headings, rewritten as rows that have one."""

import calendar
import itertools
from collections.abc import Iterator
from datetime import datetime, timedelta, timezone

from twin.connectors.records.rows import Row, Rows
from twin.errors import InputError

_EPW = {  # the field, and the value from which it means "missing"
    "ambient.temperature_C": (6, 99.9),
    "ambient.dew_point_C": (7, 99.9),
    "ambient.relative_humidity_pct": (8, 999),
    "ambient.pressure_Pa": (9, 999999),
}
_INFLUX_OWN = {"", "result", "table", "_start", "_stop", "_time", "_value", "_field", "set", "set_id"}


def rewritten(source: Rows, notes: list[str]) -> Rows:
    top = list(itertools.islice(source.rows, 12))
    rows, firsts = itertools.chain(top, source.rows), {cells[0].strip().upper() for _, cells in top}
    if {"LOCATION", "DATA PERIODS"} <= firsts:
        return Rows(f"EnergyPlus weather, in {source.kind}", _epw(rows, notes), source.separator)
    if any({"_time", "_value"} <= {cell.strip().lower() for cell in cells} for _, cells in top):
        return Rows(f"InfluxDB export, in {source.kind}", _influx(rows), source.separator)
    return Rows(source.kind, rows, source.separator)


def _epw(rows: Iterator[Row], notes: list[str]) -> Iterator[Row]:
    """A record's values hold at the end of its hour, in standard time."""
    line, records = 0, list[tuple[int, list[int], list[str]]]()
    try:
        for line, cells in rows:  # noqa: B007, for the message
            if cells[0].strip().upper() == "LOCATION":
                zone = timezone(timedelta(hours=_number(cells[8])))
            elif cells[0].strip().upper() == "DATA PERIODS":
                hourly = int(cells[2]) == 1
                break
        for line, cells in rows:
            year, month, day, hour, minute = (int(cell) for cell in cells[:5])
            values = [cells[at] if cells[at] and _number(cells[at]) < most else "" for at, most in _EPW.values()]
            records.append((line, [year, month, day, 60 * hour + (0 if hourly else minute - 60)], values))
        dates = [tuple(date[:3]) for _, date, _ in records]
        years, leap_day = {date[0] for date in dates}, any(date[1:] == (2, 29) for date in dates)
        one_year = None
        if (
            dates != sorted(dates)
            or len(years) > len(dates) / 8760 + 1
            or (not leap_day and any(calendar.isleap(y) and {(y, 2, 28), (y, 3, 1)} <= set(dates) for y in years))
        ):
            one_year = next(y for y in range(dates[0][0], 0, -1) if calendar.isleap(y) == leap_day)
            notes.append(f"This typical year is not one of the calendar, and is dated {one_year}.")
        yield 0, ["time", *_EPW]
        for line, (year, month, day, minutes), values in records:
            midnight = datetime(one_year or year, month, day, tzinfo=zone)
            yield line, [(midnight + timedelta(minutes=minutes)).isoformat(), *values]
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError, UnboundLocalError, StopIteration):
        raise InputError(
            f"line {line} is not as in an EnergyPlus weather file. Mend it, or get the file anew."
        ) from None


def _number(text: str) -> float:
    return float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))


def _influx(rows: Iterator[Row]) -> Iterator[Row]:
    """Each table of the export has its own headings. `series` tells apart those that share a field's name."""
    headings: list[str] = []
    yield 0, ["time", "tag", "value", "set", "series"]
    for line, cells in rows:
        if {"_time", "_value"} <= set(lowered := [cell.strip().lower() for cell in cells]):
            headings = lowered
        elif headings and not cells[0].startswith("#"):
            if any(cells[len(headings) :]):
                raise InputError(f"line {line} has more cells than there are headings.")
            named = dict(zip(headings, cells, strict=False))
            series = " ".join(cell for heading, cell in named.items() if heading not in _INFLUX_OWN and cell)
            time, value, tag = named.get("_time", ""), named.get("_value", ""), named.get("_field") or "value"
            yield line, [time, tag, value, named.get("set") or named.get("set_id", ""), series]
