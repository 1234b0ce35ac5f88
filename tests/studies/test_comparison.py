import json

import pytest

from tests.helpers import twin_command


def rows(*arguments):
    result = twin_command("compare", "--json", *arguments)
    assert result.returncode == 0, result.stderr
    return {row["technology"]: row for row in json.loads(result.stdout)["technologies"]}


def test_every_technology_is_sized_or_said_not_to_be():
    found = rows("--set", "source.most_heat_kW=3000")
    assert [name for name, row in found.items() if not row["sized"]] == ["double-effect"]
    single, half, air = found["single-effect"], found["half-effect"], found["air-cooled"]
    assert 0.7 < single["cop"] < 0.8
    assert half["cop"] < found["double-lift"]["cop"] < single["cop"]
    # Most of the heat that the tower rejects evaporates water, and a third as much again is blown down.
    rejected = single["driving_heat_kW"] * (1 + single["cop"])
    assert 0.75 < single["water_t_h"] / (rejected / 2430 * 3.6 * 4 / 3) < 1
    assert (air["water_t_h"], air["electric_kW"], found["ammonia-water"]["machine_cost_USD"]) == (0, None, None)
    assert "the source has 3000" in " ".join(half["risks"])
    assert "the source has" not in " ".join(single["risks"])


def test_a_double_effect_is_sized_on_hotter_water():
    assert rows("--only", "double-effect", "--set", "source.hot_water_C=160")["double-effect"]["cop"] > 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--only amonia-water", "Did you mean ammonia-water"),
        ("--set duty.coling_kW=5", "Did you mean cooling_kW"),
        ("--set duty.supply_C=15", "above supply_C"),
    ],
)
def test_bad_input_is_named(arguments, words):
    result = twin_command("compare", *arguments.split())
    assert result.returncode == 2
    assert words in result.stderr
