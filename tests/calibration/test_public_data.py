"""Against what others measured or published. docs/calibration.md quotes the figures that `pytest -s` prints."""

import json

import numpy as np
import pandas as pd
import pytest

import twin
from tests.calibration.tables import fitted, rms, solved
from tests.helpers import shared
from twin.components.coil import Coil
from twin.media import water
from twin.modelling.compile import compile_model
from twin.modelling.steady import SteadySolver
from twin.units import UNITS, ZERO_CELSIUS

OUTLET, COOLING, DRIVING = "tower.water_out_C", "chiller.cooling_kW", "chiller.driving_heat_kW"
HALVES = {
    "alternate": np.arange(115) % 2 == 0,
    "first": np.arange(115) < 57,
    "random": np.random.default_rng(1).permutation(115) < 58,
}


@pytest.mark.parametrize("half", HALVES)
def test_the_pilot_tower_fitted_on_half_of_its_points_predicts_the_others(tmp_path, half):
    table, seen = pd.read_csv(shared("data/towers/psa_wct_exp2_exp.csv")), HALVES[half]
    inputs = {
        "ambient.temperature_C": table.Tamb,
        "ambient.relative_humidity_pct": table.HR,
        "tower.water_in_C": table.Tin,
        "tower.water_kg_s": table.q / 3600 * water.density(table.Tin.to_numpy() + ZERO_CELSIUS),
        "tower.fan_pct": table.w_fan,
    }
    columns = {name: column[seen] for name, column in (inputs | {OUTLET: table.Tout}).items()}
    _, model = fitted(twin.load("cooling-tower"), columns, tmp_path)
    error = rms((solved(model, inputs, [OUTLET])[OUTLET] - table.Tout)[~seen])
    print(f"{half}: {error:.2f} K")
    assert error < 0.7


@pytest.mark.parametrize("with_flows", [True, False])
def test_the_yazaki_map(tmp_path, with_flows):
    table = pd.read_csv(shared("data/chillers/yazaki_17kW_capacity_map.csv"))
    rated = json.loads(shared("data/chillers/rated_points.json").read_text())["yazaki_17kW"]
    inputs = {"chiller.cooling_water_in_C": table.T_cooling_in_C, "chiller.hot_water_in_C": table.T_hot_in_C}
    constant = {f"chiller.{name}_water_kg_s": rated[name]["flow_l_s"] for name in ("hot", "cooling", "chilled")}
    constant["chiller.chilled_water_in_C"] = rated["chilled"]["T_in_C"]
    measured = {COOLING: table.Q_cooling_kW, DRIVING: table.Q_heat_in_kW}
    columns = inputs | measured | {name: [value] * len(table) for name, value in constant.items() if with_flows}
    result, model = fitted(twin.load("single-effect"), columns, tmp_path)
    print(result.agreement)
    cooling = result.agreement[COOLING]
    assert rms(solved(model, inputs, [COOLING])[COOLING] - table.Q_cooling_kW) == pytest.approx(cooling.rms, rel=1e-3)
    assert result.held_out_by == "leave-one-out"
    assert cooling.rms < cooling.rms_held_out
    assert cooling.rms < 1.3
    assert result.agreement[DRIVING].rms < 1.3
    assert any("chiller.hot_water_kg_s" in text for text in result.warnings) != with_flows


@pytest.mark.parametrize(
    ("case", "films", "of_dry_air"), [("partly_wet_case", 1, True), ("fully_wet_nominal_case", 2 / 3, False)]
)
def test_the_coil_of_mitchell_and_braun_with_nothing_fitted(case, films, of_dry_air):
    """`films` is the air's conductance over the water's. The second case is by the Modelica Buildings library."""
    example = json.loads(shared("data/towers/wet_coil_mitchell_braun_SM-2-1.json").read_text())
    example |= example[case]

    def celsius(name):
        return example.get(f"{name}_C") or UNITS["F"].to_si(example[f"{name}_F"]) - ZERO_CELSIUS

    vapour, dae = example["X_in_kg_per_kg_moist_air"], compile_model(Coil(rows=7), "coil")
    air, flow = example["m_air_kg_s"] * (1 if of_dry_air else 1 - vapour), example["m_water_kg_s"]
    values = {
        "area_m2": 100,
        "coefficient_W_m2K": (1 + films) * example["UA_W_K"] / 100,
        "water_coefficient_W_m2K": (1 + 1 / films) * example["UA_W_K"] / 100,
        "area_ratio": 1,
        "air_kg_s": air,
        "rated_air_kg_s": air,
        "water_kg_s": flow,
        "rated_water_kg_s": flow,
        "air_in_C": celsius("air_in"),
        "air_in_g_kg": 1e3 * vapour / (1 - vapour),
        "air_in_kPa": example["p_Pa"] / 1e3,
        "water_in_C": celsius("water_in"),
    }
    p = dae.parameters({f"coil.{name}": value for name, value in values.items()})
    ours = dae.named(SteadySolver(dae).solve(p), p)
    for side in ("air", "water"):
        ratio = (ours[f"coil.{side}_out_C"] - celsius(f"{side}_in")) / (celsius(f"{side}_out") - celsius(f"{side}_in"))
        print(f"{case}, {side}: {100 * (ratio - 1):+.1f} %")
        assert ratio == pytest.approx(1, abs=0.05)
