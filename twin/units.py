"""Units at the boundaries. Equations work in SI; a signal's name ends in the key of its unit."""

import math
from dataclasses import dataclass, field
from typing import Any

from twin.errors import InputError, suggestion

ZERO_CELSIUS = 273.15
HOUR = 3600.0
GRAVITY = 9.80665
YEAR = 8760 * HOUR
TON = 3516.853
"""W in a ton of refrigeration."""


@dataclass(frozen=True)
class Unit:
    """SI value = factor * value + offset."""

    key: str
    label: str
    factor: float = 1.0
    base: dict[str, int] = field(default_factory=dict, hash=False)
    offset: float = 0.0
    nominal: float = 1.0
    """A change, in this unit, that a solver should regard as large."""

    @property
    def is_difference(self) -> bool:
        """In a signal's name, C is a temperature and K a difference of two."""
        return self.key == "K"

    @property
    def ascii(self) -> str:
        """In the spelling of Modelica, which other tools know."""
        name = self.label or "1"
        for ours, theirs in (("°", "deg"), ("²", "2"), ("³", "3"), (" ", "."), ("US$", "USD")):
            name = name.replace(ours, theirs)
        return name

    def to_si(self, value: Any) -> Any:
        return value * self.factor + self.offset

    def from_si(self, value: Any) -> Any:
        return (value - self.offset) / self.factor


_PRESSURE = {"kg": 1, "m": -1, "s": -2}
_POWER = {"kg": 1, "m": 2, "s": -3}
_SPECIFIC_ENERGY = {"m": 2, "s": -2}

UNITS = {
    unit.key: unit
    for unit in (
        Unit("", ""),
        Unit("pct", "%", 0.01, nominal=100),
        Unit("C", "°C", 1, {"K": 1}, ZERO_CELSIUS, nominal=20),
        Unit("F", "°F", 5 / 9, {"K": 1}, ZERO_CELSIUS - 32 * 5 / 9, nominal=36),
        Unit("K", "K", 1, {"K": 1}, nominal=20),
        Unit("pct_K", "%/K", 0.01, {"K": -1}),
        Unit("s", "s", 1, {"s": 1}),
        Unit("h", "h", HOUR, {"s": 1}),
        Unit("rpm", "rpm", math.tau / 60, {"rad": 1, "s": -1}, nominal=1e4),
        Unit("m", "m", 1, {"m": 1}),
        Unit("m_s", "m/s", 1, {"m": 1, "s": -1}, nominal=100),
        Unit("deg", "°", math.pi / 180, {"rad": 1}, nominal=10),
        Unit("mm", "mm", 1e-3, {"m": 1}),
        Unit("m2", "m²", 1, {"m": 2}),
        Unit("m3", "m³", 1, {"m": 3}),
        Unit("m3_s", "m³/s", 1, {"m": 3, "s": -1}),
        Unit("m3_h", "m³/h", 1 / HOUR, {"m": 3, "s": -1}),
        Unit("l_s", "l/s", 1e-3, {"m": 3, "s": -1}),
        Unit("l_h", "l/h", 1e-3 / HOUR, {"m": 3, "s": -1}),
        Unit("kg", "kg", 1, {"kg": 1}),
        Unit("kg_m2", "kg/m²", 1, {"kg": 1, "m": -2}),
        Unit("kg_s", "kg/s", 1, {"kg": 1, "s": -1}),
        Unit("kg_h", "kg/h", 1 / HOUR, {"kg": 1, "s": -1}),
        Unit("t_h", "t/h", 1e3 / HOUR, {"kg": 1, "s": -1}),
        Unit("kg_s_m2_kPa", "kg/(s m² kPa)", 1e-3, {"m": -1, "s": 1}),
        Unit("g_kg", "g/kg", 1e-3, nominal=10),
        Unit("Pa", "Pa", 1, _PRESSURE, nominal=1e3),
        Unit("hPa", "hPa", 1e2, _PRESSURE),
        Unit("kPa", "kPa", 1e3, _PRESSURE),
        Unit("mbar", "mbar", 1e2, _PRESSURE),
        Unit("MPa", "MPa", 1e6, _PRESSURE),
        Unit("psi", "psi", 6894.757, _PRESSURE),
        Unit("inHg", "inHg", 3386.389, _PRESSURE),
        Unit("mmHg", "mmHg", 133.3224, _PRESSURE),
        Unit("bar", "bar", 1e5, _PRESSURE),
        Unit("W", "W", 1, _POWER),
        Unit("kW", "kW", 1e3, _POWER),
        Unit("MW", "MW", 1e6, _POWER),
        Unit("TR", "TR", TON, _POWER),
        Unit("W_K", "W/K", 1, {**_POWER, "K": -1}, nominal=100),
        Unit("kW_K", "kW/K", 1e3, {**_POWER, "K": -1}),
        Unit("W_m2K", "W/(m² K)", 1, {"kg": 1, "s": -3, "K": -1}),
        Unit("W_mK", "W/(m K)", 1, {"kg": 1, "m": 1, "s": -3, "K": -1}),
        Unit("kJ", "kJ", 1e3, {"kg": 1, "m": 2, "s": -2}),
        Unit("kJ_K", "kJ/K", 1e3, {"kg": 1, "m": 2, "s": -2, "K": -1}),
        Unit("kJ_m2K", "kJ/(m² K)", 1e3, {"kg": 1, "s": -2, "K": -1}),
        Unit("kJ_kg", "kJ/kg", 1e3, _SPECIFIC_ENERGY, nominal=100),
        Unit("kJ_kgK", "kJ/(kg K)", 1e3, {**_SPECIFIC_ENERGY, "K": -1}),
        Unit("kJ_l", "kJ/l", 1e6, _PRESSURE),
        Unit("mPa_s", "mPa s", 1e-3, {"kg": 1, "m": -1, "s": -1}),
        Unit("kJ_kWh", "kJ/kWh", 1 / HOUR),
        Unit("years", "years", YEAR, {"s": 1}),
        Unit("h_year", "h/year", HOUR / YEAR, nominal=1e3),
        Unit("USD", "US$", nominal=1e3),
        Unit("USD_year", "US$/year", 1 / YEAR, {"s": -1}, nominal=1e3),
        Unit("t_year", "t/year", 1e3 / YEAR, {"kg": 1, "s": -1}),
        Unit("USD_kW", "US$/kW", 1e-3, {"kg": -1, "m": -2, "s": 3}),
        Unit("USD_ton", "US$/ton", 1 / TON, {"kg": -1, "m": -2, "s": 3}),
        Unit("g_kWh", "g/kWh", 1e-6 / HOUR, {"m": -2, "s": 2}),
        Unit("USD_h", "US$/h", 1 / HOUR, {"s": -1}),
        Unit("USD_kg", "US$/kg", 1, {"kg": -1}),
        Unit("USD_t", "US$/t", 1e-3, {"kg": -1}),
        Unit("USD_MWh", "US$/MWh", 1e-6 / HOUR, {"kg": -1, "m": -2, "s": 2}),
        Unit("EUR", "EUR", nominal=100),
        Unit("EUR_year", "EUR/year", 1 / YEAR, {"s": -1}, nominal=1e3),
        Unit("EUR_l", "EUR/l", 1e3, {"m": -3}),
        Unit("EUR_m", "EUR/m", 1, {"m": -1}),
        Unit("EUR_m2", "EUR/m²", 1, {"m": -2}),
        Unit("GBP_per_W_K", "GBP/(W/K)", 1, {"kg": -1, "m": -2, "s": 3, "K": 1}),
    )
}


