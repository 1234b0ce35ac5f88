"""History from where a live twin keeps it: its own store, or InfluxDB."""

import math
from array import array
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

import numpy as np

from twin.connectors.history import History, blamed, one_set
from twin.connectors.records.grid import MOST_CELLS
from twin.errors import InputError, listing
from twin.samples import Quality, Sample, iso

_ABSENT, _SURE, _UNCERTAIN = range(3)


def holds_samples(path: Path) -> bool:
    """Whether it is a twin's folder or database, or the settings of an InfluxDB."""
    if path.is_dir() or path.suffix.lower() == ".toml":
        return True
    with blamed(path), path.open("rb") as file:
        return file.read(15) == b"SQLite format 3"


def read_samples(path: Path, set_id: str | None, signals: Collection[str] | None, span: tuple[float, float]) -> History:
    """The readings that the live estimator was given."""
    history = History(path.resolve().name, None, {})
    source = _from_influxdb if path.suffix.lower() == ".toml" and not path.is_dir() else _from_store
    _gather(history, source(path, set_id, span, history), signals)
    if not history.rows:
        wanted = f" of {listing(signals, 3)}" if signals else ""
        raise InputError(f"{path} holds no readings{wanted} for this set and time. `twin check` shows what it holds.")
    return history


def _from_store(path: Path, set_id: str | None, span: tuple[float, float], history: History) -> Iterator[Sample]:
    from twin.storage.reader import Reader

    reader, late, changed = Reader(path), 0, None
    with blamed(path):
        chosen = one_set(reader.sets(), set_id)
    for number, record in enumerate(reader.records(chosen, *span)):
        if number == 0:
            history.fixed = dict(record.layout.fixed)
        elif changed is None and record.layout.fixed != history.fixed:
            changed = iso(record.time)
            history.notes.append(f"The connector file's [values] changed at {changed}. The earlier ones are used.")
        late += record.layout.late
        if not record.layout.late:
            yield record.readings()
    if late:
        history.notes.append(f"{late} samples that came too late for the live estimator are left out.")


def _from_influxdb(path: Path, set_id: str | None, span: tuple[float, float], history: History) -> Iterator[Sample]:
    from twin.connectors import influxdb_history
    from twin.connectors.influxdb_file import load_influxdb

    settings = load_influxdb(path)
    sets = influxdb_history.stored_sets(settings)
    with blamed(path):
        chosen = one_set(sets, set_id)
    yield from influxdb_history.read_history(settings, chosen, *span)


def _gather(history: History, samples: Iterable[Sample], signals: Collection[str] | None) -> None:
    times, wanted = array("d"), None if signals is None else set(signals)
    found: dict[str, array[float]] = {}  # value, source time and mark, row after row
    for sample in samples:
        for name in sample.values:
            if name not in found and (wanted is None or name in wanted):
                found[name] = array("d", (math.nan, math.nan, _ABSENT)) * len(times)
        for name, column in found.items():
            if (item := sample.values.get(name)) is None:
                column.extend((math.nan, math.nan, _ABSENT))
                continue
            value = math.nan if item.value is None or item.quality is Quality.BAD else item.value
            source_time = math.nan if item.source_time is None else item.source_time
            column.extend((value, source_time, _UNCERTAIN if item.quality is Quality.UNCERTAIN else _SURE))
        times.append(sample.time)
        if len(times) * len(found) > MOST_CELLS / 2:
            raise InputError(
                f"{history.label} passes the limit of {MOST_CELLS / 2e6:g} million values at {iso(sample.time)}. "
                "Choose a shorter time with --from and --to."
            )
    history.times = np.array(times)
    for name, column in found.items():
        history.columns[name], history.source_times[name], marks = np.frombuffer(column).reshape(-1, 3).T
        history.absent[name], history.uncertain[name] = marks == _ABSENT, marks == _UNCERTAIN
