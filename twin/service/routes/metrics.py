"""Prometheus metrics: the twin's own working, and each set's key values."""

import time
from collections.abc import Iterator

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import CollectorRegistry, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from twin.service.live import LiveTwin
from twin.service.routes.health import problems
from twin.service.routes.overview import KEY_SIGNALS

router = APIRouter()


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(request: Request) -> PlainTextResponse:
    return PlainTextResponse(generate_latest(request.app.state.registry), media_type="text/plain; version=0.0.4")


def registry(twin: LiveTwin) -> CollectorRegistry:
    made = CollectorRegistry()
    made.register(_Collector(twin))
    ProcessCollector(registry=made)
    delay = Histogram("twin_sample_delay_seconds", "From a sample's time until it is served", registry=made)
    twin.listeners.append(lambda latest: delay.observe(time.monotonic() - latest.taken))
    return made


def _family(name: str, text: str, labels: list[str], values: dict[tuple[str, ...], float]) -> Metric:
    kind = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
    family = kind(f"twin_{name}", text, labels=labels)
    for key, value in values.items():
        family.add_metric(key, value)
    return family


class _Collector(Collector):
    def __init__(self, twin: LiveTwin) -> None:
        self._twin = twin

    def collect(self) -> Iterator[Metric]:
        twin, link, store = self._twin, self._twin.link, self._twin.store
        for name, text, value in (
            ("healthy", "1 while /healthz gives 200", not problems(twin)),
            ("link_up", "1 while the plant's server is being heard", link.problem is None),
            ("link_connections_total", "Sessions with the plant's server", link.connections),
            ("link_readings_total", "Values received", link.readings),
            ("link_filled_samples_total", "Samples read from the server's history", link.filled),
            ("link_unfilled_samples_total", "Samples left as gaps", link.unfilled),
            ("link_missing_tags", "Tags that cannot be used", len(link.missing)),
            ("store_bytes", "Size of the database", store.path.stat().st_size),
            ("store_waiting", "Samples and events that wait for the disk", store.waiting),
            ("store_lost_total", "Samples and events that found no room to wait", store.lost),
        ):
            yield _family(name, text, [], {(): value})
        feeds = twin.feeds
        yield _family("feed_waiting", "Items not yet sent", ["feed"], {(f.name,): f.waiting for f in feeds})
        yield _family("feed_rejected_total", "Items passed over", ["feed"], {(f.name,): f.rejected for f in feeds})
        for name, text, of in (
            ("set_live", "1 while the set's results are fresh", twin.is_live),
            ("alarms_active", "Alarms that stand", lambda s: sum(alarm.active for alarm in twin.alarms.listed[s])),
            ("samples_total", "Samples estimated", twin.samples.__getitem__),
            ("failed_steps_total", "Steps of the estimator that failed", twin.failed_steps.__getitem__),
            ("dropped_samples_total", "Samples that there was no time to estimate", twin.dropped.__getitem__),
        ):
            yield _family(name, text, ["set"], {(set_id,): of(set_id) for set_id in twin.sets})
        signals: dict[tuple[str, ...], float] = {
            (set_id, name): reading.value
            for set_id in filter(twin.is_live, twin.sets)
            for name, reading in twin.latest[set_id].sample.values.items()
            if name in KEY_SIGNALS and reading.value is not None
        }
        yield _family("signal", "A key value, absent while it is stale or unknown", ["set", "signal"], signals)