SPELLINGS = {text: unit for unit in UNITS.values() for text in (unit.label, unit.ascii) if text}


def spelled(text: str) -> Unit:
    """A unit as a user writes it: `kg_s`, `kg/s`, `C`, `°C` or `degC`."""
    return SPELLINGS.get(text) or unit(text)


def unit(key: str) -> Unit:
    if key not in UNITS:
        raise InputError(f"There is no unit '{key}'.{suggestion(key, UNITS)}")
    return UNITS[key]


def number(value: float) -> str:
    """Four significant figures or the whole number, and no more than four decimals."""
    decimals = min(max(3 - math.floor(math.log10(abs(value))), 0), 4) if abs(value) >= 5e-5 else 0
    return f"{round(value, decimals) + 0.0:.{decimals}f}"


_IN_DATA = {  # what else the headings of data files say, in lower case and without spaces
    "C": "ºc oc celsius degreesc degreec grausc",
    "F": "ºf fahrenheit degreesf",
    "K": "kelvin degk",
    "pct": "percent %rh %ur",
    "mbar": "mb millibar",
    "psi": "psia",
    "bar": "bara",
    "TR": "rt tons",
}
_RECOGNISED = {text.lower().replace(" ", ""): unit for text, unit in (UNITS | SPELLINGS).items() if text} | {
    text: UNITS[key] for key, texts in _IN_DATA.items() for text in texts.split()
}


def recognised(text: str) -> Unit | None:
    """A unit as a data file writes it, in any letter case but that of milli, and perhaps in brackets."""
    text = "".join(text.split()).strip("()[]").replace("\N{DEGREE CELSIUS}", "°C").replace("\ufffd", "°")
    return None if text in ("mW", "mPa") else _RECOGNISED.get(text.lower())


def of_name(name: str) -> tuple[str, Unit]:
    """A signal's name without its unit, and that unit."""
    endings = [unit for key, unit in UNITS.items() if key and name.lower().endswith(f"_{key.lower()}")]
    found = max(endings, key=lambda unit: len(unit.key), default=UNITS[""])
    return name[: -len(found.key) - 1] if found.key else name, found
