import pytest

import twin
from twin.engine.mean_line.gas_state import GasState
from twin.media import exhaust, humid_air


@pytest.fixture(scope="module")
def model():
    return twin.load("turbocharger")


def test_the_triangles_give_the_work_that_the_gases_lose_and_gain(model):
    point = model.solve({"turbocharger.intake_C": 20, "turbocharger.delivery_kPa": 350, "turbocharger.air_kg_s": 12})
    warmed = humid_air.enthalpy(point["compressor.outlet_C"] + 273.15, 0.00907) - humid_air.enthalpy(293.15, 0.00907)
    methane = exhaust.fuel({"methane": 1})
    gas = exhaust.burn(methane, 12 / 0.4042 / methane.stoichiometric_air, 0.00907)
    hot, cold = (
        exhaust.enthalpy(point[key] + 273.15, gas) for key in ("turbocharger.turbine_in_C", "turbine.outlet_C")
    )
    assert 6 * warmed == pytest.approx(1e3 * point["compressor.power_kW"], rel=2e-3)
    assert point["turbine.flow_kg_s"] * (hot - cold) == pytest.approx(1e3 * point["compressor.power_kW"], rel=2e-3)


def test_a_throat_chokes_at_the_textbook_s_flow():
    air = GasState(300.0, 1e5, 1004.5, 287.0)
    assert air.throat_flux(0.52e5, 1) == air.throat_flux(0.2e5, 1) == pytest.approx(0.04042 * 1e5 / 300**0.5, rel=1e-3)
    assert air.throat_flux(0.6e5, 1) < air.throat_flux(0.52e5, 1)


@pytest.mark.parametrize(
    ("values", "words"),
    [({"turbocharger.intake_C": 45}, "cannot be reached"), ({"turbocharger.air_kg_s": 17}, "cannot pass the air")],
)
def test_what_it_cannot_do_carries_a_warning(model, values, words):
    assert not model.solve().warnings
    assert any(words in warning for warning in model.solve(values).warnings)
