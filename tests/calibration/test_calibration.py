import json
import shutil

import numpy as np
import pytest

import twin
from tests.calibration.tables import fitted, history, solved
from tests.helpers import ROOT, twin_command
from twin import InputError
from twin.calibration.calibrate import Request, calibrate
from twin.calibration.measurements import measurements
from twin.calibration.predictor import Predictor
from twin.calibration.series import SeriesPredictor
from twin.modelling.steady import SteadySolver
from twin.modelling.transient import Integrator

OUTLETS = [f"chiller.{name}_water_out_C" for name in ("hot", "cooling", "chilled")]
TIMES = 60.0 * np.arange(90)
SWINGS = {
    "chiller.hot_water_in_C": 90 + 5 * np.sin(TIMES / 400),
    "chiller.cooling_water_in_C": 30 + 2 * np.sin(TIMES / 700),
}
SHEET = {"chiller.hot_water_in_C": 90, "chiller.cooling_water_in_C": 29, "chiller.cooling_kW": 352, "chiller.cop": 0.75}
TANK = {"store.flow_kg_s": np.linspace(0.5, 3, 12), "store.outside_C": np.linspace(35, 20, 12)}


@pytest.fixture(scope="module")
def chiller():
    return twin.load("single-effect")


@pytest.mark.parametrize("kind", [Predictor, SeriesPredictor])
def test_the_slopes_are_those_of_the_outputs(chiller, kind):
    table = history(SWINGS | dict.fromkeys(OUTLETS, TIMES), TIMES)
    free = {"absorber.area_m2": 200.0, "chiller.solution_kg_s": 6.0, "desorber.cleanliness_pct": 80.0}
    predict, rows = kind(chiller.dae, chiller.values, measurements(chiller.dae, table, []), list(free)), np.arange(12)
    at = np.array(list(free.values()))
    slopes = predict(at, rows)[1]
    for index, step in enumerate(np.diag(0.01 * at)):
        change = (predict(at + step, rows)[0] - predict(at - step, rows)[0]) / 2
        assert slopes[..., index] * step[index] == pytest.approx(change, rel=0.02, abs=2e-5)


def test_a_time_series_from_another_integrator_gives_back_its_parameters(chiller):
    truth, dae = {"absorber.area_m2": 150, "desorber.metal_kJ_m2K": 9}, chiller.dae

    def given(time):
        return chiller.parameters(truth | {name: np.interp(time, TIMES, column) for name, column in SWINGS.items()})

    w = SteadySolver(dae).solve(given(0))
    integrator, points = Integrator(dae, w), []
    for time in TIMES:
        points.append(dae.named(w, given(time)))
        for part in (10, 30, 50):
            w = integrator.step(w, given(time + part), 20)
    columns = SWINGS | {name: [point[name] for point in points] for name in OUTLETS}
    result = calibrate(chiller, history(columns, TIMES), Request(free=list(truth)))
    area, metal = (item.value for item in result.parameters.values())
    assert area == pytest.approx(150, rel=0.01)
    assert metal == pytest.approx(9, rel=0.1), "steps of a minute cost 6 %, and steps of 15 s cost 2 %"
    as_steady = calibrate(chiller, history(columns, TIMES), Request(free=["absorber.area_m2"], steady=True))
    assert result.agreement[OUTLETS[0]].rms_held_out < 0.02 < as_steady.agreement[OUTLETS[0]].rms / 10


def test_the_intervals_hold_the_truth_as_often_as_they_say():
    tank, noise, inside = twin.load("store"), np.random.default_rng(0), 0
    exact = solved(tank, TANK, ["store.temperature_C"], **{"store.wall_kW_K": 0.9})["store.temperature_C"]
    for _ in range(40):
        read = exact + noise.normal(0, 0.2) + noise.normal(0, 0.4, len(exact))
        item = calibrate(tank, history(TANK | {"store.temperature_C": read}), Request()).parameters["store.wall_kW_K"]
        inside += item.interval_95[0] < 0.9 < item.interval_95[1]
        assert item.interval_95[1] / item.interval_95[0] < 1.6
    assert inside >= 35


def test_what_the_data_cannot_tell_apart_is_named(chiller):
    inputs = {name: column[::9] for name, column in SWINGS.items()}
    columns = inputs | solved(chiller, inputs, OUTLETS, **{"absorber.area_m2": 150})
    free = ["absorber.area_m2", "absorber.coefficient_W_m2K", "evaporator.blowdown_time_s"]
    area, coefficient, idle = calibrate(chiller, history(columns), Request(free=free)).parameters.values()
    assert area.value * coefficient.value == pytest.approx(150 * 1170, rel=0.01)
    assert [(item.identified, item.confounded_with) for item in (area, idle)] == [(False, [free[1]]), (False, [])]
    assert idle.value == pytest.approx(idle.start)


def test_one_point_of_a_data_sheet_gives_a_machine_of_its_size(chiller, tmp_path):
    result, model = fitted(chiller, SHEET, tmp_path)
    point = model.solve()
    assert {name: point[name] for name in SHEET} == pytest.approx(SHEET, rel=2e-3)
    assert point["chiller.chilled_water_kg_s"] == pytest.approx(79.805 * result.size)
    assert 6.5 < point["chiller.chilled_water_out_C"] < 8
    assert result.agreement["chiller.cop"].rms_held_out is None


