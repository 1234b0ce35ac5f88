"""What holds for every property function: any number gives a real result or a message, and inverses invert."""

import inspect
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import quick
from twin import InputError, media
from twin.media import ammonia_water, exhaust, humid_air, libr, refrigerants, water

METHANE = exhaust.fuel({"methane": 1})
FLUE = exhaust.burn(METHANE, 2, 0.015)
NOT_NUMBERS = {"composition": FLUE, "fuel": METHANE}
FUNCTIONS = {
    f"{module}.{name}": function
    for module in media.__all__
    for name in getattr(media, module).__all__
    if inspect.isfunction(function := getattr(getattr(media, module), name)) and name not in ("fuel", "refrigerant")
}
IMPOSSIBLE = (float("nan"), float("inf"), -1e300, 1e300)
USUAL = {  # by a word of the argument's name, the first that fits
    "enthalpy": 1e5, "relative": 0.5, "humidity": 0.01, "ratio": 2.0, "pressure": 1e5, "temperature": 320.0,
    "T": 320.0, "p": 5e3, "x": 0.5,
}  # fmt: skip


def usual(function):
    return {
        name: NOT_NUMBERS.get(name) or next(value for word, value in USUAL.items() if word in name)
        for name in inspect.signature(function).parameters
    }


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_impossible_argument_is_refused(name):
    function = FUNCTIONS[name]
    assert np.isfinite(function(**usual(function))).all()
    for argument in usual(function).keys() - NOT_NUMBERS.keys():
        for value in IMPOSSIBLE:
            with pytest.raises(InputError, match="outside the range"):
                function(**usual(function) | {argument: value})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FUNCTIONS)
@quick(25)
@given(st.lists(st.floats(-2, 3) | st.floats(0.85, 1.15), min_size=3, max_size=3))
def test_any_number_gives_a_real_result_or_a_message_and_an_array_the_same(name, factors):
    function = FUNCTIONS[name]
    numbers = {key: value for key, value in usual(function).items() if key not in NOT_NUMBERS}
    scaled = {key: value * factor for (key, value), factor in zip(numbers.items(), factors, strict=False)}
    with suppress(InputError):
        single = np.array(function(**usual(function) | scaled))
        assert np.isrealobj(single)
        assert np.isfinite(single).all()
        twice = function(**usual(function) | {key: np.full(2, value) for key, value in scaled.items()})
        assert np.array(twice)[..., 1] == pytest.approx(single, rel=1e-9, abs=1e-9)


@quick(100)
@given(st.floats(244, 473))
def test_water_inverts(t):
    assert water.temperature(water.enthalpy(t)) == pytest.approx(t, abs=1e-3)
    assert water.saturation_temperature(water.saturation_pressure(t)) == pytest.approx(t, abs=1e-3)


@quick(100)
@given(st.floats(250, 338), st.floats(0.01, 1), st.floats(7e4, 1.1e5))
def test_outdoor_air_inverts_and_its_wet_bulb_lies_between_dew_point_and_dry_bulb(t, relative, p):
    humidity = humid_air.humidity(t, relative, p)
    assert humid_air.relative_humidity(t, humidity, p) == pytest.approx(relative)
    assert humid_air.temperature(humid_air.enthalpy(t, humidity), humidity) == pytest.approx(t, abs=1e-3)
    bulb = humid_air.wet_bulb(t, humidity, p)
    assert humid_air.dew_point(humidity, p) - 0.01 <= bulb <= t + 0.01
    saturated = humid_air.humidity(bulb, 1.0, p)
    supplied = humid_air.enthalpy(t, humidity) + (saturated - humidity) * water.enthalpy(bulb)
    assert humid_air.enthalpy(bulb, saturated) == pytest.approx(supplied, abs=400), "0.1 K"


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (humid_air.wet_bulb, (400, 0.01, 1e5)),
        (ammonia_water.flash, (2.9e6, 1e5, 0.9)),
        (ammonia_water.bubble_temperature, (1e3, 1)),
        (ammonia_water.bubble_pressure, (500, 1)),
    ],
)
def test_a_root_that_the_fixed_steps_cannot_reach_is_refused(function, arguments):
    with pytest.raises(InputError, match="outside the range"):
        function(*arguments)


@quick(100)
@given(st.floats(221, 1099), st.floats(1, 10), st.floats(0, 0.1))
def test_exhaust_inverts(t, excess_air, humidity):
    gas = exhaust.burn(METHANE, excess_air, humidity)
    assert min(gas) >= -1e-12
    assert exhaust.temperature(exhaust.enthalpy(t, gas), gas) == pytest.approx(t, abs=0.01)


@quick(100)
@given(st.floats(280, 450), st.floats(0, 0.69))
def test_salt_lowers_the_pressure_and_entropy_goes_with_enthalpy(t, x):
    assert libr.pressure(t, x + 0.01) < libr.pressure(t, x) < libr.pressure(t + 1, x)
    if libr.crystallization_margin(t, x) > 0:
        heat, entropy = (f(t + 0.5, x) - f(t - 0.5, x) for f in (libr.enthalpy, libr.entropy))
        assert t * entropy == pytest.approx(heat, rel=0.05), "the two are separate fits"


@quick(100)
@given(st.sampled_from(refrigerants.SHIPPED), st.floats(0, 1), st.floats(2, 60))
def test_refrigerants_invert(name, share, superheat):
    fluid = refrigerants.refrigerant(name)
    isobar = fluid.boiling_at(fluid.coldest + share * (fluid.hottest - fluid.coldest))
    assert fluid.saturation_temperature(isobar.pressure) == pytest.approx(isobar.boiling, abs=0.02)
    assert fluid.liquid_temperature(isobar.liquid.enthalpy) == pytest.approx(isobar.boiling, abs=0.2)
    hot = isobar.boiling + superheat
    assert isobar.temperature(isobar.vapour_enthalpy(hot)) == pytest.approx(hot, abs=0.3)
