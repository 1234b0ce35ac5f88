"""An air-cooled LiBr chiller that cools a shelter's air with the heat of a fuel cell's coolant. It has no controls."""

from dataclasses import replace
from typing import Any

from twin.components.absorber import PlainAbsorber
from twin.components.ambient import Ambient
from twin.components.condenser import PlainCondenser
from twin.components.conventions import PHYSICS, Conventions
from twin.components.desorber import PlainDesorber
from twin.components.evaporator import PlainEvaporator
from twin.components.film_absorber import FilmAbsorber
from twin.components.film_desorber import FilmDesorber
from twin.components.finned_tubes import ENDLESS_AIR, FinnedCondenser, FinnedEvaporator, Tubes
from twin.components.fluids import TRACE_FLOW, forward
from twin.components.solution_heat_exchanger import SolutionHeatExchanger
from twin.maths import Real, positive_part
from twin.media import libr
from twin.modelling import Component, Equations, Input, Output, Parameter, Variable, assign
from twin.systems.double_effect import DoubleEffectCycle
from twin.systems.libr_cycle import LibrCycle, Shells
from twin.systems.shelter_costs import Costs, Site

THESIS = Conventions(flash=False, superheat="whole surface")

_PLAIN = Shells(PHYSICS, PlainEvaporator, PlainAbsorber, PlainDesorber, PlainCondenser)
_RATES = {"evaporator": 1.667, "absorber": 1.636, "condenser": 1.636, "desorber": 0.96, "solution_hx": 0.055}


class _Coolant(Component):
    inlet = Input("C", "Temperature of the coolant that enters the chiller", minimum=0, maximum=195)
    flow = Input("kg_s", "Flow of the coolant", minimum=0)
    heat_capacity = Parameter("kJ_kgK", "Heat capacity of the coolant", 2.721, minimum=0.1)
    outlet = Output("C", "Temperature at which the coolant returns")
    drop = Variable("K", "How far the coolant has cooled")

    def equations(self) -> Equations:
        yield "drop", self.drop == self.inlet - self.outlet


class _Shelter(Component):
    temperature = Input("C", "Temperature of the air that is cooled", minimum=0, maximum=60)


class ShelterChiller(LibrCycle):
    """Single effect. Each exchanger is a conductance, and the air stays at one temperature. It stands outdoors."""

    recovery = Variable("", "The solution exchanger's effectiveness, as a ratio of temperatures on its strong side")

    def __init__(self, shells: Shells, rates: dict[str, float]) -> None:
        super().__init__(shells)
        self.ambient, self.shelter, self.coolant = Ambient(), _Shelter(), _Coolant()
        self.costs, self.site = Costs(rates), Site()

    @property
    def fired(self) -> Any:
        """The desorber that the coolant heats."""
        return self.desorber

    def equations(self) -> Equations:
        outdoors, coolant, fired = self.ambient.dry_bulb, self.coolant, self.fired
        airs: list[tuple[Any, Real]] = [(self.absorber, outdoors), (self.condenser, outdoors)]
        airs.append((self.evaporator, self.shelter.temperature))
        yield from self.cycle()
        for shell, air in airs:
            yield assign(shell.medium_in, air)
            if not isinstance(shell, Tubes):
                yield assign(shell.medium_rate, ENDLESS_AIR)
        yield assign(self.evaporator.room, outdoors)
        yield assign(fired.medium_in, coolant.inlet)
        if isinstance(fired, FilmDesorber):
            yield assign(fired.medium_flow, coolant.flow)
            yield assign(fired.medium_capacity, coolant.heat_capacity)
        else:
            yield assign(fired.medium_rate, (forward(coolant.flow) + TRACE_FLOW) * coolant.heat_capacity)
        yield "recovery", self.recovery == _temperature_ratio(self.solution_hx)
        yield "coolant", coolant.outlet == fired.medium_out
        yield from self.duties(
            self.evaporator.heat, fired.heat, self.absorber.heat + self.condenser.heat, fired.conductance
        )
        for name, price in self.costs.prices.items():
            yield assign(price.conductance, getattr(self, name).area * getattr(self, name).coefficient)
        yield assign(self.costs.materials, sum(part.cost for _, part in self.parts() if isinstance(part, Tubes)))
        yield assign(self.site.absorption.exchangers, self.costs.total)
        yield assign(self.site.cooling, self.cooling)
        yield assign(self.site.driving_heat, self.driving_heat)


class _HotEndCondenser(PlainCondenser):
    """Its log mean starts at the low desorber's vapour, as if the high stage's condensate did not cool that."""

    hot_end = Input("C", "Temperature of that vapour")

    def _superheat(self) -> tuple[Real, Real]:
        return positive_part(self.hot_end - self.temperature, width=0.001), 0.0


class DoubleEffectShelterChiller(DoubleEffectCycle, ShelterChiller):
    """In series flow."""

    high_recovery = Variable("", "As `recovery`, of the hotter solution exchanger")

    def __init__(self, published: bool) -> None:
        shells = _PLAIN
        if published:
            shells = replace(shells, conventions=replace(THESIS, flash=True), condenser=_HotEndCondenser)
        high = {"high_desorber": _RATES["desorber"], "high_solution_hx": _RATES["solution_hx"]}
        ShelterChiller.__init__(self, shells, _RATES | high | {"desorber": 0.454})
        self.add_effect(shells, parallel_flow=False)

    @property
    def fired(self) -> Any:
        return self.high_desorber

    def equations(self) -> Equations:
        yield from super().equations()
        yield "high recovery", self.high_recovery == _temperature_ratio(self.high_solution_hx)
        if isinstance(self.condenser, _HotEndCondenser):
            boiling = libr.boiling_temperature(self.desorber.pressure, self.high_desorber.fraction)
            yield assign(self.condenser.hot_end, boiling)


class TubeShelterChiller(ShelterChiller):
    """Single effect, with its four shells built of tubes."""

    def __init__(self, cells: int, rows: int, published: bool) -> None:
        super().__init__(_shells(published), {"solution_hx": _RATES["solution_hx"]})
        names = "evaporator", "absorber", "desorber", "condenser"
        vars(self).update({name: exchanger(name, cells, rows, published) for name in names})

    def circulating(self) -> Real:
        absorber: Any = self.absorber
        return super().circulating() + absorber.film_charge


def single_effect(published: bool) -> ShelterChiller:
    return ShelterChiller(_shells(published), _RATES)


def exchanger(name: str, cells: int, rows: int, published: bool) -> Tubes:
    """One of the four that are built of tubes."""
    conventions = _shells(published).conventions
    match name:
        case "absorber":
            return FilmAbsorber(cells, published)
        case "desorber":
            return FilmDesorber(rows, published)
        case "evaporator":
            return FinnedEvaporator(conventions, published)
    return FinnedCondenser(conventions, published)


def _shells(published: bool) -> Shells:
    return replace(_PLAIN, conventions=THESIS) if published else _PLAIN


def _temperature_ratio(exchanger: SolutionHeatExchanger) -> Real:
    hot = exchanger.strong.inlet.temperature
    span = hot - exchanger.weak.inlet.temperature
    return (hot - exchanger.strong.outlet.temperature) * span / (span**2 + 1e-4)
