"""The Wärtsilä 20V34SG against its load, from 30 % to a mean effective pressure of 23.45 bar.

The level of the efficiency comes from the GT-Power fit of Chun (2020), which holds only above 20 bar, and
the shape below that from the maker's table (Wärtsilä 34SG Power Plant Product Guide, 2008).
"""

from typing import NamedTuple

from twin.maths import Real, interpolate, polynomial, smooth_max

SWEPT_FLOW = 4.358
"""m³/s: twenty cylinders of 340 by 400 mm, four-stroke, at 720 rpm. Shaft power is this times the BMEP."""

_RATED_BAR = 19.96
_OVERLOAD_BAR = 23.45
_CORNER_BAR = 0.5


class _Row(NamedTuple):
    bar: float
    efficiency: float
    jacket_kW: float
    oil_kW: float
    radiation_kW: float
    exhaust_kg_s: float

    @property
    def fuel_kW(self) -> float:
        return self.bar * 100 * SWEPT_FLOW / self.efficiency


_MAKER = (
    _Row(5.99, 0.405, 770, 600, 240, 5.5),
    _Row(9.98, 0.430, 900, 730, 250, 7.9),
    _Row(14.97, 0.463, 1040, 850, 260, 10.5),
    _Row(17.97, 0.475, 1140, 900, 270, 12.5),
    _Row(_RATED_BAR, 0.480, 1230, 930, 280, 13.9),
)
_OVERLOAD = _Row(_OVERLOAD_BAR, 0.4526, 1530, 1050, 322, 16.136)  # Chun, table 52
_MAKER_HEATING_VALUE_KJ_KG = 47965


class Losses(NamedTuple):
    """Shares of the fuel's heat."""

    jacket: Real
    oil: Real
    radiation: Real


def _part_load_shape(bmep: Real, values: list[float]) -> Real:
    """One value for each row of the maker's table, relative to the rated one, and level above it."""
    points = [(row.bar, value / values[-1]) for row, value in zip(_MAKER, values, strict=True)]
    return interpolate(bmep / 1e5, [*points, (_OVERLOAD_BAR, 1.0)], _CORNER_BAR)


def brake_efficiency(bmep: Real) -> Real:
    bar = smooth_max(bmep / 1e5, _RATED_BAR, _CORNER_BAR)
    level = polynomial(bar, (37969e-5, 642.779e-5, -19.1593e-5, 0.213254e-5))  # Chun, eq. A.63
    return level * _part_load_shape(bmep, [row.efficiency for row in _MAKER])


def excess_air_shape(bmep: Real) -> Real:
    """From the maker's exhaust flow. Its air flow is larger than that at part load, which cannot be."""
    ratios = [row.exhaust_kg_s * _MAKER_HEATING_VALUE_KJ_KG / row.fuel_kW - 1 for row in _MAKER]
    return _part_load_shape(bmep, ratios)


def losses(bmep: Real) -> Losses:
    """The exhaust takes whatever these and the shaft leave, which closes the balance."""

    def share(column: str) -> Real:
        points = [(row.bar, getattr(row, column) / row.fuel_kW) for row in (*_MAKER, _OVERLOAD)]
        return interpolate(bmep / 1e5, points, _CORNER_BAR)

    return Losses(share("jacket_kW"), share("oil_kW"), share("radiation_kW"))


def peak_pressure(bmep: Real) -> Real:
    """Only one point is published, 184.4 bar at the overload. Proportionality is an assumption."""
    return bmep * 184.4 / _OVERLOAD_BAR


def generator_efficiency(electric: Real) -> Real:
    """Chun, eq. A.168, at a power factor of one and without a term that is below 1e-6."""
    return 0.919 + 2 * 0.02766 + 555e-12 * electric
