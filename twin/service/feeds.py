"""Which feeds the command line and the environment ask for."""

from collections.abc import Callable
from functools import partial

from twin.service.jobs import Feed
from twin.service.secret import from_environment
from twin.service.webhook import VARIABLE, Webhook
from twin.storage.store import Store


def chosen_feeds(influxdb: str | None) -> list[Callable[[Store], Feed]]:
    feeds: list[Callable[[Store], Feed]] = []
    if influxdb:
        from twin.connectors.influxdb_feed import InfluxFeed
        from twin.connectors.influxdb_file import load_influxdb

        feeds.append(partial(InfluxFeed, load_influxdb(influxdb)))
    if url := from_environment(VARIABLE):
        feeds.append(partial(Webhook, url))
    return feeds
