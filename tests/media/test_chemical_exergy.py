"""Published values are from Chun (2020), table 21 and appendix C."""

import pytest
from CoolProp.CoolProp import PropsSI

from twin.media import exhaust, humid_air, water
from twin.media.exergy import Environment

GAS = dict(zip(exhaust.SPECIES, (0.9079, 0.0569, 0.0159, 0.0034, 0.0004, 0.0088, 0.0066), strict=True))


def test_water_has_the_standard_value():
    assert Environment().of_water == pytest.approx(50252, rel=5e-3)


def test_the_fuel_is_that_of_the_thesis_in_its_saturated_air():
    assert Environment(relative_humidity=1).of_fuel(GAS) == pytest.approx(49739e3, rel=2e-3)


def test_the_solution_differs_from_the_thesis_by_a_constant_per_salt():
    published = {0.422: 353.144, 0.541: 484.515, 0.596: 558.337, 0.610: 578.869}
    offsets = [(Environment().of_solution(x) / 1e3 - value) / x for x, value in published.items()]
    assert max(offsets) - min(offsets) < 2  # kJ/kg: the printed fractions have three figures
    assert 0 < max(offsets) < 0.02 * 1170


@pytest.mark.parametrize("outside", [Environment(), Environment(308.0, 0.4)])
def test_the_environment_has_none_and_air_is_an_exhaust_without_fuel(outside):
    own = humid_air.humidity(outside.temperature, outside.relative_humidity, outside.pressure)
    assert outside.of_humid_air(own) == pytest.approx(0, abs=0.1)
    for humidity in (0.0, 0.005, 0.04):
        air = exhaust.Composition(*(mass / (1 + humidity) for mass in (humidity, 0.0006, 0.2314)))
        assert outside.of_exhaust(air) * (1 + humidity) == pytest.approx(outside.of_humid_air(humidity), rel=1e-9)


@pytest.mark.parametrize(("enthalpy", "pressure"), [(5e4, 7e3), (1.6e5, 900), (2.63e6, 7e3), (2.8e6, 9e4)])
def test_steam_in_each_phase_against_coolprop(enthalpy, pressure):
    for ours, key, tolerance in ((water.steam_temperature, "T", 0.3), (water.steam_entropy, "S", 1)):
        assert ours(enthalpy, pressure) == pytest.approx(
            PropsSI(key, "H", enthalpy, "P", pressure, "Water"), abs=tolerance
        )
