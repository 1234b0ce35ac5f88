"""Prints the figures of docs/accuracy.md that compare the product with itself.

Run: python benchmarks/accuracy.py [WEATHER_FILE]
"""

import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from twin.cli.options import weather_or_generated
from twin.connectors.connector_file import load_connector
from twin.estimation.estimator import MARGIN, Estimator, machine_plan
from twin.fmi.cosimulation import CoSimulation
from twin.maths import Vector
from twin.samples import Sample, Value
from twin.simulator.plant import SimulatedSet, finer

CONNECTOR = load_connector("linhares")
PLAN = CONNECTOR.plan
DUTIES = [s.name for s in PLAN.own_model.shown if s.name.endswith(("heat_kW", "cooling_kW"))]


def day_with_load_steps(**stepping: object) -> tuple[Vector, int]:
    rows = []
    with CoSimulation(replace(PLAN, file=PLAN.file.model_copy(update=stepping)), {"engine.demand_kW": 8545}) as running:
        for minute in range(1440):
            if minute in (5, 600):
                running.set({"engine.demand_kW": 10016 if minute == 5 else 7000})
            running.advance(60)
            rows.append(list(running.read([MARGIN, *DUTIES]).values()))
        return np.array(rows), running.master.steps


def coupling() -> None:
    whole, _ = day_with_load_steps(units={})
    for stepping in ({}, *({"tolerance": None, "step_s": step} for step in (60, 10, 2))):
        rows, steps = day_with_load_steps(**stepping)
        duties, margin = np.abs(rows / whole - 1)[:, 1:].max(), np.abs(rows - whole)[:, 0].max()
        print(f"{stepping or 'default'}: {steps} steps, duties {duties:.2%}, margin {margin:.2f} K")


def margin_error(weather_file: Path | None) -> None:
    weather, tags, errors = weather_or_generated(weather_file), CONNECTOR.tags, []
    sensors, machine = [tag.signal for tag in tags.values()], machine_plan(PLAN.own_model)
    for seed in range(8):
        begin = weather.times[0] + seed * 45 * 86400
        with (
            closing(SimulatedSet(finer(PLAN), weather, sensors, begin, seed)) as plant,
            closing(Estimator(PLAN, machine, list(tags), {})) as estimator,
        ):
            for _ in range(1440):
                plant.advance(60)
                readings = {
                    name: Value(min(value, tags[name].signal.declared.maximum))
                    for name, value in plant.readings.items()
                }
                margin = estimator.update(Sample("1", plant.time, readings)).values[MARGIN].value
                errors.append(np.nan if margin is None else margin - plant.truth[MARGIN])
    print(f"Margin less the truth: mean {np.mean(errors):+.2f} K, RMS {np.sqrt(np.mean(np.square(errors))):.2f} K,")
    print(f"from {min(errors):+.2f} to {max(errors):+.2f} K")


if __name__ == "__main__":
    coupling()
    margin_error(Path(sys.argv[1]) if sys.argv[1:] else None)
