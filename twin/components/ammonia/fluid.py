"""What the ports of an ammonia-water machine carry."""

from twin.maths import Real
from twin.media import ammonia_water
from twin.modelling import Equations, Field, Medium, Variable
from twin.modelling.ports import Port


def _enthalpy(temperature: Real, fraction: Real, pressure: Real, enthalpy: Real) -> Real:
    return enthalpy


def _entropy(temperature: Real, fraction: Real, pressure: Real, enthalpy: Real) -> Real:
    """The last term is for nearly pure ammonia, whose temperature says little of how much has boiled."""
    state = temperature, pressure, fraction
    return ammonia_water.entropy(*state) + (enthalpy - ammonia_water.enthalpy(*state)) / temperature


AMMONIA_WATER = Medium(
    "ammonia-water",
    (
        Field("flow", Variable("kg_s", "Mass flow", 1, minimum=0)),
        Field("temperature", Variable("C", "Temperature", 40, minimum=-43, maximum=226)),
        Field("fraction", Variable("pct", "Ammonia by mass", 50, minimum=0, maximum=100)),
        Field("pressure", Variable("kPa", "Pressure", 500, minimum=1), from_receiver=True),
        Field("enthalpy", Variable("kJ_kg", "Specific enthalpy", 100)),
    ),
    _enthalpy,
    _entropy,
)
"""In any phase. It has both temperature and enthalpy, since finding one from the other is costly where it boils."""


def leaves(name: str, port: Port, temperature: Real, fraction: Real, enthalpy: Real) -> Equations:
    yield f"{name} temperature", port.temperature == temperature
    yield f"{name} fraction", port.fraction == fraction
    yield f"{name} enthalpy", port.enthalpy == enthalpy


def leaves_as_liquid(name: str, port: Port, temperature: Real, fraction: Real) -> Equations:
    enthalpy = ammonia_water.liquid_enthalpy(temperature, port.pressure, fraction)
    yield from leaves(name, port, temperature, fraction, enthalpy)
