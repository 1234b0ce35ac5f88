import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose

from twin.media import transport

T = np.linspace(274, 333, 7)


@pytest.mark.parametrize(
    ("function", "key"),
    [
        (transport.air_density, "D"),
        (transport.air_heat_capacity, "C"),
        (transport.air_viscosity, "V"),
        (transport.air_conductivity, "L"),
    ],
)
def test_air_against_coolprop(function, key):
    assert_allclose(function(T), PropsSI(key, "T", T, "P", 101325, "Air"), rtol=3e-3)


def test_thin_steam_against_coolprop():
    pressure, density, viscosity = (PropsSI(key, "T", T, "Q", 1, "Water") for key in "PDV")
    assert_allclose(transport.steam_density(T, pressure), density, rtol=1e-2)
    assert_allclose(transport.steam_viscosity(T), viscosity, rtol=1e-2)


def test_the_solution_is_thicker_and_conducts_worse_when_cold_or_strong():
    temperature, fraction = np.meshgrid(np.linspace(313, 393, 9), np.linspace(0.5, 0.65, 6))
    viscosity = transport.solution_viscosity(temperature, fraction)
    conductivity = transport.solution_conductivity(temperature, fraction)
    assert (np.diff(viscosity, axis=0) > 0).all()
    assert (np.diff(viscosity, axis=1) < 0).all()
    assert (np.diff(conductivity, axis=0) < 0).all()
    assert (np.diff(conductivity, axis=1) > 0).all()


def test_the_fits_stay_sane_beyond_their_data():
    temperature, fraction = np.meshgrid(np.linspace(275, 470, 14), np.linspace(0, 0.76, 20))
    for function, low, high in (
        (transport.solution_viscosity, 3e-4, 0.03),
        (transport.solution_conductivity, 0.35, 0.7),
        (transport.solution_diffusivity, 1e-10, 2e-9),
    ):
        values = function(temperature, fraction)
        assert low < values.min()
        assert values.max() < high
