"""Reads back from InfluxDB what a twin has sent there."""

import math
from collections.abc import Iterator
from contextlib import closing

from twin.connectors.influxdb import FORMAT, LATE, OUR_FORMAT, QUALITY, READINGS, RESULTS, SIGMA, Influx, InfluxError
from twin.connectors.influxdb_file import InfluxSettings
from twin.samples import UNKNOWN, Sample, Value
from twin.storage.records import QUALITIES

_PAGE = 2000
_FAR = 9e9  # seconds; InfluxDB's times end in 2262


def stored_sets(settings: InfluxSettings) -> list[str]:
    query = f"SHOW TAG VALUES FROM {READINGS} WITH KEY = set_id WHERE plant = $plant"
    with closing(Influx(settings)) as influx:
        return [name for series in influx.query(query, plant=settings.server.plant) for _, name in series["values"]]


def read_history(
    settings: InfluxSettings,
    set_id: str,
    start: float = -math.inf,
    end: float = math.inf,
    results: bool = False,
    late: bool = False,
) -> Iterator[Sample]:
    """The readings that the estimator was given, or else its results. `late` adds those that came too late for it."""
    first, last = (round(1000 * min(max(time, -_FAR), _FAR)) for time in (start, end))
    with closing(Influx(settings)) as influx:
        while found := influx.query(
            f"SELECT *::field FROM {RESULTS if results else READINGS} WHERE plant = $plant AND set_id = $id "
            f"AND time >= {first}ms AND time <= {last}ms LIMIT {_PAGE}",
            plant=settings.server.plant,
            id=set_id,
        ):
            columns = found[0]["columns"]
            signals = (name for name in columns[1:] if name not in (LATE, FORMAT) and not name.endswith(SIGMA))
            names = dict.fromkeys(name.removesuffix(QUALITY) for name in signals)
            for row in found[0]["values"]:
                fields = {name: float(cell) for name, cell in zip(columns, row, strict=True) if cell is not None}
                if fields.get(FORMAT, OUR_FORMAT) > OUR_FORMAT:
                    raise InfluxError(f"{settings.server.url} has points of a later plant-twin. Upgrade to read them.")
                if late or LATE not in fields:
                    present = (name for name in names if name in fields or name + QUALITY in fields)
                    yield Sample(set_id, row[0] / 1000, {name: _value(name, fields) for name in present})
                first = row[0] + 1


def _value(name: str, fields: dict[str, float]) -> Value:
    if name not in fields:
        return UNKNOWN
    return Value(fields[name], QUALITIES[int(fields.get(name + QUALITY, 0))], sigma=fields.get(name + SIGMA))
