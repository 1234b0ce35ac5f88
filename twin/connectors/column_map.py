"""The column map: how to read a plant's exports. docs/data.md describes it."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, StrictFloat

from twin import files, units
from twin.connectors.reading import Reading
from twin.connectors.records.times import ORDERS, zone
from twin.errors import InputError
from twin.files import Table, by_signal


def _zone(name: str) -> str:
    zone(name)
    return name


def _unit(text: str) -> str:
    return (units.recognised(text) or units.spelled(text)).key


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
        flags = {"time_zone": reading.time_zone and _zone(reading.time_zone)}
    except InputError as error:
        raise InputError(f"--time-zone: {error}") from None
    flags |= {"date_order": reading.date_order, "decimal": reading.decimal}
    base = load_column_map(reading.columns) if reading.columns else ColumnMap()
    return base.model_copy(update={key: value for key, value in flags.items() if value})
