import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from CoolProp.HumidAirProp import HAPropsSI
from numpy.testing import assert_allclose

from twin import InputError
from twin.media import exhaust, humid_air, water

LIQUID = np.linspace(273.2, 473.0, 37)
LINHARES_GAS = {
    "methane": 90.79, "ethane": 5.69, "propane": 1.59, "butane": 0.34, "pentane": 0.04,
    "carbon_dioxide": 0.88, "nitrogen": 0.66,
}  # fmt: skip


@pytest.mark.parametrize(
    ("function", "key", "tolerance"),
    [(water.enthalpy, "H", 25), (water.entropy, "S", 0.05), (water.density, "D", 0.15)],
)
def test_liquid_water(function, key, tolerance):
    assert_allclose(function(LIQUID), PropsSI(key, "T", LIQUID, "Q", 0, "Water"), rtol=0, atol=tolerance)


def test_saturation():
    pressure = PropsSI("P", "T", LIQUID, "Q", 0, "Water")
    assert_allclose(water.saturation_pressure(LIQUID), pressure, rtol=1e-4)
    assert_allclose(water.saturation_temperature(pressure), LIQUID, rtol=0, atol=0.003)


def test_inverses_of_water():
    assert_allclose(water.temperature(water.enthalpy(LIQUID)), LIQUID, rtol=0, atol=1e-7)
    wide = np.linspace(230, 480, 51)
    assert_allclose(water.saturation_temperature(water.saturation_pressure(wide)), wide, rtol=0, atol=1e-3)


@pytest.mark.parametrize("pressure", [700, 7e3, 1e5, 5e5])
@pytest.mark.parametrize("superheat", [0.1, 20, 45])
def test_steam(pressure, superheat):
    t = PropsSI("T", "P", pressure, "Q", 1, "Water") + superheat
    assert water.vapour_enthalpy(t, pressure) == pytest.approx(PropsSI("H", "T", t, "P", pressure, "Water"), 1e-3)
    assert water.vapour_entropy(t, pressure) == pytest.approx(PropsSI("S", "T", t, "P", pressure, "Water"), 1e-3)


@pytest.mark.parametrize("pressure", [85e3, 101325, 3e5, 5e5])
@pytest.mark.parametrize(("t", "relative"), [(278.15, 1.0), (285.65, 0.9), (304.25, 0.78), (318.15, 0.2), (333, 1)])
def test_humid_air(t, relative, pressure):
    def coolprop(key):
        return HAPropsSI(key, "T", t, "P", pressure, "R", relative)

    humidity = humid_air.humidity(t, relative, pressure)
    assert humidity == pytest.approx(coolprop("W"), rel=3e-4)
    assert humid_air.relative_humidity(t, humidity, pressure) == pytest.approx(relative)
    assert humid_air.dew_point(humidity, pressure) == pytest.approx(coolprop("D"), abs=0.01)
    assert humid_air.dry_air_density(t, humidity, pressure) == pytest.approx(1 / coolprop("Vda"), rel=3e-3)
    # The ideal mixture leaves out about 0.27 kJ/kg for each bar.
    assert humid_air.enthalpy(t, humidity) == pytest.approx(
        coolprop("H"), rel=2e-3, abs=600 if pressure < 2e5 else 1500
    )
    if pressure < 2e5:
        assert humid_air.wet_bulb(t, humidity, pressure) == pytest.approx(coolprop("B"), abs=0.03)


def test_hot_charge_air():
    def change(key):
        return np.diff(HAPropsSI(key, "T", [312.0, 480.0], "P", 4.5e5, "W", 0.009))[0]

    ends = np.array([312.0, 480.0])
    assert np.diff(humid_air.enthalpy(ends, 0.009))[0] == pytest.approx(change("H"), rel=5e-3)
    assert np.diff(humid_air.entropy(ends, 0.009, 4.5e5))[0] == pytest.approx(change("S"), rel=5e-3)
    assert_allclose(humid_air.temperature(humid_air.enthalpy(ends, 0.009), 0.009), ends, rtol=0, atol=1e-6)


def test_the_manifold_dew_points_of_the_design_day():
    dried, raw = humid_air.humidity(285.65, 1, 101300), humid_air.humidity(304.25, 0.78, 101300)
    assert humid_air.dew_point(dried, 4.44e5) - 273.15 == pytest.approx(37.0, abs=0.7)
    assert humid_air.dew_point(raw, 3.78e5) - 273.15 == pytest.approx(51.1, abs=0.7)


@pytest.mark.parametrize("t", [400.0, 680.0, 900.0])
def test_exhaust(t):
    mix = exhaust.burn(exhaust.fuel(LINHARES_GAS), 2.0, 0.009)
    inert = 1 - sum(mix)
    shares = {"Water": mix.water, "CO2": mix.carbon_dioxide, "O2": mix.oxygen, "N2": 0.9832 * inert}
    shares["Argon"] = inert - shares["N2"]

    def rise(key):
        return sum(y * np.diff(PropsSI(key, "T", [298.15, t], "P", 100, gas))[0] for gas, y in shares.items())

    assert exhaust.enthalpy(t, mix) == pytest.approx(rise("H"), rel=5e-4)
    assert exhaust.entropy(t, 1e5, mix) - exhaust.entropy(298.15, 1e5, mix) == pytest.approx(rise("S"), rel=5e-4)
    assert exhaust.temperature(exhaust.enthalpy(t, mix), mix) == pytest.approx(t, abs=1e-4)


def test_combustion_gives_the_thesis_fuel_and_products():
    fuel = exhaust.fuel(LINHARES_GAS)
    assert fuel.heating_value == pytest.approx(47965e3, rel=1e-3)
    assert 2 * fuel.stoichiometric_air == pytest.approx(15.523 / 0.4708, rel=3e-3)
    # Chun 2020, table 72: kilograms of water, CO2 and oxygen among the products of a kilomole of fuel.
    products = np.array([2.367 * 18.015, 1.100 * 44.01, 2.120 * 31.999])
    assert_allclose(exhaust.burn(fuel, 2, 0.00915), products / (products.sum() + 450.36), rtol=4e-3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: water.enthalpy(25.0),
        lambda: water.saturation_temperature(-1.0),
        lambda: humid_air.humidity(300.0, 78.0, 101325.0),
        lambda: humid_air.humidity(300.0, 0.5, 101.3),
        lambda: humid_air.dew_point(float("nan"), 1e5),
        lambda: exhaust.burn(exhaust.fuel(LINHARES_GAS), 0.8, 0.0),
        lambda: exhaust.fuel({"methan": 1}),
        lambda: exhaust.fuel({"methane": 1, "nitrogen": -0.5}),
        lambda: exhaust.fuel({"methane": 0}),
    ],
)
def test_values_out_of_range_are_refused(call):
    with pytest.raises(InputError):
        call()
