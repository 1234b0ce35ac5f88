import json

import pytest

import twin
from tests.helpers import edited, shared

MARGIN = "chiller.crystallization_margin_K"


@pytest.fixture(scope="module")
def machine():
    return twin.load("single-effect")


def test_herolds_tables_6_1_and_6_3(tmp_path):
    case = json.loads(shared("data/properties/herold_libr_cycles.json").read_text())["single_effect_tables_6.1_6.3"]
    inputs = case["inputs"]
    values = {"chiller.solution_kg_s": inputs["m_pump_kg_s"]}
    for shell, conductance in inputs["UA_kW_K"].items():
        values |= {f"{shell}.area_m2": conductance, f"{shell}.coefficient_W_m2K": 1000}
    for ours, theirs, count in (("hot", "hot", 1), ("cooling", "absorber_water", 2), ("chilled", "chilled", 1)):
        values[f"chiller.{ours}_water_in_C"] = inputs[theirs]["T_in_C"]
        values[f"chiller.{ours}_water_kg_s"] = count * inputs[theirs]["m_kg_s"]
    path = tmp_path / "herold.toml"
    path.write_text(
        'format = 1\nsystem = "single-effect"\nstructure.cooling_water = "parallel"\n[values]\n'
        + "solution_hx.coefficient_W_m2K = 1000\n"
        + "".join(f"{name} = {value}\n" for name, value in values.items())
        + '[design.chiller]\nsize = ["solution_hx.area_m2"]\n'
        + f"given.solution_hx.effectiveness = {inputs['shx_effectiveness']}\ngiven.solution_hx.area_m2 = 0.2\n"
    )
    point = twin.load(path).solve()

    duties = {name.replace("shx", "solution_hx"): duty for name, duty in case["Q_kW"].items()}
    assert {name: point[f"{name}.heat_kW"] for name in duties} == pytest.approx(duties, rel=0.02)
    places = {
        1: "absorber.temperature", 3: "desorber.solution_in", 4: "desorber.temperature", 5: "solution_hx.strong_out",
        6: "absorber.solution_in", 8: "condenser.temperature", 10: "evaporator.temperature",
        12: "chiller.hot_water_out", 14: "absorber.water_out", 16: "condenser.water_out",
        18: "chiller.chilled_water_out",
    }  # fmt: skip
    published = {name: case["T_C_points_1_18"][number - 1] for number, name in places.items()}
    assert {name: point[f"{name}_C"] for name in published} == pytest.approx(published, abs=0.5)


@pytest.mark.parametrize(
    ("cooling_water", "cooling", "margin", "evaporator"),
    [(31.8, 1520, 20.5, 6.3), (28, 1868, 18.5, 5.0), (24, 2236, 15.7, 3.6), (20, 2607, 11.8, 2.3)],
)
def test_an_independent_calculation_of_the_printed_machine(machine, cooling_water, cooling, margin, evaporator):
    point = machine.solve({"chiller.cooling_water_in_C": cooling_water})
    assert point["chiller.cooling_kW"] == pytest.approx(cooling, rel=0.1)
    assert point[MARGIN] == pytest.approx(margin, abs=5)
    assert point["evaporator.temperature_C"] == pytest.approx(evaporator, abs=1)


def test_a_point_that_crystallizes_is_reported(machine):
    point = machine.solve({"chiller.hot_water_in_C": 105, "chiller.cooling_water_in_C": 24, "chiller.solution_kg_s": 4})
    assert point[MARGIN] < 0
    assert any("crystallizes" in warning for warning in point.warnings)


def test_a_point_past_the_data_says_so(machine):
    point = machine.solve({"chiller.hot_water_in_C": 120, "chiller.cooling_water_in_C": 20, "chiller.solution_kg_s": 2})
    assert point[MARGIN] < -20
    assert any("extrapolated" in warning for warning in point.warnings)


@pytest.mark.parametrize("hot", [30, 55, 70, 110])
@pytest.mark.parametrize("cooling", [15, 40])
@pytest.mark.parametrize("solution", [1.5, 20])
def test_it_starts_cold_far_from_its_design(machine, hot, cooling, solution):
    point = machine.solve(
        {"chiller.hot_water_in_C": hot, "chiller.cooling_water_in_C": cooling, "chiller.solution_kg_s": solution}
    )
    assert point["chiller.cooling_kW"] + point["chiller.driving_heat_kW"] == pytest.approx(
        point["chiller.rejected_heat_kW"], abs=15
    )
    assert 0 <= point["chiller.cop"] < 1


@pytest.mark.parametrize("stream", ["hot_water", "cooling_water", "chilled_water", "solution"])
def test_with_any_flow_stopped_it_gives_no_cooling(machine, stream):
    assert machine.solve({f"chiller.{stream}_kg_s": 0})["chiller.cooling_kW"] < 10


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 1", "", "does not state its format"),
        ("format = 1", "format = 2", "Upgrade"),
        ("title", "titel", "titel is not known. Did you mean title"),
        ('"single-effect"', '"single-efect"', "Did you mean single-effect"),
        ('cooling_water = "series"', 'cooling_water = "serial"', "'series' or 'parallel'"),
        ("evaporator.area_m2", "evaporator.aera_m2", "Did you mean evaporator.area_m2"),
        ("410.33", "-1", "at least 0.001 m²"),
        ("410.33", '"410"', "evaporator.area_m2"),
        ("410.33", "410,33", "line"),
        ("410.33", "nan", "finite"),
        ("chiller.solution_kg_s = 6.308", "", "no value for chiller.solution_kg_s"),
        ("chiller.solution_kg_s", "chiller.cop", "is a result"),
        ("{ min = 5 }", "{ least = 5 }", "least is not known"),
    ],
)
def test_a_faulty_model_file_is_explained(tmp_path, old, new, words):
    with pytest.raises(twin.InputError, match=rf"single-effect\.toml.*{words}"):
        twin.load(edited("models/single-effect.toml", tmp_path, (old, new)))


def test_a_users_own_component(tmp_path):
    assert twin.load("store").solve()["store.wall_kW_K"] == pytest.approx(10 * 4.2 * 0.2 / 22.8, rel=2e-3)
    edited("models/store.py", tmp_path, ("self.wall *", "self.wal *"))
    with pytest.raises(twin.InputError, match=r"store\.py, line \d+: AttributeError"):
        twin.load(edited("models/store.toml", tmp_path))


def test_a_change_in_what_a_users_component_reads_is_not_hidden_by_the_cache(tmp_path, monkeypatch):
    edited("models/store.py", tmp_path, ("self.wall *", 'float(__import__("os").environ["FACTOR"]) * self.wall *'))
    walls = []
    for factor in ("1", "2"):
        monkeypatch.setenv("FACTOR", factor)
        walls.append(twin.load(edited("models/store.toml", tmp_path)).solve()["store.wall_kW_K"])
    assert walls[0] == pytest.approx(2 * walls[1])
