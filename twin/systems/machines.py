"""A plant cut apart at its sensors, so that each machine can run on its own measured inlets."""

from twin.modelling import Assembly, Component, Equations, connect
from twin.systems.engine_plant import EnginePlant
from twin.systems.loops import SequencedChiller

DRIVERS = {"engine.demand_kW": "engine.electric_kW", "engine.cooled_air_C": "engine.manifold_C"}
"""Inlets that follow another signal of the plant than their own: the engine makes the power that it is seen to make."""

HELD = {"engine.protection": 0.0, "engine.load_time_s": 1.0, "engine.manifold_time_s": 1.0}
"""So that it does."""

MEANINGLESS = ("engine.derating_kW",)
"""Once it does."""

BEYOND_DEMAND = "engine.knock_headroom_kW"
"""The machine gives this beyond the power that is made, and the plant beyond the power that is asked for."""

NEARLY_SAME = {"chiller.cooling_water_in_C": "tower.water_out_C"}
"""A sensor, and what it also tells. Only a pump lies between them."""


class AirSide(Assembly):
    """All that takes outdoor air: the coil with the engine behind it, the tower and the radiator."""

    def __init__(self, plant: EnginePlant) -> None:
        super().__init__()
        self.ambient, self.coil, self.engine = plant.ambient, plant.coil, plant.engine
        self.tower, self.radiator = plant.tower.tower, plant.engine_cooling.radiator

    def equations(self) -> Equations:
        yield from self.ambient.feed(self.coil.air.inlet, self.tower.air.inlet, self.radiator.air.inlet)
        yield connect(self.coil.air, self.engine.intake)


def chiller_of(plant: Component) -> tuple[str, Component]:
    assert isinstance(plant, EnginePlant)
    return "chiller", SequencedChiller(plant.chiller.chiller)


def air_side_of(plant: Component) -> tuple[str, Component]:
    assert isinstance(plant, EnginePlant)
    return "air_side", AirSide(plant)
