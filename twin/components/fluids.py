"""What the ports carry."""

from twin.maths import Real, maximum
from twin.media import exhaust, humid_air, libr, water
from twin.media._gas import STANDARD_PRESSURE
from twin.modelling import Field, Medium, Variable
from twin.modelling.ports import Port

_FLOW = Field("flow", Variable("kg_s", "Mass flow", 1, minimum=0))
_TEMPERATURE = Field("temperature", Variable("C", "Temperature", 30, minimum=-30, maximum=200))


def _steam_enthalpy(enthalpy: Real, pressure: Real) -> Real:
    return enthalpy


def _air_enthalpy(temperature: Real, humidity: Real, pressure: Real) -> Real:
    return humid_air.enthalpy(temperature, humidity)


def _exhaust_enthalpy(temperature: Real, *fractions: Real) -> Real:
    return exhaust.enthalpy(temperature, exhaust.Composition(*fractions))


def _exhaust_entropy(temperature: Real, *fractions: Real) -> Real:
    """The port carries no pressure: a duct is as good as atmospheric."""
    return exhaust.entropy(temperature, STANDARD_PRESSURE, exhaust.Composition(*fractions))


WATER = Medium("water", (_FLOW, _TEMPERATURE), water.enthalpy, water.entropy)

SOLUTION = Medium(
    "LiBr solution",
    (_FLOW, _TEMPERATURE, Field("fraction", Variable("pct", "LiBr by mass", 55, minimum=0, maximum=76))),
    libr.enthalpy,
    libr.entropy,
)

STEAM = Medium(
    "wet or superheated steam",
    (
        _FLOW,
        Field("enthalpy", Variable("kJ_kg", "Specific enthalpy", 2500)),
        Field("pressure", Variable("kPa", "Pressure", 1, minimum=0), from_receiver=True),
    ),
    _steam_enthalpy,
    water.steam_entropy,
)

AIR = Medium(
    "humid air",
    (
        Field("flow", Variable("kg_s", "Flow of dry air", 1, minimum=0)),
        Field("temperature", Variable("C", "Temperature", 30, minimum=-50, maximum=350)),
        Field("humidity", Variable("g_kg", "Vapour per kilogram of dry air", 10, minimum=0)),
        Field("pressure", Variable("kPa", "Pressure", 100, minimum=50, maximum=600)),
    ),
    _air_enthalpy,
    humid_air.entropy,
)

EXHAUST = Medium(
    "exhaust gas",
    (
        _FLOW,
        Field("temperature", Variable("C", "Temperature", 400, minimum=-30, maximum=800)),
        *(
            Field(name, Variable("pct", f"Mass of {name.replace('_', ' ')}", 8, minimum=0, maximum=100), name)
            for name in exhaust.Composition._fields
        ),
    ),
    _exhaust_enthalpy,
    _exhaust_entropy,
)

TRACE_FLOW = 1e-9
"""kg/s. Added to a flow that is divided by."""


def forward(flow: Real) -> Real:
    """No component models reverse flow: a slightly negative one, as a meter gives at rest, counts as none."""
    return maximum(flow, 0.0)


def composition(port: Port) -> exhaust.Composition:
    return exhaust.Composition(port.water, port.carbon_dioxide, port.oxygen)
