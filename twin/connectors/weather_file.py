"""Reads the hourly files of INMET, Brazil's weather service, and our own tables."""

import contextlib
import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.connectors.weather import LONGEST_GAP, NAMES, Weather
from twin.errors import InputError
from twin.files import read_text
from twin.units import HOUR

# Patterns of the headings, in lower case and without accents: INMET's yearly files, its portal, and ours.
_DATE, _HOUR, _TIME = r"data( \(.*\))?$", r"hora \(?utc\)?$", r"time$"
_QUANTITIES = (
    r"temperatura do ar - bulbo seco|temp\. ins\.|ambient\.temperature_c$",
    r"umidade relativa do ar|umi\. ins\.|ambient\.relative_humidity_pct$",
    r"press\S* atmosferica ao nivel da estacao|press\S* ins\.|ambient\.pressure_kpa$",
)
_RANGES = ((-40.0, 60.0), (0.0, 103.0), (50.0, 115.0))
_MISSING = {"", "-9999", "null", "nan", "na", "n/a", "#n/a", "-"}

Row = tuple[int, list[str]]


def read_weather(path: Path, reading: Reading = AS_IT_SAYS) -> Weather:
    try:
        return _read(path)
    except (InputError, csv.Error) as error:
        raise InputError(str(error) if str(path) in str(error) else f"{path}: {error}") from None


def _read(path: Path) -> Weather:
    headings, rows = _table(read_text(path).split("\n"))
    places = [_column(headings, pattern) for pattern in _QUANTITIES]
    values = np.array([[_number(row, place, headings) for place in places] for row in rows]).reshape(-1, 3)
    if "kpa" not in headings[places[2] or 0]:
        values[:, 2] /= 10  # INMET gives hPa
    for column, (name, (low, high)) in enumerate(zip(NAMES, _RANGES, strict=True)):
        for index in np.flatnonzero((values[:, column] < low) | (values[:, column] > high)):
            raise InputError(
                f"line {rows[index][0]} gives {name} as {values[index, column]:g}, outside {low:g} to {high:g}."
            )
    values[:, 1] = np.minimum(values[:, 1], 100)

    complete = ~np.isnan(values).any(axis=1)
    times, values = np.array(_times(headings, rows))[complete], values[complete]
    unique, first, which = np.unique(times, return_index=True, return_inverse=True)
    for index in np.flatnonzero((values != values[first][which]).any(axis=1)):
        raise InputError(f"line {rows[np.flatnonzero(complete)[index]][0]} repeats an earlier time with other values.")
    if len(unique) < 2:
        raise InputError("it has fewer than two records with temperature, humidity and pressure.")
    weather, spacing = Weather(path.name, unique, values[first].T), np.diff(unique)
    if not complete.all():
        weather.notes.append(f"{np.count_nonzero(~complete)} of the {len(rows)} records of {path.name} are incomplete.")
    if (gaps := spacing[spacing > LONGEST_GAP]).size:
        weather.notes.append(
            f"{len(gaps)} gaps are longer than {LONGEST_GAP / HOUR:g} h, {gaps.sum() / HOUR:g} h in all."
        )
    return weather


def _plain(heading: str) -> str:
    letters = unicodedata.normalize("NFKD", heading.lower()).encode("ascii", "ignore").decode()
    return " ".join(letters.split())


def _column(headings: Sequence[str], pattern: str) -> int | None:
    found = [place for place, heading in enumerate(headings) if re.match(pattern, heading)]
    if len(found) > 1:
        raise InputError(f"it has more than one column '{headings[found[0]]}'. Remove all but one.")
    return found[0] if found else None


def _table(lines: list[str]) -> tuple[list[str], list[Row]]:
    """The headings, and the rows below them with their line numbers. What stands above them is passed over."""
    for number, line in enumerate(lines[:50], 1):
        for separator in ";,\t|":
            headings = [
                _plain(cell) for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            ]
            if all(_column(headings, pattern) is not None for pattern in _QUANTITIES):
                below = enumerate(csv.reader(lines[number:], delimiter=separator, skipinitialspace=True), number + 1)
                rows = [(at, [cell.strip() for cell in row]) for at, row in below if "".join(row).strip()]
                rows = [(at, row) for at, row in rows if list(map(_plain, row[:2])) != headings[:2]]
                for at, row in rows:
                    if any(row[len(headings) :]):
                        raise InputError(
                            f"line {at} has more cells than there are headings. Is the separator also the decimal mark?"
                        )
                return headings, [(at, row + [""] * (len(headings) - len(row))) for at, row in rows]
    raise InputError(
        "no headings for temperature, humidity and pressure were found. Give an hourly INMET file, or a table "
        f"with the columns time, {', '.join(NAMES)}."
    )


def _number(row: Row, place: int | None, headings: Sequence[str]) -> float:
    assert place is not None
    text = row[1][place]
    if text.lower() in _MISSING:
        return math.nan
    try:
        value = float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        raise InputError(f"line {row[0]} has '{text}' under '{headings[place]}', which is not a number.") from None
    return math.nan if value == -9999 else value


def _times(headings: Sequence[str], rows: Sequence[Row]) -> list[float]:
    time, date, hour = (_column(headings, pattern) for pattern in (_TIME, _DATE, _HOUR))
    if time is not None:
        return [_iso_time(at, row[time]) for at, row in rows]
    if date is None or hour is None:
        raise InputError("it has neither the columns 'Data' and 'Hora UTC' nor the column 'time'.")
    # Where the year comes last, the right order of day and month is the one that makes the records follow on.
    readings, faults = [], []
    for day_first in (True, False):
        try:
            readings.append([_inmet_time(at, row[date], row[hour], day_first) for at, row in rows])
        except InputError as error:
            faults.append(error)
    if not readings:
        raise faults[0]
    return min(readings, key=lambda times: max(times, default=0) - min(times, default=0))


def _iso_time(line: int, text: str) -> float:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"line {line} has the time '{text}'. Write it as 2024-01-31T15:00:00-03:00.") from None
    if moment.tzinfo is None:
        raise InputError(f"line {line} has the time '{text}', with no zone. Add its offset, such as -03:00 or Z.")
    return moment.timestamp()


def _inmet_time(line: int, date: str, hour: str, day_first: bool) -> float:
    day = re.fullmatch(r"(\d{4}|\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d?)([ T]00:00(:00)?)?", date)
    clock = re.fullmatch(r"(\d{1,2}):(\d\d)(?::00)?|(\d{1,4})(?: utc)?", _plain(hour))
    with contextlib.suppress(ValueError):
        if day and clock and 4 in (len(day[1]), len(day[3])):
            a, b, c = int(day[1]), int(day[2]), int(day[3])
            year_month_day = (a, b, c) if len(day[1]) == 4 else (c, b, a) if day_first else (c, a, b)
            hours, minutes = divmod(int(clock[3]), 100) if clock[3] else (int(clock[1]), int(clock[2]))
            if minutes == 0 or not clock[3]:
                return datetime(*year_month_day, hours, minutes, tzinfo=UTC).timestamp()
    raise InputError(f"line {line} has the date and hour '{date} {hour}'. Write them as 2024/01/31 and 1500 UTC.")
