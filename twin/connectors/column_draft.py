"""Looks through a data file, and drafts its column map."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import tomlkit

from twin import units
from twin.connectors import history_store
from twin.connectors.column_map import ColumnMap, settings_of, span_of
from twin.connectors.history import blamed
from twin.connectors.history_file import joined, once_each
from twin.connectors.reading import Reading
from twin.connectors.records import naming
from twin.connectors.records.series import DataFile
from twin.connectors.weather import Weather
from twin.connectors.weather_file import RANGES, weather_of
from twin.errors import InputError
from twin.maths import Vector

_OUR_NAME = re.compile(r"[a-z][a-z_]*\.[a-z]\w*(\.sigma)?")


@dataclass
class Surveyed:
    name: str
    signal: str | None
    times: Vector | None
    values: Vector
    unit: units.Unit | None = None


@dataclass
class Survey:
    kind: str
    tags: list[Surveyed]
    notes: list[str]
    settings: ColumnMap = field(default_factory=ColumnMap)
    zoneless: bool = False
    weather: Weather | None = None


def survey(path: Path, reading: Reading) -> Survey:
    settings = settings_of(reading)
    span = span_of(reading, settings)
    if history_store.holds_samples(path):
        history = history_store.read_samples(path, reading.set_id, None, span)
        tags = [Surveyed(name, name, history.times, column) for name, column in history.columns.items()]
        return Survey("a live twin's readings", tags, history.notes)
    with blamed(path):
        return _survey(
            path.name, DataFile(path, settings, reading.set_id, span, surveying=True), settings, reading.set_id
        )


def _survey(label: str, file: DataFile, settings: ColumnMap, set_id: str | None) -> Survey:
    stems = {units.of_name(name)[0] for name in RANGES}
    parts = [units.of_name(tag.name) for tag in file.tags if _OUR_NAME.fullmatch(tag.name.lower())]
    ours = [f"{stem.lower()}_{unit.key}".rstrip("_") for stem, unit in parts if stem.lower() not in stems]
    result = Survey(file.kind, [], list(file.notes), settings)
    try:
        found = naming.matches(file.tags, settings, {*RANGES, *ours, *settings.columns}, set_id)
    except InputError as error:
        if settings.columns:
            raise
        found = {}
        result.notes.append(str(error))
    asides: list[str] = []
    for tag in file.tags:
        series, notes = tag.read(), list[str]()
        signal = next((name for name, match in found.items() if match.tag is tag), None)
        if signal:
            series.values = naming.converted(signal, found[signal], series, notes)
        series = once_each(tag.name, series, notes)
        unit = found[signal].unit if signal else series.unit or naming.split_unit(tag.name)[1]
        result.tags.append(Surveyed(tag.name, signal, series.times, series.values, unit))
        if signal or np.isfinite(series.values).any():  # else it is a column of text
            (result.notes if signal else asides).extend(series.notes + notes)
    result.notes += (
        asides if len(asides) < 5 else [*asides[:3], f"{len(asides) - 3} more remarks like these are not shown."]
    )
    if not any(np.isfinite(tag.values).any() for tag in result.tags):
        raise InputError("it has no column of numbers.")
    outdoors = {name: match for name, match in found.items() if name in RANGES}
    if file.clocks and naming.TEMPERATURE in outdoors and outdoors.keys() - {naming.TEMPERATURE, naming.PRESSURE}:
        result.weather = weather_of(joined(label, file, outdoors))
        result.notes += result.weather.notes
    if len(file.sets) > 1 and not set_id:
        result.notes.append(f"It holds the sets {', '.join(file.sets)}. This is the first; --set-id chooses.")
    if file.zoneless:
        result.notes.append("Its times state no time zone. To use it, give that with --time-zone or in the column map.")
    order = settings.date_order or next((clock.clock.order for clock in file.clocks if clock.clock.order), None)
    result.settings = settings.model_copy(update={"date_order": order})
    result.notes, result.zoneless = list(dict.fromkeys(result.notes)), file.zoneless
    return result


def drafted(found: Survey, label: str) -> str:
    """Valid as it stands: what is not known yet is a comment."""
    settings = found.settings.model_dump(exclude_defaults=True)
    entries = settings.pop("columns", {})
    lines = [f"# A column map for files like {_quoted(label)}.", "format = 1", tomlkit.dumps(settings).strip()]
    if found.zoneless:
        lines.append('# time_zone = "America/Sao_Paulo"    # needed: the times state none. Or "UTC", or "-03:00"')
    lines = [*filter(None, lines), "", "[columns]"]
    if not all(tag.signal for tag in found.tags):
        lines.append(
            "# Put a signal's name in the place of SIGNAL, and remove the #. `twin solve MODEL --all` lists them."
        )
    for tag in (tag for tag in found.tags if not tag.name.endswith(".sigma")):
        entry = entries.get(tag.signal) or {"tag": tag.name} | ({"unit": tag.unit.label} if tag.unit else {})
        pairs = ", ".join(f"{key} = {_quoted(value)}" for key, value in entry.items())
        lines.append(f"{tag.signal or '# SIGNAL'} = {f'{{ {pairs} }}' if len(entry) > 1 else _quoted(entry['tag'])}")
    return "\n".join(lines) + "\n"


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
