"""The twin's own OPC UA server, from which a control system can show estimates, advice and alarms."""

import asyncio
import logging
import math
import time as clock
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from twin import units
from twin.connectors.opcua.address_space import AddressSpace, Shown
from twin.connectors.opcua.read_only_server import listen, prepare
from twin.connectors.opcua_settings import Publish
from twin.modelling.declarations import Signal
from twin.samples import UNKNOWN, Quality, Sample

_log = logging.getLogger(__name__)

NAMESPACE = "urn:plant-twin:results:1"
"""Its last part is the version of the layout."""

_STALE = "UncertainNoCommunicationLastUsableValue"
_STATUS = {
    Quality.GOOD: "Good",
    Quality.UNCERTAIN: "Uncertain",
    Quality.ESTIMATED: "UncertainSubstituteValue",
    Quality.BAD: "Bad",
    Quality.STALE: _STALE,
}
_ADVICE = {
    "valid": ("Boolean", "Whether there is advice in force"),
    "why_none": ("String", "Why there is no advice; empty when there is"),
    "reason": ("String", "Why the change is advised"),
    "expires": ("DateTime", "When the advice ends, by the plant's clock"),
    "gain_USD_h": ("Double", "What following the advice earns"),
    "gain_USD_h.sigma": ("Double", "Standard uncertainty of the gain"),
}
_ALARM = {"active": "Boolean", "acknowledged": "Boolean", "shelved": "Boolean", "priority": "String"}


@dataclass(frozen=True)
class AlarmState:
    active: bool = False
    acknowledged: bool = False
    shelved: bool = False
    priority: str = ""
    since: float | None = None


@dataclass(frozen=True)
class _Advice:
    time: float
    expires: float
    values: dict[str, float | str | datetime | None]


@dataclass
class _Set:
    """Each field is replaced whole, so that any thread may feed it."""

    sample: Sample | None = None
    fresh_until: float = -math.inf
    advice: _Advice | str = "There is no advice yet."
    alarms: tuple[float, Mapping[str, AlarmState]] | None = None


