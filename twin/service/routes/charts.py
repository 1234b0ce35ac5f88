"""The lines of the property charts, from the functions that the models use."""

from typing import Annotated

import numpy as np
from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from twin.estimation.estimator import SOLUBILITY_SIGMA
from twin.maths import Vector
from twin.media import humid_air, libr, water
from twin.units import ZERO_CELSIUS

router = APIRouter(prefix="/api/charts")

Line = list[Annotated[list[float], Field(min_length=2, max_length=2)]]

_FRACTIONS = (0, 10, 20, 30, *range(35, 77))  # %
_SOLUTION = np.array([70.0, 130.0])  # °C
_PRESSURES = np.array([0.2, 0.5, 1, 2, 3, 5, 7, 10])  # kPa
_AIR = np.arange(0.0, 71.0)  # °C


class Curve(BaseModel):
    pct: float
    points: Line


class Duhring(BaseModel):
    lines: list[Curve] = Field(
        description="For each per cent of LiBr by mass, two points of its straight line: the solution's temperature, "
        "and the saturation temperature of water at its vapour pressure, in °C"
    )
    solubility: Line = Field(description="Per cent of LiBr, and the °C below which it crystallizes")
    solubility_sigma_K: float
    pressures: Line = Field(description="In kPa, each with water's saturation temperature")


class Psychrometric(BaseModel):
    """A point is the air's temperature in °C, and its vapour in g for each kg of dry air."""

    lines: list[Curve] = Field(description="For each relative humidity, in per cent")


def _line(first: Vector, second: Vector) -> Line:
    return list(np.column_stack([first, second]).round(3).tolist())


@router.get("/duhring")
def duhring() -> Duhring:
    def line(share: float) -> Line:
        boiling = water.saturation_temperature(libr.pressure(_SOLUTION + ZERO_CELSIUS, share / 100))
        return _line(_SOLUTION, boiling - ZERO_CELSIUS)

    fractions = np.linspace(*libr.SOLUBILITY_FRACTIONS, 250)
    return Duhring(
        lines=[Curve(pct=share, points=line(share)) for share in _FRACTIONS],
        solubility=_line(100 * fractions, libr.crystallization_temperature(fractions) - ZERO_CELSIUS),
        solubility_sigma_K=SOLUBILITY_SIGMA,
        pressures=_line(_PRESSURES, water.saturation_temperature(1e3 * _PRESSURES) - ZERO_CELSIUS),
    )


@router.get("/psychrometric")
def psychrometric(
    pressure_kPa: Annotated[float, Query(ge=humid_air.PRESSURES[0] / 1e3, le=humid_air.PRESSURES[1] / 1e3)] = 101.325,
) -> Psychrometric:
    def line(relative: float) -> Line:
        return _line(_AIR, 1e3 * humid_air.humidity(_AIR + ZERO_CELSIUS, relative / 100, 1e3 * pressure_kPa))

    return Psychrometric(lines=[Curve(pct=relative, points=line(relative)) for relative in (20, 40, 60, 80, 100)])
