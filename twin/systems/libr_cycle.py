"""The inside of a LiBr machine: its solution and refrigerant paths, its charge and its margin."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

from twin.components.absorber import Absorber, AbsorberShell
from twin.components.condenser import Condenser, CondenserShell
from twin.components.conventions import PHYSICS, Conventions
from twin.components.desorber import Desorber, DesorberShell
from twin.components.evaporator import Evaporator, EvaporatorShell
from twin.components.expansion_valves import RefrigerantValve, SolutionValve
from twin.components.junctions import SolutionSplitter, VapourMixer
from twin.components.pumps import SolutionPump
from twin.components.shell import SolutionShell
from twin.components.solution_heat_exchanger import SolutionHeatExchanger
from twin.components.volume import CHARGE_FRACTION
from twin.maths import Real, maximum, minimum
from twin.media import libr
from twin.modelling import Caution, Equations, Input, Output, Parameter, assign, connect
from twin.modelling.component import walk
from twin.modelling.ports import Passage, Port
from twin.systems.chiller import Chiller


@dataclass(frozen=True)
class Shells:
    """What a machine's shells are made as. `desorber` is the one that the heat source reaches first."""

    conventions: Conventions = PHYSICS
    evaporator: Callable[..., EvaporatorShell] = Evaporator
    absorber: Callable[..., AbsorberShell] = Absorber
    desorber: Callable[..., DesorberShell] = Desorber
    condenser: Callable[..., CondenserShell] = Condenser

    # The coefficients are those of Dixit, Arora and Kaushik (2017), as Chun (2020) quotes them.
    def new_absorber(self) -> AbsorberShell:
        return self.absorber(self.conventions, coefficient=1170, temperature=34)

    def new_desorber(self, kind: Callable[..., DesorberShell] | None = None) -> DesorberShell:
        return (kind or self.desorber)(self.conventions, coefficient=1130, temperature=70)

    def new_stage(self) -> tuple[SolutionPump, SolutionHeatExchanger, SolutionValve]:
        return SolutionPump(), SolutionHeatExchanger(coefficient=130), SolutionValve(self.conventions)


ON_WATER = Shells()