class ResultServer:
    """`start` and `stop` belong to an event loop. The other methods only note a state, and suit any thread."""

    def __init__(
        self,
        settings: Publish,
        beside: Path,
        sets: Sequence[str],
        signals: Mapping[str, Signal],
        setpoints: Mapping[str, Signal],
        alarms: Mapping[str, str],
        patience_s: float,
    ) -> None:
        self._settings, self._beside, self._patience = settings, beside, patience_s
        self._signals, self._setpoints, self._alarms = signals, setpoints, alarms
        self._sets = {set_id: _Set() for set_id in sets}
        self._server: Any = None
        self._task: asyncio.Task[None] | None = None

    def estimates(self, sample: Sample) -> None:
        state = self._sets[sample.set_id]
        state.sample, state.fresh_until = sample, clock.monotonic() + self._patience

    def stale(self, set_id: str) -> None:
        self._sets[set_id].fresh_until = -math.inf

    def advise(
        self,
        set_id: str,
        time: float,
        setpoints: Mapping[str, float],
        gain_USD_h: float,
        gain_sigma: float | None,
        reason: str,
        expires: float,
    ) -> None:
        gain = {"gain_USD_h": gain_USD_h, "gain_USD_h.sigma": gain_sigma}
        values = {**setpoints, **gain, "reason": reason, "expires": datetime.fromtimestamp(expires, UTC)}
        self._sets[set_id].advice = _Advice(time, expires, values)

    def withdraw(self, set_id: str, reason: str) -> None:
        self._sets[set_id].advice = reason

    def alarms(self, set_id: str, time: float, states: Mapping[str, AlarmState]) -> None:
        self._sets[set_id].alarms = time, dict(states)

    async def start(self) -> str:
        """Gives the endpoint."""
        server = await prepare(self._settings, self._beside, "plant-twin")
        space = AddressSpace(server, await server.register_namespace(NAMESPACE))
        for set_id in self._sets:
            await self._add_set(space, set_id)
            await asyncio.sleep(0)
        endpoint = await listen(server)
        self._server, self._task = server, asyncio.create_task(self._keep_current(space))
        return endpoint

    async def stop(self) -> None:
        if self._task:
            self._task.cancel()
        server, self._server = self._server, None
        if server:
            await server.stop()

    async def _add_set(self, space: AddressSpace, set_id: str) -> None:
        space.add_folder(set_id, f"Generating set {set_id}")
        for folder in ("Estimates", "Advice", "Alarms"):
            space.add_folder(f"{set_id}/{folder}", f"{folder} of set {set_id}")
        for name, signal in self._signals.items():
            path, spread = f"{set_id}/Estimates/{name}", units.unit("K") if signal.unit.key == "C" else signal.unit
            await space.add_variable(path, "Double", signal.declared.description, signal.unit)
            await space.add_variable(f"{path}.sigma", "Double", "Its standard uncertainty", spread)
        for name, signal in self._setpoints.items():
            await space.add_variable(f"{set_id}/Advice/{name}", "Double", signal.declared.description, signal.unit)
        for name, (kind, description) in _ADVICE.items():
            unit = units.unit("USD_h") if kind == "Double" else None
            await space.add_variable(f"{set_id}/Advice/{name}", kind, description, unit)
        for name, description in self._alarms.items():
            space.add_folder(f"{set_id}/Alarms/{name}", description)
            for field, kind in {**_ALARM, "since": "DateTime"}.items():
                await space.add_variable(f"{set_id}/Alarms/{name}/{field}", kind, f"{description}: {field}")

    async def _keep_current(self, space: AddressSpace) -> None:
        shown: dict[str, tuple[object, ...]] = {}
        try:
            while True:
                for set_id, state in self._sets.items():
                    live = clock.monotonic() < state.fresh_until
                    sample, advice, alarms = state.sample, state.advice, state.alarms
                    if shown.get(set_id) == (now := (live, sample, advice, alarms)):
                        continue
                    shown[set_id] = now
                    for folder, values in (
                        ("Estimates", self._estimates(sample, live)),
                        ("Advice", self._advice(advice, sample, live)),
                        ("Alarms", self._alarm_states(alarms, live)),
                    ):
                        for name, value in values:
                            await space.show(f"{set_id}/{folder}/{name}", value)
                    await asyncio.sleep(0)
                await asyncio.sleep(0.1)
        except Exception:
            _log.exception("The twin's OPC UA server stops, since its values would stand still and look good.")
            self._task = None
            await self.stop()

    def _estimates(self, sample: Sample | None, live: bool) -> Iterator[tuple[str, Shown]]:
        if sample is None:
            return
        for name in self._signals:
            value = sample.values.get(name, UNKNOWN)
            status = _STATUS[value.quality] if live or value.quality == Quality.BAD else _STALE
            number = _number(value.value, status, sample.time, "Bad")
            yield name, number
            yield f"{name}.sigma", _number(None if number[0] is None else value.sigma, status, sample.time)

    def _advice(self, advice: _Advice | str, sample: Sample | None, live: bool) -> Iterator[tuple[str, Shown]]:
        now = sample.time if sample else None
        if now is None or not live:
            advice = "There are no live data."
        elif isinstance(advice, _Advice) and now >= advice.expires:
            advice = "The last advice has expired."
        given, time = ({}, now) if isinstance(advice, str) else (advice.values, advice.time)
        yield "valid", (bool(given), "Good", time)
        yield "why_none", (advice if isinstance(advice, str) else "", "Good", time)
        for name in ("reason", "expires"):
            yield name, (given.get(name), "Good" if given else "BadNoData", time)
        for name in (*self._setpoints, "gain_USD_h", "gain_USD_h.sigma"):
            yield name, _number(given.get(name), "Good", time)

    def _alarm_states(
        self, alarms: tuple[float, Mapping[str, AlarmState]] | None, live: bool
    ) -> Iterator[tuple[str, Shown]]:
        if alarms is None:
            return
        time, states = alarms
        for name in self._alarms:
            state = states.get(name, AlarmState())
            # Without data nobody knows that all is well. An alarm that stands, as that of the lost link, still stands.
            status = "Good" if live or state.active else _STALE
            for field in _ALARM:
                yield f"{name}/{field}", (getattr(state, field), status, time)
            since = None if state.since is None else datetime.fromtimestamp(state.since, UTC)
            yield f"{name}/since", (since, status if since else "BadNoData", time)


def _number(value: Any, status: str, time: float | None, otherwise: str = "BadNoData") -> Shown:
    return (float(value), status, time) if value is not None and math.isfinite(value) else (None, otherwise, time)
