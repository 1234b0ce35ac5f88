"""Saving and restoring a running co-simulation."""

import subprocess
import sys
from dataclasses import replace

import pytest

from twin import InputError
from twin.fmi.cosimulation import CoSimulation

NAMES = ["chiller.crystallization_margin_K", "plant.net_kW", "engine.demand_kW", "absorber.cleanliness_pct"]
ELSEWHERE = f"""
import sys
from twin.fmi.cosimulation import CoSimulation
from twin.fmi.plan import load_plan
with CoSimulation(load_plan("linhares")) as running:
    running.restore(sys.stdin.buffer.read())
    running.advance(600)
    print(running.read({NAMES}))
"""


def test_a_restored_state_has_the_same_future_here_and_in_another_process(plan):
    with CoSimulation(plan) as running:
        running.set({"engine.demand_kW": 7000, "absorber.cleanliness_pct": 80})
        running.advance(20)
        state = running.state()
        running.advance(600)
        expected = running.read(NAMES)
        for _ in range(2):
            running.set({"engine.demand_kW": 9000, "absorber.cleanliness_pct": 95})
            running.advance(60)
            assert running.read(NAMES)["plant.net_kW"] > expected["plant.net_kW"] + 1000
            running.restore(state)
        running.advance(600)
        assert running.read(NAMES) == expected
    done = subprocess.run([sys.executable, "-c", ELSEWHERE], input=state, capture_output=True, check=True)
    assert done.stdout.decode().strip() == str(expected)


def test_a_foreign_or_damaged_state_is_refused_in_words(plan):
    other = replace(plan, file=plan.file.model_copy(update={"scheme": "jacobi"}))
    with CoSimulation(plan) as running, CoSimulation(other) as stranger:
        state = running.state()
        with pytest.raises(InputError, match="another build"):
            stranger.restore(state)
        for broken in (b"", state[:-9], state[:99] + bytes([state[99] ^ 1]) + state[100:]):
            with pytest.raises(InputError, match="cut short or damaged"):
                running.restore(broken)
