import casadi
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.helpers import shared
from twin import InputError
from twin.media import libr


def table(name):
    return np.loadtxt(shared(f"data/properties/{name}.csv"), delimiter=",", skiprows=1).T


def test_the_30_check_values_of_patek_and_klomfar():
    mole, t, *published = table("patek_klomfar_2006_check_values")
    molar_mass = mole * libr.SALT_MOLAR_MASS + (1 - mole) * libr.WATER_MOLAR_MASS
    x = mole * libr.SALT_MOLAR_MASS / molar_mass
    per_mole = [f(t, x) * molar_mass for f in (libr.heat_capacity, libr.enthalpy, libr.entropy)]
    assert np.size(published) == 30
    assert_allclose([libr.pressure(t, x), libr.density(t, x) / molar_mass, *per_mole], published, rtol=1e-4)


def test_solubility_follows_every_point_of_boryta():
    celsius, x = table("boryta_1970_solubility")
    assert_allclose(libr.crystallization_temperature(x) - 273.15, celsius, rtol=0, atol=0.6)


def test_solubility_rises_with_concentration():
    assert np.all(np.diff(libr.crystallization_temperature(np.linspace(0.452, 0.7008, 2000))) > 0)
    assert libr.crystallization_temperature(0.62) - 273.15 == pytest.approx(30, abs=1)


@settings(derandomize=True, max_examples=50, deadline=None, database=None)
@given(st.floats(280, 440), st.floats(0.0, 0.7))
def test_boiling_temperature_inverts_pressure(t, x):
    assert libr.boiling_temperature(libr.pressure(t, x), x) == pytest.approx(t, abs=1e-3)


@pytest.mark.parametrize("function", [libr.pressure, libr.enthalpy, libr.entropy, libr.crystallization_margin])
def test_symbols_give_what_numbers_give(function):
    t, x = casadi.SX.sym("t"), casadi.SX.sym("x")
    assert float(casadi.Function("f", [t, x], [function(t, x)])(330, 0.6)) == pytest.approx(function(330.0, 0.6))


@pytest.mark.parametrize(
    "call",
    [
        lambda: libr.crystallization_temperature(0.3),
        lambda: libr.crystallization_temperature(0.75),
        lambda: libr.enthalpy(60.0, 0.6),
        lambda: libr.pressure(330.0, 60.0),
        lambda: libr.entropy(np.array([330.0, np.nan]), 0.6),
    ],
)
def test_no_number_is_given_outside_the_data(call):
    with pytest.raises(InputError, match="outside the range"):
        call()


@pytest.mark.parametrize("x", np.linspace(0.4, 0.76, 10))
def test_enthalpy_rises_with_temperature_also_in_the_crystal_region(x):
    assert np.diff(libr.enthalpy(np.arange(274.0, 480.0), x)).min() > 1200