def test_a_fitted_plant_is_not_sized_again_and_keeps_its_comments(linhares, tmp_path):
    inputs = {"ambient.temperature_C": [24, 30, 34]}
    columns = inputs | solved(linhares, inputs, ["coil.air_out_C"], **{"coil.coefficient_W_m2K": 40})
    _, model = fitted(linhares, columns, tmp_path, free=["coil.coefficient_W_m2K"])
    assert model.values == pytest.approx(linhares.values | {"coil.coefficient_W_m2K": 40}, rel=2e-3)
    assert model.file.design.keys() == linhares.file.design.keys() - {"coil"}
    text = model.path.read_text(encoding="utf-8")
    comments = [line.partition("#")[2] for line in linhares.path.read_text(encoding="utf-8").splitlines()]
    assert [comment for comment in comments if comment not in text] == []


@pytest.mark.parametrize(
    "values",
    [
        "[values]\nstore.water_in_C = 7\n{rest}",
        '[values]\n"store.wall_kW_K" = 1  # mine\nstore.water_in_C = 7\n{rest}',
        "[values.store]\nwater_in_C = 7\nflow_kg_s = 1\noutside_C = 30\nmass_kg = 5\n",
        "[values]\nstore = {{ water_in_C = 7, flow_kg_s = 1, outside_C = 30, mass_kg = 5, wall_kW_K = 1 }}",
        "values = {{ store = {{ water_in_C = 7, flow_kg_s = 1, outside_C = 30, mass_kg = 5 }} }}",
        "values.store.water_in_C = 7\nvalues.store.flow_kg_s = 1\nvalues.store.outside_C = 3\nvalues.store.mass_kg = 5",
    ],
)
def test_a_model_of_ones_own_however_it_is_spelt_works_from_another_folder(tmp_path, values):
    shutil.copy(ROOT / "models/store.py", tmp_path)
    rest = "store.flow_kg_s = 1\nstore.outside_C = 30\nstore.mass_kg = 5\n"
    (tmp_path / "own.toml").write_text('format = 1\nsystem = "store.py:Store"\n' + values.format(rest=rest))
    model = twin.load(tmp_path / "own.toml")
    columns = TANK | solved(model, TANK, ["store.gain_kW"], **{"store.wall_kW_K": 0.4})
    for folder in (tmp_path / "first", tmp_path / "again"):
        folder.mkdir()
        model = fitted(model, columns, folder)[1]
        assert model.solve()["store.wall_kW_K"] == pytest.approx(0.4, rel=1e-3)
    text = model.path.read_text()
    assert '"../store.py:Store"' in text
    assert text.count("fitted,") <= 1
    assert ("# mine" in text) == ("# mine" in values)


@pytest.mark.parametrize(
    ("columns", "request_", "words"),
    [
        ({"chiller.hot_water_in_C": 90}, {}, "holds no result"),
        (SHEET | {"chiller.hot_water_kg_s": -3}, {}, "row 1: chiller.hot_water_kg_s must be at least 0"),
        (SHEET, {"free": ["absorber.area"]}, "Did you mean absorber.area_m2"),
        (SHEET, {"free": ["chiller.hot_water_in_C"]}, "is given by the data"),
        (SHEET, {"fixed": {"chiller.hot_water_in_C": 80}}, "both by data and by --set"),
        (SHEET, {"steady": False}, "--dynamic needs"),
    ],
)
def test_a_faulty_request_is_explained(chiller, columns, request_, words):
    with pytest.raises(InputError, match=words):
        calibrate(chiller, history(columns), Request(**request_))


def test_rows_in_which_a_chiller_stood_still_do_not_count(chiller):
    columns = {name: [value, value] for name, value in SHEET.items()}
    columns |= {"chiller.enabled": [1, 0], "chiller.cooling_kW": [352, 0]}
    result = calibrate(chiller, history(columns), Request())
    assert (len(result.data), result.fitted[0, 0]) == (1, pytest.approx(352, rel=2e-3))
    assert "margin is not calibrated" in result.warnings[-1]


def test_a_mistyped_value_is_pointed_out():
    tank = twin.load("store")
    columns = TANK | solved(tank, TANK, ["store.temperature_C"])
    columns["store.temperature_C"][7] *= 10
    assert any("at row 8, far from" in text for text in calibrate(tank, history(columns), Request()).warnings)


def test_the_command(tmp_path):
    data, path = tmp_path / "sheet.csv", tmp_path / "out/ours.toml"
    data.write_text(f"{','.join(SHEET)},remark\n{','.join(map(str, SHEET.values()))},rated\n")
    report = json.loads(twin_command("calibrate", "single-effect", data, "-o", path, "--json").stdout)
    assert "evaporator.area_m2" in report["not_identified"]
    assert "remark" in report["warnings"][0]
    assert (tmp_path / "out/ours-parity.png").read_bytes().startswith(b"\x89PNG")
    assert twin.load(path).solve()["chiller.cooling_kW"] == pytest.approx(352, rel=2e-3)
    assert twin_command("calibrate", path, data, "-o", path).returncode == 2
