"""Sends stored samples on to InfluxDB. The store is the spool, so an outage only delays them."""

import json
import logging
import math
import re
import time
from collections.abc import Iterator, Sequence

from twin.connectors.influxdb import FORMAT, LATE, OUR_FORMAT, QUALITY, READINGS, RESULTS, SIGMA, Influx, InfluxError
from twin.connectors.influxdb_file import InfluxSettings
from twin.storage.reader import Record
from twin.storage.records import Array
from twin.storage.store import Store

_log = logging.getLogger(__name__)

_ENOUGH = 200  # samples for one request
_ESCAPES = str.maketrans({mark: "\\" + mark for mark in ",= "})


class InfluxFeed:
    """A request that is cut off is sent again. That doubles nothing: InfluxDB keeps one point for each time."""

    name = "influxdb"

    def __init__(self, settings: InfluxSettings, store: Store) -> None:
        self._influx, self._store, server = Influx(settings), store, settings.server
        self._plant = server.plant
        self._place = f"{server.url} {server.bucket} {server.plant}"
        state = store.reader.state(self.name, self._place)
        self._sent: dict[str, int] = json.loads(state[1]) if state else {}
        self.waiting = self.rejected = 0

    def send_some(self) -> bool:
        """Whether more is waiting. Raises `InfluxError` if the same must be tried again."""
        reader, counts = self._store.reader, self._store.reader.counts()
        behind = {set_id: count - self._sent.get(set_id, 0) for set_id, count in counts.items()}
        self.waiting = sum(behind.values())
        records: list[Record] = []
        for set_id in sorted(behind, key=behind.__getitem__, reverse=True):
            if behind[set_id] and len(records) < _ENOUGH:
                records += reader.after(set_id, self._sent.get(set_id, 0))
        if not records:
            return False
        self._send([line for record in records for line in self._lines(record)])
        self._sent |= {record.set_id: record.number for record in records}
        with self._store.writing():
            self._store.put_state(self.name, self._place, json.dumps(self._sent).encode())
        self.waiting = sum(max(count - self._sent.get(set_id, 0), 0) for set_id, count in counts.items())
        return self.waiting > 0

    def close(self) -> None:
        self._influx.close()

    def _send(self, lines: list[str]) -> None:
        """Points that will never be taken are counted and passed over, so that they hold up no others."""
        try:
            self._influx.write(lines)
        except InfluxError as error:
            if error.status not in (400, 413, 422):
                raise
            if partly := re.search(r"partial write.*dropped=(\d+)", str(error)):
                self._reject(max(int(partly[1]), 1), error)
            elif len(lines) > 1:
                self._send(lines[: len(lines) // 2])
                self._send(lines[len(lines) // 2 :])
            else:
                # A server that refuses even this is set up wrongly, and the point is not at fault.
                self._influx.write([f"twin_probe,plant={self._plant} value=1 {round(1000 * time.time())}"])
                self._reject(1, error)

    def _reject(self, count: int, error: InfluxError) -> None:
        if not self.rejected:
            _log.error("InfluxDB rejects points, which are passed over. %s", error)
        self.rejected += count

    def _lines(self, record: Record) -> Iterator[str]:
        layout, tags = record.layout, f"plant={self._plant},set_id={record.set_id}"
        late = [f"{LATE}=1"] if layout.late else []
        for measurement, fields in (
            (READINGS, [*_fields(layout.readings, record.points[: len(layout.readings)]), *late]),
            (RESULTS, list(_fields(layout.results, record.points[len(layout.readings) :]))),
        ):
            if fields:
                yield f"{measurement},{tags} {','.join(fields)},{FORMAT}={OUR_FORMAT} {round(1000 * record.time)}"


def _fields(names: Sequence[str], points: Array) -> Iterator[str]:
    """All are floats, and none is NaN, which would fail the whole request."""
    for signal, (value, sigma, _, quality) in zip(names, points.tolist(), strict=True):
        name = signal if signal.replace(".", "_").isidentifier() else signal.translate(_ESCAPES)
        if math.isfinite(value):
            yield f"{name}={value!r}"
        if math.isfinite(sigma):
            yield f"{name}{SIGMA}={sigma!r}"
        if quality:
            yield f"{name}{QUALITY}={quality}"
