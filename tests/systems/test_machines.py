"""The LiBr machines beyond the single effect. Their balances and FMUs are in the components' suite."""

import pytest

import twin
from tests.helpers import edited
from twin.modelling.transient import Integrator
from twin.systems.layers import Variant
from twin.systems.model import load_variant
from twin.systems.rewriting import rewritten

MACHINES = {"half-effect": 8, "double-lift": 11, "double-effect": 7}


@pytest.mark.parametrize("name", MACHINES)
def test_the_margin_is_the_least_of_all_places(name):
    point = twin.load(name).solve({"chiller.cooling_water_in_C": 24})
    margins = [value for key, value in point.items() if key.endswith(".margin_K")]
    assert len(margins) == MACHINES[name]
    assert point["chiller.crystallization_margin_K"] == min(margins)


def test_a_half_effect_keeps_more_of_its_cooling_on_cool_water():
    cool = {"chiller.hot_water_in_C": 60}
    half, single = (twin.load(name).solve(cool)["chiller.cooling_kW"] for name in ("half-effect", "single-effect"))
    assert half > 2 * single > 0


@pytest.mark.parametrize("name", MACHINES)
def test_a_transient_keeps_the_salt_and_ends_at_the_steady_state(name):
    model = twin.load(name)
    dae, change = model.dae, {"chiller.cooling_water_in_C": 27}
    before, p = model.steady({}), model.parameters(change)
    w = dae.vector(before)
    after = dae.named(Integrator(dae, w).step(w, p, 6 * 3600), p)
    salts = [key for key in before if key.endswith(".salt_kg")]
    assert sum(after[key] for key in salts) == pytest.approx(sum(before[key] for key in salts), rel=1e-6)
    assert after["chiller.cooling_kW"] == pytest.approx(model.solve(change)["chiller.cooling_kW"], rel=1e-3)


def test_a_layer_does_not_hide_a_rewritten_value(tmp_path):
    model, path = load_variant("double-effect", Variant(choices={"solution_flow": "parallel"})), tmp_path / "new.toml"
    path.write_text(rewritten(model, {"solution_split.share_pct": (30, "optimised")}, path), encoding="utf-8")
    assert twin.load(path).solve()["solution_split.share_pct"] == 30


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("when.solution_flow.parallel", "when.solution_flow.paralel", "paralel"),
        ("when.solution_flow.", "when.solution_flw.", "Did you mean solution_flow"),
        ("[as_published.values]", "[as_published.value]", "Did you mean values"),
    ],
)
def test_a_misspelt_layer_is_refused(tmp_path, old, new, words):
    with pytest.raises(twin.InputError, match=words):
        twin.load(edited("models/double-effect.toml", tmp_path, (old, new)))
