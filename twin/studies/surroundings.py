"""The tower and the three water pumps that a chiller needs, as a model of their own."""

from collections.abc import Mapping

from twin.components.ambient import Ambient
from twin.components.pumps import Pump
from twin.components.tower import Tower
from twin.modelling import Assembly, Equations, Output, assign
from twin.modelling.compile import compile_model
from twin.modelling.sizing import Sizer, opened
from twin.modelling.steady import SteadySolver

_RISES = {"chilled": 200, "cooling": 119, "hot": 230}  # kPa, as at Linhares
_LEAVING = "tower.water_out_C"


class _Equipment(Assembly):
    electric = Output("kW", "Power of the fan and the pumps")

    def __init__(self) -> None:
        super().__init__()
        self.ambient, self.tower = Ambient(), Tower(5)
        self.chilled, self.cooling, self.hot = (Pump(rated_rise=rise) for rise in _RISES.values())

    def equations(self) -> Equations:
        tower, pumps = self.tower, (self.chilled, self.cooling, self.hot)
        yield from self.ambient.feed(tower.air.inlet)
        yield from tower.matched(self.cooling.rated_flow)
        yield assign(tower.water.flow, self.cooling.rated_flow)
        for pump in pumps:
            yield assign(pump.water.inlet.temperature, self.ambient.dry_bulb)
        yield "power", self.electric == tower.fan_power + sum(pump.electric for pump in pumps)


class Surroundings:
    def __init__(self) -> None:
        self._dae = dae = compile_model(_Equipment(), "surroundings")
        self._fill, self._fan = (
            Sizer(dae, opened(dae, [free], [_LEAVING])) for free in ("tower.merkel_number", "tower.fan_pct")
        )
        self._solver, self._sizes = SteadySolver(dae), dict[str, float]()

    def size(self, machine: Mapping[str, float], weather: Mapping[str, float]) -> None:
        """For the waters of a machine at its design point."""
        flows = {f"{name}.rated_flow_kg_s": machine[f"chiller.{name}_water_kg_s"] for name in _RISES}
        p = self._dae.parameters({**flows, **weather, "tower.water_in_C": machine["chiller.cooling_water_out_C"]})
        sized = self._dae.named(*self._fill.solve(p, {_LEAVING: machine["chiller.cooling_water_in_C"]}))
        self._sizes = flows | {"tower.merkel_number": sized["tower.merkel_number"]}

    def rate(self, returning: float, weather: Mapping[str, float], coldest: float) -> dict[str, float]:
        """The fan runs at full speed, unless the water would then be too cold."""

        def at(fan: float) -> dict[str, float]:
            p = self._dae.parameters({**self._sizes, **weather, "tower.water_in_C": returning, "tower.fan_pct": fan})
            return self._dae.named(self._solver.solve(p), p)

        if (full := at(100))[_LEAVING] >= coldest:
            return full
        if (still := at(0))[_LEAVING] <= coldest:
            return still | {_LEAVING: coldest}  # by a bypass
        p = self._dae.parameters({signal.name: full[signal.name] for signal in self._dae.knowns})
        return self._dae.named(*self._fan.solve(p, {_LEAVING: coldest}, self._dae.vector(full)))
