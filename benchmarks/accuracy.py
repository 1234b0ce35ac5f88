"""Prints the figures of docs/accuracy.md that compare the product with itself.

Run: python benchmarks/accuracy.py
"""

from dataclasses import replace

import numpy as np

from twin.connectors.connector_file import load_connector
from twin.estimation.results import MARGIN
from twin.fmi.cosimulation import CoSimulation
from twin.maths import Vector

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


if __name__ == "__main__":
    coupling()
