"""Fit the media's smooth functions to CoolProp and write twin/media/_fits.py and _refrigerant_fits.py.

Generated C cannot call CoolProp, so the models use these fits. tests/media checks them.
Run: python scripts/fit_media.py && ruff format twin/media/_fits.py
"""

import textwrap
from pathlib import Path

import numpy as np
from CoolProp.CoolProp import PropsSI
from CoolProp.HumidAirProp import HAPropsSI
from numpy.polynomial.polynomial import polyfit

from twin.media._fitting import fitted
from twin.media.refrigerants import SHIPPED

T0 = 273.15
GASES = ("Nitrogen", "Oxygen", "Argon", "CarbonDioxide", "Water")


def hectokelvin(temperature: np.ndarray) -> np.ndarray:
    return (temperature - T0) / 100


def least_squares(columns: list[np.ndarray], target: np.ndarray) -> np.ndarray:
    return np.linalg.lstsq(np.column_stack(columns), target, rcond=None)[0]


def liquid(output: str, degree: int) -> np.ndarray:
    temperature = np.linspace(273.16, 473.15, 200)
    return polyfit(hectokelvin(temperature), PropsSI(output, "T", temperature, "Q", 0, "Water"), degree)


def liquid_logarithm(output: str) -> np.ndarray:
    temperature = np.linspace(273.16, 473.15, 200)
    return polyfit(hectokelvin(temperature), np.log(PropsSI(output, "T", temperature, "Q", 0, "Water")), 5)


def gas_heat_capacity(name: str) -> np.ndarray:
    temperature = np.linspace(275, 1100, 200)
    return polyfit(hectokelvin(temperature), PropsSI("CP0MASS", "T", temperature, "D", 1e-6, name), 4)


def steam_virial() -> np.ndarray:
    """B = b0 r^3 + b1 r^8 with r = 373.15 K / T, fitted to the enthalpy's departure p (B - T dB/dT)."""
    states = [
        (t, share * min(PropsSI("P", "T", t, "Q", 1, "Water"), 5e5))
        for t in np.linspace(275, 473, 60)
        for share in (0.2, 0.6, 0.999)
    ]
    temperature, pressure = np.array(states).T
    real = PropsSI("H", "T", temperature, "P", pressure, "Water")
    ideal = PropsSI("H", "T", temperature, "D", 1e-8, "Water")
    return least_squares([pressure * (k + 1) * (373.15 / temperature) ** k for k in (3, 8)], real - ideal)


def enhancement() -> np.ndarray:
    """f - 1 = (1 - ps/p) (a0 + a1 t + a2 t^2) + (p - ps)/bar (a3 + a4 t + a5 t^2), after Greenspan."""
    grid = [(t, p) for t in np.linspace(274, 360, 30) for p in np.linspace(8e4, 5.5e5, 12)]
    temperature, pressure = np.array(grid).T
    saturation = PropsSI("P", "T", temperature, "Q", 0, "Water")
    factor = HAPropsSI("psi_w", "T", temperature, "P", pressure, "R", 1.0) * pressure / saturation
    weights = (1 - saturation / pressure, (pressure - saturation) / 1e5)
    return least_squares([w * hectokelvin(temperature) ** k for w in weights for k in range(3)], factor - 1)


def refrigerants() -> str:
    lines = [
        '"""Written by scripts/fit_media.py, in the forms of _fitting.py. Do not edit."""\n',
        "# fmt: off",
        "FLUIDS: dict[str, tuple[float, float, float, float, float, dict[str, tuple[float, ...]]]] = {",
    ]
    for fluid in map(fitted, SHIPPED):
        constants = fluid.critical_temperature, fluid.critical_pressure, fluid.coldest, fluid.hottest
        lines.append(f'    "{fluid.name}": ({", ".join(f"{c:.11g}" for c in (*constants, fluid.heat_capacity))}, {{')
        for name, fit in fluid.fits.items():
            lines += textwrap.wrap(f'"{name}": {fit},', 120, initial_indent=" " * 8, subsequent_indent=" " * 12)
        lines.append("    }),")
    return "\n".join([*lines, "}\n"])


def main() -> None:
    fits = {
        "LIQUID_ENTHALPY": liquid("H", 6),
        "LIQUID_ENTROPY": liquid("S", 7),
        "LIQUID_DENSITY": liquid("D", 5),
        "LIQUID_VISCOSITY": liquid_logarithm("V"),
        "LIQUID_CONDUCTIVITY": liquid("L", 4),
        "STEAM_VIRIAL": steam_virial(),
        "ENHANCEMENT": enhancement(),
        **{f"CP_{name.upper()}": gas_heat_capacity(name) for name in GASES},
    }
    lines = ['"""Written by scripts/fit_media.py, which gives each form and range. Do not edit."""', ""]
    lines += [f"{name} = ({', '.join(f'{c:.10g}' for c in fit)})" for name, fit in fits.items()]
    (Path(__file__).parents[1] / "twin/media/_fits.py").write_text("\n".join(lines) + "\n")
    (Path(__file__).parents[1] / "twin/media/_refrigerant_fits.py").write_text(refrigerants())


if __name__ == "__main__":
    main()
