"""An investment with one cash flow for every year of its life. A figure that does not exist is None."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from twin.finance import recovery_factor
from twin.units import HOUR

_LEAST_RATE = -0.5
_FACTORS = (0.25, 0.5, 0.75, 1.0)


@dataclass(frozen=True)
class Appraisal:
    """Money is in US$. `running` is what the investment costs in an hour besides its fuel and its maintenance."""

    investment: float
    extra_kW: float
    extra_fuel_kg_s: float
    running_USD_h: float
    tariff_USD_MWh: float
    fuel_USD_kg: float
    hours: float
    interest: float
    years: float
    maintenance: float
    """Of the yearly capital charge."""

    @property
    def charge(self) -> float:
        return float(self.investment * recovery_factor(self.interest, self.years))

    @property
    def yearly_cost(self) -> float:
        hourly = self.running_USD_h + self.extra_fuel_kg_s * HOUR * self.fuel_USD_kg
        return self.hours * hourly + self.maintenance * self.charge

    @property
    def cash_flow(self) -> float:
        return self.hours * self.extra_kW / 1e3 * self.tariff_USD_MWh - self.yearly_cost

    @property
    def npv(self) -> float:
        return self._npv(self.interest)

    def _npv(self, interest: float) -> float:
        return float(self.cash_flow / recovery_factor(interest, self.years) - self.investment)

    @property
    def irr(self) -> float | None:
        from scipy.optimize import brentq  # slow to load, and most models have no investment

        highest = self.cash_flow / self.investment + 1 if self.investment > 0 else 0.0
        return (
            float(brentq(self._npv, _LEAST_RATE, highest)) if self._npv(_LEAST_RATE) > 0 > self._npv(highest) else None
        )

    @property
    def payback(self) -> float | None:
        return self.investment / self.cash_flow if self.cash_flow > 0 else None

    @property
    def discounted_payback(self) -> float | None:
        if self.payback is None or self.payback * self.interest >= 1:
            return None
        return -math.log1p(-self.payback * self.interest) / math.log1p(self.interest) if self.interest else self.payback

    @property
    def lcoe(self) -> float | None:
        """US$ for each extra MWh, and so the tariff at which it breaks even."""
        return (self.charge + self.yearly_cost) / (self.hours * self.extra_kW / 1e3) if self.extra_kW > 0 else None

    @property
    def break_even_fuel(self) -> float | None:
        if self.extra_fuel_kg_s <= 0:
            return None
        return self.fuel_USD_kg + (self.cash_flow - self.charge) / (self.hours * self.extra_fuel_kg_s * HOUR)

    def figures(self) -> Iterator[tuple[str, float | None, str, str]]:
        """Name, value, unit and meaning."""
        yield "economics.cash_flow_USD_year", self.cash_flow, "US$/year", "The gain less maintenance"
        yield "economics.npv_USD", self.npv, "US$", "Net present value"
        yield "economics.irr_pct", self.irr and 100 * self.irr, "%", "Internal rate of return"
        yield "economics.payback_years", self.payback, "years", "Simple payback"
        yield "economics.discounted_payback_years", self.discounted_payback, "years", "Payback with interest"
        yield "economics.lcoe_USD_MWh", self.lcoe, "US$/MWh", "Levelised cost of the extra net power"
        yield "economics.break_even_fuel_USD_kg", self.break_even_fuel, "US$/kg", "Fuel price at which the NPV is zero"

    def values(self) -> dict[str, float]:
        return {name: value for name, value, *_ in self.figures() if value is not None}

    def sensitivity(self) -> list["Appraisal"]:
        """The same design with fewer hours of dispatch, each at several tariffs."""
        return [
            replace(self, hours=self.hours * share, tariff_USD_MWh=self.tariff_USD_MWh * (0.25 + factor))
            for share in _FACTORS
            for factor in _FACTORS
        ]


def appraisal(values: Mapping[str, float]) -> Appraisal | None:
    """Of a solved model that has `economics`."""
    if "economics.extra_power_kW" not in values:
        return None
    extra, fuel = values["economics.extra_power_kW"], values["economics.extra_fuel_kg_s"]
    tariff, price = values["prices.electricity_USD_MWh"], values["prices.fuel_USD_kg"]
    running = extra / 1e3 * tariff - fuel * HOUR * price - values["economics.gain_USD_h"]
    terms = values["economics.dispatch_h_year"], values["economics.interest_pct"] / 100, values["economics.life_years"]
    maintenance = values["economics.maintenance_pct"] / 100
    return Appraisal(values["economics.investment_USD"], extra, fuel, running, tariff, price, *terms, maintenance)
