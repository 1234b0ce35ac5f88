"""The demo's hand on its simulated plant: faults from the page, and an operator who carries out accepted advice.

Both go down the plant's standard input, so that the twin needs no code that writes to an OPC UA server.
"""

import json
import os
import threading
from collections.abc import Sequence

from twin.errors import InputError, TwinError, listing
from twin.service.live import LiveTwin
from twin.service.routes.demo import Demo, Meddling
from twin.simulator.faults import KINDS

_DEMAND, _ENABLED = "engine.demand_kW", "chiller.enabled"


class DemoPlant:
    def __init__(self, twin: LiveTwin, pipe: int, speed: float, faults: Sequence[str]) -> None:
        """`faults` are those that the first set was started with."""
        self._twin, self._pipe, self._lock = twin, pipe, threading.Lock()
        self._seen = twin.store.reader.last_event()
        story = Meddling(faults=["air-leak"], orders={_DEMAND: twin.model.file.advice[_DEMAND].max})
        sets = {set_id: Meddling() for set_id in twin.sets} | {twin.sets[0]: Meddling(faults=list(faults))}
        self.demo = Demo(speed=speed, faults=list(KINDS), story=story, sets=sets)

    def meddle(self, set_id: str, faults: list[str] | None, orders: dict[str, float] | None) -> None:
        """None leaves them as they are."""
        self._check(faults or [], orders or {})
        with self._lock:
            old = self.demo.sets[set_id]
            new = Meddling(
                faults=list(dict.fromkeys(old.faults if faults is None else faults)),
                orders=old.orders if orders is None else orders,
            )
            try:
                os.write(self._pipe, json.dumps({"set": set_id, **new.model_dump()}).encode() + b"\n")
            except OSError:
                raise TwinError("The simulated plant has stopped.") from None
            self.demo.sets[set_id] = new

    def follow_advice(self) -> float:
        """A step of a `Job`."""
        for event in self._twin.store.reader.events_after("decision", self._seen, 100):
            self._seen = event.id
            if event.content["decision"] == "accepted":
                self.meddle(event.set_id, None, event.content["advice"]["setpoints"])
        return 0.25

    def _check(self, faults: list[str], orders: dict[str, float]) -> None:
        model = self._twin.model
        if set(faults) - KINDS.keys():
            raise InputError(f"The faults are {listing(KINDS, 20)}.")
        if orders.keys() - (allowed := [*model.file.advice, _ENABLED]):
            raise InputError(f"Orders are for {listing(allowed, 20)}.")
        for name, value in orders.items():
            model.dae.known(name).checked(value)
