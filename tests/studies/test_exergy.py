import json
import math

import pytest
from CoolProp.CoolProp import PropsSI

import twin
from tests.helpers import twin_command
from twin.studies.exergy import exergy

LEAKY = """
from twin.components.fluids import WATER
from twin.modelling import Component, Stream


class Leaky(Component):
    water = Stream(WATER)

    def equations(self):
        yield "cooling", self.water.outlet.temperature == self.water.inlet.temperature - 5
"""


@pytest.mark.parametrize("dead_state", [25, 31.1])
@pytest.mark.parametrize(
    "values", [{}, {"chiller.enabled": 0}, {"engine.demand_kW": 5000, "ambient.temperature_C": 18}], ids=str
)
def test_the_components_of_a_plant_destroy_what_its_boundary_loses(linhares, values, dead_state):
    named = linhares.steady(values)
    found = exergy(linhares, named, dead_state)
    assert not found.warnings
    for name, machine in found.machines.items():
        assert sum(kW for _, kW in found.ranking(name)) == pytest.approx(machine.destruction_kW, abs=1e-3)
        parts = machine.product_kW + machine.loss_kW + machine.destruction_kW
        assert machine.resource_kW == pytest.approx(parts, abs=1e-6)
    assert min(kW for _, kW in found.ranking()) > -1e-3
    assert found.machines["plant"].product_kW == pytest.approx(named["plant.net_kW"])


def test_a_chiller_s_product_and_resource_are_its_duties_by_carnot():
    """Within what the rise of its saturation pressure adds to the water's enthalpy."""
    model = twin.load("single-effect")
    named = model.specified({})

    def carnot(stream):
        first, second = (named[f"chiller.{stream}_water_{end}_C"] + 273.15 for end in ("in", "out"))
        return abs(1 - 298.15 * math.log(first / second) / (first - second))

    chiller = exergy(model, named).machines["chiller"]
    assert chiller.product_kW == pytest.approx(named["chiller.cooling_kW"] * carnot("chilled"), rel=0.01)
    assert chiller.resource_kW == pytest.approx(named["chiller.driving_heat_kW"] * carnot("hot"), rel=0.01)
    assert chiller.loss_kW == pytest.approx(named["chiller.rejected_heat_kW"] * carnot("cooling"), rel=0.01)


def test_destruction_is_in_proportion_to_the_dead_state_s_temperature():
    """Gouy and Stodola. It fails if the chemical exergies of two media do not agree."""
    no_motors = {
        "ammonia-water": {"solution_pump.motor_efficiency_pct": 100},
        "cooling-tower": {"tower.rated_fan_kW": 0},
        "turbo-compression": {"feed_pump.motor_efficiency_pct": 100},
    }
    for name in ("double-lift", "double-effect", *no_motors):
        model = twin.load(name)
        named = model.specified(no_motors.get(name, {}))
        cold, warm = (dict(exergy(model, named, dead_state).ranking()) for dead_state in (10, 40))
        assert not exergy(model, named).warnings
        assert warm == pytest.approx({key: kW * 313.15 / 283.15 for key, kW in cold.items()}, abs=1e-3)


def test_a_component_that_hides_its_heat_gets_no_number(tmp_path):
    (tmp_path / "leaky.py").write_text(LEAKY)
    values = "[values]\nleaky.water_kg_s = 1\nleaky.water_in_C = 60\n"
    (tmp_path / "leaky.toml").write_text(f'format = 1\nsystem = "leaky.py:Leaky"\n{values}')
    model = twin.load(tmp_path / "leaky.toml")
    found = exergy(model, model.steady({}))
    assert found.components == found.machines == {}
    assert "leaky" in found.warnings[0]
    assert found.streams["leaky.water_out"].temperature_C == pytest.approx(55)


def test_the_command_gives_the_same_as_tables_and_as_json():
    found = json.loads(twin_command("solve", "single-effect", "--exergy", "--json").stdout)["exergy"]
    assert found["streams"]["desorber.vapour"]["to"] == "condenser.vapour"
    assert (
        f"{found['machines']['chiller']['efficiency']:.4f}" in twin_command("solve", "single-effect", "--exergy").stdout
    )


def test_bad_input_is_refused():
    for name, dead_state, words in (("store", 25, "no streams"), ("single-effect", 298, "from 1 to 55")):
        model = twin.load(name)
        with pytest.raises(twin.InputError, match=words):
            exergy(model, model.steady({}), dead_state)


def test_a_refrigerant_s_states_against_coolprop():
    model = twin.load("turbo-compression")
    streams = [s for s in exergy(model, model.specified({})).streams.values() if s.medium == "R134a"]
    assert len(streams) == 16

    def free(*state):
        return (PropsSI("H", *state, "R134a") - 298.15 * PropsSI("S", *state, "R134a")) / 1e3

    for stream in streams:
        state = "H", 1e3 * stream.enthalpy_kJ_kg, "P", 1e3 * stream.pressure_kPa
        assert stream.physical_kJ_kg == pytest.approx(free(*state) - free("T", 298.15, "P", 101325), abs=0.1)
        assert stream.temperature_C + 273.15 == pytest.approx(PropsSI("T", *state, "R134a"), abs=0.5)


@pytest.mark.parametrize(
    ("name", "values"), [("truck-cabin", {}), ("chiller-50kw", {}), ("superstructure", {"plant": True})], ids=str
)
def test_heat_that_passes_no_port_is_counted(name, values):
    model, _ = twin.load(name).chosen(values)
    found = exergy(model, model.specified({}))
    whole = next(iter(found.machines.values()))
    assert not found.warnings
    assert 0 < whole.efficiency < 0.5
    assert sum(kW for _, kW in found.ranking()) == pytest.approx(whole.destruction_kW, rel=1e-6)
    assert min(kW for _, kW in found.ranking()) > -1e-3
