"""The state of a stream, with its energy and exergy."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from twin.components.ammonia.fluid import AMMONIA_WATER
from twin.components.fluids import AIR, EXHAUST, SOLUTION, STEAM, WATER
from twin.errors import InputError
from twin.media import ammonia_water, exhaust, water
from twin.media.exergy import Environment
from twin.media.refrigerants import Refrigerant
from twin.modelling import Medium

_DATUM = exhaust.REFERENCE_TEMPERATURE
_VAPOUR = water.vapour_enthalpy(_DATUM, 0.0)


class _Rest(NamedTuple):
    """A fluid at the environment's temperature and pressure, with its composition unchanged."""

    medium: Medium
    state: Sequence[float]
    chemical: float | None
    datum: float
    """The enthalpy that energy counts from: at 25 °C with the water as vapour, as for a lower heating value."""


def _liquid(outside: Environment, *_: float) -> _Rest:
    return _Rest(WATER, [outside.temperature], outside.of_water, _VAPOUR)


def _solution(outside: Environment, _: float, fraction: float) -> _Rest:
    return _Rest(SOLUTION, [outside.temperature, fraction], outside.of_solution(fraction), _VAPOUR)


def _air(outside: Environment, _: float, humidity: float, pressure: float) -> _Rest:
    assert AIR.enthalpy
    state = [outside.temperature, humidity, outside.pressure]
    return _Rest(AIR, state, outside.of_humid_air(humidity), AIR.enthalpy(_DATUM, humidity, pressure))


def _exhaust(outside: Environment, _: float, *fractions: float) -> _Rest:
    return _Rest(EXHAUST, [outside.temperature, *fractions], outside.of_exhaust(exhaust.Composition(*fractions)), 0.0)


def _ammonia_water(outside: Environment, _: float, fraction: float, *__: float) -> _Rest:
    enthalpy = ammonia_water.enthalpy(outside.temperature, outside.pressure, fraction)
    state = [outside.temperature, fraction, outside.pressure, enthalpy]
    return _Rest(AMMONIA_WATER, state, outside.of_ammonia_water(fraction), 0.0)


def _refrigerant(outside: Environment, medium: Medium, fluid: Refrigerant) -> _Rest | None:
    """It never leaves its loop or changes, so its chemical exergy is left out."""
    try:
        isobar, at = fluid.at(outside.pressure), outside.temperature
    except InputError:  # it boils too cold for its fits
        return None
    enthalpy = isobar.vapour_enthalpy(at) if isobar.boiling < at else fluid.liquid_enthalpy(at)
    return _Rest(medium, [enthalpy, outside.pressure], None, 0.0)


def refrigerant_of(medium: Medium) -> Refrigerant | None:
    bound = medium.entropy.args if isinstance(medium.entropy, partial) else ()
    return next((fluid for fluid in bound if isinstance(fluid, Refrigerant)), None)


def _at_rest(medium: Medium, state: Sequence[float], outside: Environment) -> _Rest | None:
    if fluid := refrigerant_of(medium):
        return _refrigerant(outside, medium, fluid)
    return _AT_REST[medium](outside, *state) if medium in _AT_REST else None


_AT_REST: dict[Medium, Callable[..., _Rest]] = {
    WATER: _liquid,
    STEAM: _liquid,
    SOLUTION: _solution,
    AIR: _air,
    EXHAUST: _exhaust,
    AMMONIA_WATER: _ammonia_water,
}


@dataclass(frozen=True)
class Properties:
    """Per unit of flow, in SI. None is what the medium does not tell."""

    temperature: float | None = None
    enthalpy: float | None = None
    entropy: float | None = None
    physical: float | None = None
    chemical: float | None = None
    energy: float | None = None
    potential: float | None = None
    """The exergy. For a medium without a dead state it is off by a constant, which a closed balance drops."""


def properties(medium: Medium, state: Sequence[float], outside: Environment) -> Properties:
    """`state` has the medium's fields but the flow."""
    temperature = temperature_of(medium, state)
    if not medium.enthalpy:
        return Properties(temperature)
    enthalpy = float(medium.enthalpy(*state))
    if not medium.entropy:
        return Properties(temperature, enthalpy, energy=enthalpy)
    entropy = float(medium.entropy(*state))
    free = enthalpy - outside.temperature * entropy
    if (rest := _at_rest(medium, state, outside)) is None:
        return Properties(temperature, enthalpy, entropy, energy=enthalpy, potential=free)
    assert rest.medium.enthalpy
    assert rest.medium.entropy
    physical = free - float(rest.medium.enthalpy(*rest.state) - outside.temperature * rest.medium.entropy(*rest.state))
    energy, total = enthalpy - float(rest.datum), physical + (rest.chemical or 0.0)
    return Properties(temperature, enthalpy, entropy, physical, rest.chemical, energy, total)


def temperature_of(medium: Medium, state: Sequence[float]) -> float | None:
    if medium is STEAM:
        return float(water.steam_temperature(*state))
    if fluid := refrigerant_of(medium):
        enthalpy, isobar = state[0], fluid.at(state[1])
        liquid = enthalpy < isobar.liquid.enthalpy
        return float(fluid.liquid_temperature(enthalpy) if liquid else isobar.temperature(enthalpy))
    return dict(zip((field.name for field in medium.fields[1:]), state, strict=True)).get("temperature")