class LibrCycle(Chiller):
    """A single-effect cycle, which the others add to. Strong solution always returns from `desorber` to `absorber`."""

    solution = Input("kg_s", "Flow of the solution pump", minimum=0)
    dilution = Input("pct", "Opening of the valve that lets refrigerant into the solution", 0, minimum=0, maximum=100)
    sump_ratio = Parameter("", "Solution in the absorber's sump over that in the rest", 2, minimum=0.5)
    diluted = Parameter("pct", "LiBr by mass with all the refrigerant in the solution", 45, minimum=30, maximum=54)

    crystallization_margin = Output(
        "K",
        "Least distance of the solution from its solubility temperature",
        caution=Caution("the solution crystallizes. The other results assume that it still flows", below=0),
    )
    trip_margin = Output("K", "The margin if the machine stopped now and cooled to the room, undiluted")

    def __init__(self, shells: Shells = ON_WATER) -> None:
        super().__init__()
        self.evaporator = shells.evaporator(shells.conventions, coefficient=1310)
        self.absorber, self.desorber = shells.new_absorber(), shells.new_desorber()
        self.condenser = shells.condenser(shells.conventions, coefficient=2230)
        self.solution_pump, self.solution_hx, self.solution_valve = shells.new_stage()
        self.refrigerant_valve = RefrigerantValve()

    def cycle(self) -> Equations:
        yield from self.solution_loop(
            self.absorber, self.solution_pump, self.solution_hx, self.desorber, self.solution_valve
        )
        yield from self.feed(self.solution_hx.weak)
        yield from self.vapour_path(self.desorber.vapour)
        yield connect(self.condenser.condensate, self.refrigerant_valve.liquid)
        yield connect(self.refrigerant_valve.mixture, self.evaporator.refrigerant)
        yield connect(self.evaporator.vapour, self.absorber.vapour)
        yield connect(self.evaporator.blowdown, self.absorber.blowdown)
        yield assign(self.absorber.draw, self.drawn())
        yield assign(self.evaporator.blowdown_valve, self.dilution)
        yield assign(self.absorber.charge, self.sump_ratio * self.circulating())
        yield assign(self.evaporator.charge, self.refrigerant_charge())
        parts = [part for _, part, _ in walk(self, "")]
        yield "pumps", self.electric == sum(part.electric for part in parts if isinstance(part, SolutionPump))

        # The sumps count too: when absorption fails, their solution is nearly as strong, and the coldest.
        places = (part for part in parts if isinstance(part, SolutionShell | SolutionHeatExchanger | SolutionValve))
        yield "crystallization margin", self.crystallization_margin == reduce(minimum, (p.margin for p in places))
        strengths = [part.fraction for part in parts if isinstance(part, SolutionShell)]
        strengths += [part.flashed for part in parts if isinstance(part, SolutionValve)]
        cold = libr.crystallization_margin(self.desorber.room, reduce(maximum, strengths))
        yield "trip margin", self.trip_margin == minimum(cold, self.crystallization_margin)

    @staticmethod
    def solution_loop(
        absorber: AbsorberShell,
        pump: SolutionPump,
        exchanger: SolutionHeatExchanger,
        desorber: DesorberShell,
        valve: SolutionValve,
    ) -> Equations:
        """All of it but the way from the exchanger to the desorber."""
        yield connect(absorber.solution_out, pump.solution, exchanger.weak)
        yield connect(desorber.solution_out, exchanger.strong, valve.inlet)
        yield connect(valve.outlet, absorber.solution_in)
        yield connect(valve.vapour, absorber.flash)
        yield assign(pump.rise, desorber.pressure - absorber.pressure)

    def feed(self, weak: Passage) -> Equations:
        yield connect(weak, self.desorber.solution_in)

    def vapour_path(self, vapour: Port) -> Equations:
        """From the desorber to the condenser."""
        yield connect(vapour, self.condenser.vapour)

    def drawn(self) -> Real:
        return self.solution

    def circulating(self) -> Real:
        """The solution of the absorber's loop that is not in its sump."""
        return self.desorber.charge + self.solution_hx.charge

    def refrigerant_charge(self) -> Real:
        return self.water_to_dilute(self.circulating(), self.diluted)

    def water_to_dilute(self, circulating: Real, fraction: Real) -> Real:
        return (1 + self.sump_ratio) * circulating * (CHARGE_FRACTION / fraction - 1)


class HighStage(LibrCycle):
    """Weak solution goes to a hotter desorber and returns through the first. A splitter lets some skip it."""

    def add_high_stage(self, shells: Shells, lower: Callable[..., DesorberShell], split: bool) -> None:
        """`lower` is what `desorber` becomes. With a splitter it must take two feeds."""
        self.high_desorber, self.desorber = self.desorber, shells.new_desorber(lower)
        self.high_pump, self.high_solution_hx, self.high_valve = shells.new_stage()
        self.solution_split = SolutionSplitter() if split else None
        self._flash_mixer = VapourMixer()

    def feed(self, weak: Passage) -> Equations:
        high, exchanger, split = self.high_desorber, self.high_solution_hx, self.solution_split
        if split:
            yield connect(weak, split.inlet)
            yield connect(split.first, self.desorber.feeds[1])
        yield connect(split.second if split else weak, self.high_pump.solution, exchanger.weak, high.solution_in)
        yield connect(high.solution_out, exchanger.strong, self.high_valve.inlet)
        yield connect(self.high_valve.outlet, self.desorber.solution_in)
        yield assign(self.high_pump.rise, high.pressure - self.desorber.pressure)

    def vapour_path(self, vapour: Port) -> Equations:
        yield from joined(self._flash_mixer, vapour, self.high_valve.vapour)
        yield from self.both_vapours(self._flash_mixer.outlet, self.high_desorber.vapour)

    def both_vapours(self, low: Port, high: Port) -> Equations:
        raise NotImplementedError

    def circulating(self) -> Real:
        return super().circulating() + self.high_desorber.charge + self.high_solution_hx.charge


def joined(mixer: VapourMixer, first: Port, second: Port) -> Equations:
    yield connect(first, mixer.first)
    yield connect(second, mixer.second)
