"""The column map: how to read a plant's exports. docs/data.md describes it."""

import math
from datetime import datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, StrictFloat

from twin import files, units
from twin.connectors.reading import Reading
from twin.connectors.records.times import ORDERS, zone
from twin.errors import InputError
from twin.files import Table, by_signal


def _zone(name: str) -> str:
    try:
        zone(name)
    except InputError as error:
        raise ValueError(str(error).removesuffix(".")) from None
    return name


def _unit(text: str) -> str:
    if text and not units.recognised(text):
        raise ValueError(f"there is no unit '{text}'. For one that is not in twin/units.py, give a `scale`")
    return (units.recognised(text) or units.UNITS[""]).key


class Entry(Table):
    """signal = scale * value + offset, in `unit`."""

    tag: str
    unit: Annotated[str, AfterValidator(_unit)] | None = None
    scale: StrictFloat = 1.0
    offset: StrictFloat = 0.0
    hold: bool | None = None


class ColumnMap(Table):
    time_zone: Annotated[str, AfterValidator(_zone)] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None
    time_column: str | None = None
    tag_column: str | None = None
    value_column: str | None = None
    good: list[str | int] = Field(default_factory=list)
    missing: list[StrictFloat] = Field(default_factory=list)
    columns: Annotated[dict[str, Entry], by_signal("tag")] = Field(default_factory=dict)


def load_column_map(name: str) -> ColumnMap:
    path = files.locate(name, "connectors")
    return files.parse(ColumnMap, files.read_toml(path), path)


def settings_of(reading: Reading) -> ColumnMap:
    """The map, with the flags over it."""
    for flag, given, allowed in (
        ("--date-order", reading.date_order, tuple(ORDERS)),
        ("--decimal", reading.decimal, ("point", "comma")),
    ):
        if given is not None and given not in allowed:
            raise InputError(f"{flag} must be {' or '.join(allowed)}, not '{given}'.")
    try:
        zone(reading.time_zone or "UTC")
    except InputError as error:
        raise InputError(f"--time-zone: {error}") from None
    flags = {"time_zone": reading.time_zone, "date_order": reading.date_order, "decimal": reading.decimal}
    base = load_column_map(reading.columns) if reading.columns else ColumnMap()
    return base.model_copy(update={key: value for key, value in flags.items() if value})


def span_of(reading: Reading, settings: ColumnMap) -> tuple[float, float]:
    """The first and the last time to read."""

    def moment(flag: str, text: str | None, default: float) -> float:
        if text is None:
            return default
        try:
            given = datetime.fromisoformat(text)
        except ValueError:
            raise InputError(f"{flag} {text} is not a time. Write it as 2024-03-12T06:00-03:00.") from None
        if not (given.tzinfo or settings.time_zone):
            raise InputError(
                f"{flag} {text} has no time zone. Write it as 2024-03-12T06:00-03:00, or give --time-zone."
            )
        return given.replace(tzinfo=given.tzinfo or zone(settings.time_zone or "")).timestamp()

    return moment("--from", reading.from_, -math.inf), moment("--to", reading.to, math.inf)
