"""Ways to run the twin: as its own process, or in this one with samples that the test makes."""

import contextlib
import dataclasses
import math
import re
import subprocess
import sys
import threading
from functools import cache

import httpx

from tests.helpers import eventually
from twin.connectors.connector_file import load_connector
from twin.samples import Sample, Value
from twin.service.access.exposure import Exposure
from twin.service.access.logins import Logins
from twin.service.live import LiveTwin, recipe_of
from twin.service.run import http_server

PASSWORD = "correct horse"


@contextlib.contextmanager
def running(*arguments, **options):
    """The process, and the address that it prints."""
    with subprocess.Popen(
        [sys.executable, "-m", "twin", *map(str, arguments)], stdout=subprocess.PIPE, text=True, **options
    ) as process:
        try:
            yield (
                process,
                next(found[0] for line in process.stdout if (found := re.search(r"\S+//127.0.0.1:\d+", line))),
            )
        finally:
            process.terminate()


@cache
def _shipped():
    connector = load_connector("linhares")
    return connector, connector.plan.own_model.steady({})


class Rig:
    """A live twin whose link is never opened. Its plant stands at the design point."""

    def __init__(self, folder, sets=("1",), feeds=(), advice=False, period=60.0, time=1_700_000_000.0, **recipe):
        connector, self._point = _shipped()
        changes = {"sets": list(sets), "groups": {}, "sample_period_s": period}
        connector = dataclasses.replace(connector, file=connector.file.model_copy(update=changes))
        recipe = dataclasses.replace(recipe_of(connector), **recipe)
        self.folder, self.time, self.twin = folder, time, LiveTwin(connector, folder, feeds=feeds, recipe=recipe)
        self.twin.link.problem, self.twin.inboxes[sets[0]].longest_wait = None, math.inf
        self.twin.jobs = [job for job in self.twin.jobs if advice or job.name != "advice"]

    def __enter__(self):
        self.twin.start()
        return self

    def __exit__(self, *_):
        self.twin.close()

    def send(self, changes, to=None):
        """The next sample, in which that set, or else the first, has these readings."""
        twin, self.time = self.twin, self.time + self.twin.connector.file.sample_period_s
        for set_id in twin.sets:
            values = {name: Value(self._point[name]) for name in twin.connector.tags}
            twin.receive(Sample(set_id, self.time, values | changes if set_id == (to or twin.sets[0]) else values))

    def sample(self, changes=None, count=1):
        """Each set's results after that many such samples."""
        twin = self.twin
        for _ in range(count):
            self.send(changes or {})
        eventually(lambda: [twin.latest[s].sample.time for s in list(twin.latest)] == [self.time] * len(twin.sets))
        return [twin.latest[set_id].sample.values for set_id in twin.sets]

    @contextlib.contextmanager
    def serving(self, verify=True, **options):
        """A client of its HTTP server."""
        exposure, logins = Exposure(port=0, **options), Logins(self.folder / "logins.toml")
        with exposure.listening(logins) as listener:
            port = listener.getsockname()[1]
            server, self.app = http_server(self.twin, exposure, logins, 0)
            thread = threading.Thread(target=server.run, args=([listener],))
            thread.start()
            try:
                url = f"{'https' if exposure.certificate else 'http'}://127.0.0.1:{port}"
                with httpx.Client(base_url=url, verify=verify, timeout=60) as client:
                    yield client
            finally:
                server.should_exit = True
                thread.join()
