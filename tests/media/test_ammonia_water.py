import casadi
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from tests.media.tillner_roth import saturated
from twin import InputError
from twin.media import ammonia_water as ours

GRID = [
    (t, x)
    for t in (278, 298, 318, 343, 373, 403, 433)
    for x in (0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 0.99)
    if ours.bubble_temperature(1e5, x) < t < ours.bubble_temperature(3.4e6, x)
]


def test_phase_equilibrium_and_density_agree_with_tillner_roth():
    assert len(GRID) > 25
    for t, x in GRID:
        liquid, vapour = saturated(t, x)
        assert ours.equilibrium(t, vapour.pressure) == pytest.approx((x, vapour.fraction), abs=0.02)
        assert ours.liquid_density(t, vapour.pressure, x) == pytest.approx(liquid.density, rel=0.025)


def test_the_heat_of_desorption_agrees_with_tillner_roth():
    """A liquid splits into a poorer one and its vapour, 10 K hotter. The zeros of enthalpy cancel."""
    for t, x in ((t, x) for t, x in GRID if 0.2 < x < 0.9):
        feed, first = saturated(t, x)
        poorer = brentq(lambda at, t=t, first=first: saturated(t + 10, at)[1].pressure - first.pressure, 0.5 * x, x)
        liquid, vapour = saturated(t + 10, poorer)
        share, p = (x - poorer) / (vapour.fraction - poorer), first.pressure
        theirs = share * vapour.enthalpy + (1 - share) * liquid.enthalpy - feed.enthalpy
        made = share * ours.vapour_enthalpy(t + 10, p, vapour.fraction) - ours.liquid_enthalpy(t, p, x)
        assert made + (1 - share) * ours.liquid_enthalpy(t + 10, p, poorer) == pytest.approx(theirs, rel=0.04)


@pytest.mark.parametrize(("fluid", "x", "span"), [("Ammonia", 1, (250, 345)), ("Water", 0, (330, 480))])
def test_the_pure_fluids_agree_with_coolprop(fluid, x, span):
    t = np.linspace(*span, 20)
    p = PropsSI("P", "T", t, "Q", 0, fluid)
    latent = PropsSI("H", "T", t, "Q", 1, fluid) - PropsSI("H", "T", t, "Q", 0, fluid)
    assert_allclose(ours.bubble_pressure(t, x), p, rtol=0.01)
    assert_allclose(ours.vapour_enthalpy(t, p, x) - ours.liquid_enthalpy(t, p, x), latent, rtol=0.01)


@pytest.fixture(scope="module")
def points():
    """Pressure, fraction, bubble point, and a temperature in any phase."""
    random = np.random.default_rng(0)
    p, x = np.exp(random.uniform(np.log(2e5), np.log(3.5e6), 3000)), 1 - 10 ** random.uniform(-3, -0.05, 3000)
    bubble = ours.bubble_temperature(p, x)
    return p, x, bubble, np.clip(bubble + random.choice([1, 10, 100], 3000) * random.uniform(-1, 1.5, 3000), 231, 499)


def test_the_fixed_iterations_converge(points):
    p, x, bubble, t = points
    liquid, vapour = ours.equilibrium(bubble, p)
    assert_allclose(ours.bubble_pressure(bubble, x), p, rtol=1e-6)
    assert_allclose(liquid, x, atol=1e-6)
    assert_allclose(ours.dew_temperature(p, vapour)[x < 0.9], bubble[x < 0.9], atol=0.01)
    temperature, quality = ours.flash(ours.enthalpy(t, p, x), p, x)
    assert_allclose(temperature, t, atol=0.01)
    assert min(np.mean(quality == 0), np.mean(quality == 1), np.mean((quality > 0) & (quality < 1))) > 0.05


def test_entropy_rises_by_the_heat_over_the_temperature_in_every_phase(points):
    p, x, _, t = points
    heat, entropy = (f(t + 1e-3, p, x) - f(t - 1e-3, p, x) for f in (ours.enthalpy, ours.entropy))
    assert_allclose(entropy, heat / t, rtol=1e-4)


def test_symbols_give_what_numbers_give():
    t = casadi.SX.sym("t")
    traced = casadi.Function("f", [t], [ours.enthalpy(t, 6e5, 0.99)])
    assert float(traced(288)) == pytest.approx(ours.enthalpy(288, pressure=6e5, x=0.99), rel=1e-12)


@pytest.mark.parametrize("state", [(40, 6e5, 0.5), (313, 600, 0.5), (313, 6e5, 54), (np.nan, 6e5, 0.5)])
def test_a_number_outside_the_range_is_refused(state):
    with pytest.raises(InputError, match="outside the range"):
        ours.enthalpy(*state)
