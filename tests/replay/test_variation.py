import numpy as np
import pytest

from twin import InputError
from twin.replay.variation import points, variation

CLEAN, PRICE = "radiator.cleanliness_pct", "prices.fuel_USD_kg"


def test_lists_and_ranges_are_crossed(linhares):
    found = points([variation(text, linhares) for text in (f"{CLEAN}=40:100:3", f"{PRICE}=0.1, 0.2")], None, 0, 1)
    assert [tuple(point.values()) for point in found] == [(a, b) for a in (40, 70, 100) for b in (0.1, 0.2)]


@pytest.mark.parametrize(
    ("spread", "mean", "sigma"),
    [
        ("normal:1:0.1", 1, 0.1),
        ("uniform:1:2", 1.5, 0.289),
        ("triangular:0:0:3", 1, 0.707),
        ("normal:0:1", 0.798, 0.603),
    ],
)
def test_draws_follow_their_distribution_within_the_signals_range(linhares, spread, mean, sigma):
    varied = [variation(f"{PRICE}={spread}", linhares), variation(f"{CLEAN}=uniform:40:100", linhares)]
    drawn = points(varied, 4000, 1, 1)
    prices, clean = np.array([list(point.values()) for point in drawn]).T
    assert (prices.mean(), prices.std()) == pytest.approx((mean, sigma), rel=0.04)
    assert abs(np.corrcoef(prices, clean)[0, 1]) < 0.06
    assert points(varied, 10, 1, 1) == drawn[:10] != points(varied, 10, 2, 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("radiator.cleanliness=1,2", "Did you mean"),
        (CLEAN, "must have the form"),
        (f"{CLEAN}=50,", "not a number"),
        (f"{CLEAN}=40:100", "LOW:HIGH:COUNT"),
        (f"{CLEAN}=40:100:0.5", "whole number"),
        (f"{CLEAN}=-5,50", "must be"),
        (f"{CLEAN}=nromal:50:5", "Did you mean normal"),
        (f"{CLEAN}=triangular:40:30:60", "must rise"),
        (f"{CLEAN}=normal:50:5", "--samples"),
        ("chiller.enabled=uniform:0:1", "switch"),
    ],
)
def test_a_faulty_spread_is_explained(linhares, text, words):
    with pytest.raises(InputError, match=words):
        points([variation(text, linhares)], None, 0, 1)
