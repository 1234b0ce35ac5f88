from twin.components.fluids import STEAM, WATER, forward
from twin.components.heat_transfer import against_wall
from twin.components.shell import Boiling, PlainMedium, WaterTubes
from twin.maths import smooth_min
from twin.media import water
from twin.modelling import Caution, Equations, Inlet, Input, Inventory, Outlet, Parameter, State, der, start

_WETTING_LEVEL = 0.05  # of the charge; below it the spray starves


class EvaporatorShell(Boiling):
    """A pool of refrigerant boils at one temperature and cools the water. Saturated vapour leaves.

    The pool holds the water that has been boiled out of the solution. For the dilution cycle it is let out.
    """

    refrigerant = Inlet(STEAM)
    vapour = Outlet(STEAM)
    blowdown = Outlet(WATER)

    charge = Parameter("kg", "Refrigerant in the pool at the start", 700, minimum=1e-6)
    vapour_conductance = Parameter("kg_s_m2_kPa", "Vapour flow per area and pressure drop", 0.35, minimum=1e-6)
    blowdown_time = Parameter("s", "Time constant of emptying the pool", 120, minimum=1)
    blowdown_valve = Input("pct", "Opening of the blowdown valve", 0, minimum=0, maximum=100)
    pool = Inventory("kg", "Refrigerant held", minimum=0)
    temperature = State(
        "C", "Temperature of the refrigerant", 6, minimum=-30, maximum=120,
        caution=Caution("the refrigerant would freeze, which is not modelled", below=0),
    )  # fmt: skip

    def equations(self) -> Equations:
        liquid, metal = water.enthalpy(self.temperature), self.metal * self.area
        entering, vapour = forward(self.refrigerant.flow), self.vapour
        wetted = smooth_min(self.pool / (_WETTING_LEVEL * self.charge), 1.0, width=0.9)
        transfer = against_wall(self.conductance, self.other_rate(self.temperature))
        yield start(self.pool, self.charge)
        yield "saturation", self.pressure == water.saturation_pressure(self.temperature)
        yield "inlet pressure", self.refrigerant.pressure == self.pressure
        yield "vapour state", vapour.enthalpy == water.vapour_enthalpy(self.temperature, self.pressure)
        yield from self.boiled_off(vapour, wetted)
        yield "blowdown", self.blowdown.flow == self.blowdown_valve * self.pool / self.blowdown_time
        yield "blowdown state", self.blowdown.temperature == self.temperature
        yield "heat transfer", self.heat == transfer * (self.other_temperature - self.temperature)
        yield "approach", self.approach == self.other_leaving - self.temperature
        yield from self.other_side(-self.heat)
        yield "mass", der(self.pool) == entering - vapour.flow - self.blowdown.flow
        carried = entering * self.refrigerant.enthalpy - vapour.flow * vapour.enthalpy - self.blowdown.flow * liquid
        yield from self.stores(
            carried + self.heat,
            metal + self.pool * water.TYPICAL_HEAT_CAPACITY,
            self.temperature,
            self.pool * liquid + metal * self.temperature,
        )


class Evaporator(WaterTubes, EvaporatorShell):
    pass


class PlainEvaporator(PlainMedium, EvaporatorShell):
    pass
