"""The refrigerants against CoolProp, at points that they were not fitted to."""

import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from twin.errors import InputError
from twin.media import _fitting, water
from twin.media.refrigerants import SHIPPED, refrigerant

every = pytest.mark.parametrize("name", [*SHIPPED, "R1234yf"])


def boiling_points(fluid):
    return np.linspace(fluid.coldest + 3, fluid.hottest - 1, 23)


@every
def test_saturated_states(name):
    fluid = refrigerant(name)
    boiling = boiling_points(fluid)
    ours = fluid.boiling_at(boiling)
    assert ours.pressure == pytest.approx(PropsSI("P", "T", boiling, "Q", 0, name), rel=2e-4)
    assert fluid.saturation_temperature(ours.pressure) == pytest.approx(boiling, abs=0.005)
    assert fluid.liquid_temperature(ours.liquid.enthalpy) == pytest.approx(boiling, abs=0.02)
    for quality, phase in enumerate((ours.liquid, ours.vapour)):
        true = {key: PropsSI(key, "T", boiling, "Q", quality, name) for key in "HSDCVL"}
        assert phase.enthalpy == pytest.approx(true["H"], abs=20)
        assert phase.entropy == pytest.approx(true["S"], abs=0.06)
        assert phase.density == pytest.approx(true["D"], rel=3e-4)
        for key, value in zip("CVL", (phase.heat_capacity, phase.viscosity, phase.conductivity), strict=True):
            known = np.isfinite(true[key])
            assert value[known] == pytest.approx(true[key][known], rel=0.02)


@every
@pytest.mark.parametrize("superheat", [0.5, 5, 25, 70])
def test_superheated_vapour(name, superheat):
    ours = refrigerant(name).boiling_at(boiling_points(refrigerant(name)))
    temperature = ours.boiling + superheat
    enthalpy, entropy, density = (PropsSI(key, "T", temperature, "P|gas", ours.pressure, name) for key in "HSD")
    assert ours.temperature(enthalpy) == pytest.approx(temperature, abs=0.1)
    assert ours.vapour_enthalpy(temperature) == pytest.approx(enthalpy, abs=300)
    assert ours.entropy(enthalpy) == pytest.approx(entropy, abs=0.15 if superheat < 30 else 0.4)
    assert ours.density(enthalpy) == pytest.approx(density, rel=2e-3)


@every
@pytest.mark.parametrize(("first", "superheat", "second"), [(354, 4, 315), (354, 0.1, 305), (278, 0.1, 316)])
def test_isentropic_head(name, first, superheat, second):
    source, end = refrigerant(name).boiling_at(first), refrigerant(name).boiling_at(second)
    enthalpy, entropy = (PropsSI(key, "T", first + superheat, "P|gas", source.pressure, name) for key in "HS")
    true = PropsSI("H", "P", end.pressure, "S", entropy, name) - enthalpy
    assert end.isentropic_enthalpy(source, enthalpy) - enthalpy == pytest.approx(true, rel=1e-3)


@every
def test_compressed_liquid(name):
    ours = refrigerant(name).boiling_at(354.0)
    enthalpy, entropy = (PropsSI(key, "T", 316, "P", ours.pressure, name) for key in "HS")
    assert ours.fluid.liquid_temperature(enthalpy) == pytest.approx(316, abs=0.4)
    assert ours.any_entropy(enthalpy) == pytest.approx(entropy, abs=0.1)


def test_transport_properties_of_water():
    temperature = np.linspace(275, 470, 31)
    assert water.viscosity(temperature) == pytest.approx(PropsSI("V", "T", temperature, "Q", 0, "Water"), rel=5e-3)
    assert water.conductivity(temperature) == pytest.approx(PropsSI("L", "T", temperature, "Q", 0, "Water"), rel=5e-3)


def test_a_state_near_the_critical_point_is_refused():
    with pytest.raises(InputError, match="saturation temperature of R134a"):
        refrigerant("R134a").boiling_at(373.0)
    with pytest.raises(InputError, match="saturation temperature of R134a"):
        refrigerant("R134a").liquid_temperature(6e5)


@pytest.mark.parametrize(
    ("name", "words"),
    [("R134", "Did you mean R134a"), ("R407C", "blend"), ("Nitrogen", "does not boil"), ("R32&R125", "no pure fluid")],
)
def test_a_fluid_that_cannot_be_fitted_is_refused(name, words):
    with pytest.raises(InputError, match=words):
        refrigerant(name)


def test_another_fluid_needs_coolprop_only_once(monkeypatch):
    fits = refrigerant("R1234yf").fits
    monkeypatch.setitem(sys.modules, "CoolProp.CoolProp", None)
    assert refrigerant.__wrapped__("R1234yf").fits == fits
    with pytest.raises(InputError, match="pip install CoolProp"):
        _fitting.fitted("Propane")
