"""Fits a refrigerant to CoolProp, in the forms that twin/media/refrigerants.py evaluates."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyvander2d

from twin.errors import InputError, listing, suggestion
from twin.maths import Real, Vector
from twin.media.refrigerants import HALF_SUPERHEAT, SATURATION_TERMS, SHIPPED, Refrigerant

_COLDEST, _HOTTEST = 243.15, 453.15
_NEAREST_CRITICAL = 0.985  # of the critical temperature
_SUPERHEATS = np.array([0.3, 1, 2, 4, 7, 10, 15, 20, 30, 40, 60, 80])
_PROPERTIES = {"density": "D", "heat capacity": "C", "viscosity": "V", "conductivity": "L"}

_Lookup = Callable[..., Vector]


def fitted(name: str) -> Refrigerant:
    try:
        from CoolProp.CoolProp import FluidsList, PropsSI
    except ImportError:
        raise InputError(
            f"the fluid '{name}' is not one of {listing(SHIPPED)}. Any other is fitted to CoolProp, which is not "
            f"installed: pip install CoolProp.{suggestion(name, SHIPPED)}"
        ) from None
    try:
        if any(mark in name for mark in ":&."):  # another back end, or a mixture
            raise ValueError(name)
        critical = PropsSI("Tcrit", name)
    except ValueError:
        close = suggestion(name, {*SHIPPED, *FluidsList()})
        raise InputError(f"CoolProp has no pure fluid '{name}'. Use one such as {listing(SHIPPED)}.{close}") from None

    def look_up(output: str, *state: object) -> Vector:
        try:
            values: Vector = np.asarray(PropsSI(output, *state, name))
        except ValueError:
            values = np.array(np.nan)
        if np.isfinite(values).mean() < 0.8:
            what = {key: text for text, key in _PROPERTIES.items()}.get(output, "state")
            raise InputError(f"CoolProp cannot give the {what} of {name} over its range. Choose another fluid.")
        return values

    coldest, hottest = max(_COLDEST, PropsSI("Tmin", name) + 1), min(_HOTTEST, _NEAREST_CRITICAL * critical)
    if hottest < coldest + 50:
        raise InputError(f"{name} does not boil and condense between -30 and 180 °C over 50 K. Choose another fluid.")
    ideal = float(look_up("CP0MASS", "T", (coldest + hottest) / 2, "D", 1e-6))
    bare = Refrigerant(name, critical, PropsSI("pcrit", name), coldest, hottest, ideal, {})
    ends = bare.coordinate(np.array([coldest, hottest]))
    boiling = critical * (1 - (ends.mean() + np.ptp(ends) / 2 * np.cos(np.linspace(0, np.pi, 40))) ** 2)
    if not np.allclose(look_up("P", "T", boiling, "Q", 0), look_up("P", "T", boiling, "Q", 1), rtol=1e-6):
        raise InputError(f"{name} is a blend, whose temperature glides as it boils. Choose a pure fluid.")
    fits = _saturated(bare, boiling, look_up) | _superheated(bare, boiling, look_up)
    return replace(bare, fits={key: tuple(float(f"{c:.11g}") for c in fit) for key, fit in fits.items()})


def _saturated(fluid: Refrigerant, boiling: Vector, look_up: _Lookup) -> dict[str, Real]:
    """A point at which CoolProp's iteration for a transport property fails is left out."""
    reduced, coordinate = fluid.critical_temperature / boiling - 1, fluid.coordinate(boiling)
    pressure = np.log(look_up("P", "T", boiling, "Q", 0) / fluid.critical_pressure)
    liquid = look_up("H", "T", boiling, "Q", 0) / (100 * fluid.heat_capacity)
    fits = {"pressure": polyfit(reduced, pressure, 7), "temperature": polyfit(pressure, reduced, 7)}
    fits["liquid temperature"] = polyfit(liquid, boiling, 7)
    for quality, phase in enumerate(("liquid", "vapour")):
        for name, key in {"enthalpy": "H", "entropy": "S", **_PROPERTIES}.items():
            values = look_up(key, "T", boiling, "Q", quality)
            known = np.isfinite(values)
            target = np.log(values[known]) if name in _PROPERTIES else values[known]
            fits[f"{phase} {name}"] = polyfit(coordinate[known], target, 7 if key in "HSD" else 5)
    return fits


def _superheated(fluid: Refrigerant, saturated: Vector, look_up: _Lookup) -> dict[str, Real]:
    boiling, superheat = (grid.ravel() for grid in np.meshgrid(saturated, _SUPERHEATS))
    dew, state = ("T", boiling, "Q", 1), ("T", boiling + superheat, "P|gas", look_up("P", "T", boiling, "Q", 1))
    excess = (look_up("H", *state) - look_up("H", *dew)) / fluid.heat_capacity
    swelling = (look_up("D", *dew) / look_up("D", *state) - 1) * boiling / excess

    def fit(kelvins: Vector, target: Vector) -> Real:
        terms = polyvander2d(kelvins / (kelvins + HALF_SUPERHEAT), fluid.coordinate(boiling), [4, SATURATION_TERMS - 1])
        weights = np.sqrt(superheat) / target
        return np.linalg.lstsq(terms * weights[:, None], target * weights, rcond=None)[0]

    ratio = superheat / excess
    return {"rise": fit(superheat, ratio), "superheat": fit(excess, ratio), "swelling": fit(excess, swelling)}
