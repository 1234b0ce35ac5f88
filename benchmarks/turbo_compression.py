"""What the turbo-compression chiller's payback and cost of cooling depend on. For docs/turbo-compression.md."""

from twin.media.refrigerants import SHIPPED
from twin.modelling.sizing import Sizer
from twin.systems.layers import Variant
from twin.systems.model import load_variant

EXCHANGERS = ("boiler", "power_condenser", "condenser", "evaporator")
ZONES = [
    *(f"{name}.phase_effectiveness" for name in EXCHANGERS),
    *(f"{name}.outlet_effectiveness" for name in EXCHANGERS[1:]),
]
COSTS = ("investment_USD", "interest_pct", "life_years", "maintenance_pct", "selling_h_year", "fuel_price_USD_kg")


def steps(fluid: str) -> dict[str, float]:
    """Years that 0.1 more of each effectiveness adds to the payback, as published but with any number of plates."""
    model = load_variant("turbo-compression", Variant(True, None, {"fluid": fluid}))
    wanted = model.file.specification
    free = [name.replace("plate_length_m", "plates") for name in wanted.size]
    sizer = Sizer(model.dae, model.opened(free, list(wanted.given)))
    printed = model.values | wanted.given | {f"{name}.plate_length_m": 1.32 for name in EXCHANGERS}
    if fluid == "R1234ze(E)":
        printed["condenser.phase_effectiveness"] = 0.086

    def payback(values: dict[str, float]) -> float:
        p = model.parameters({name: value for name, value in values.items() if name not in wanted.given})
        return model.dae.named(*sizer.solve(p, values))["economics.payback_years"]

    before = payback(printed)
    return {name: payback(printed | {name: printed[name] + 0.1}) - before for name in ZONES}


if __name__ == "__main__":
    for each in SHIPPED:
        print(each, {name: round(years, 2) for name, years in steps(each).items()})
    machine = load_variant("turbo-compression", Variant())
    usual, cost = machine.solve(), "economics.cooling_cost_USD_MWh"
    for name in (f"economics.{name}" for name in COSTS):
        costs = (machine.solve({name: factor * usual[name]}, rate=True)[cost] for factor in (0.9, 1.1))
        print(f"{name} 10 % less and more:", [f"{value / usual[cost] - 1:+.1%}" for value in costs])
