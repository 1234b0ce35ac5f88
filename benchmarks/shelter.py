"""The figures of docs/fuel-cell-shelter.md that no single command gives: crystallization, and the absorber's mesh.

Run: python benchmarks/shelter.py
"""

from functools import partial
from itertools import pairwise

from scipy.optimize import brentq

import twin

AIR, COOLANT, COOLING = "ambient.temperature_C", "coolant.inlet_C", "chiller.cooling_kW"
MARGIN, TRIP = "chiller.crystallization_margin_K", "chiller.trip_margin_K"
MODEL = twin.load("fuel-cell-shelter")
MACHINES = {"single": {}, "tubes": {"exchangers": "tubes"}, "double": {"effect": "double"}}


def rated(machine, air, coolant=150):
    return MODEL.solve({**machine, AIR: air, COOLANT: coolant}, rate=True)


def at_full_duty(machine, air):
    """With the coolant as hot as 3 kW needs."""
    coolant = brentq(lambda at: rated(machine, air, at)[COOLING] - 3, 140, 195, xtol=0.01)
    return rated(machine, air, coolant)


def onset(point, margin, airs):
    """Where that margin passes zero. It need not be monotonic, so the whole range is scanned."""
    margins = {air: point(air)[margin] for air in airs}
    roots = [
        brentq(lambda at: point(at)[margin], low, high, xtol=0.02)
        for low, high in pairwise(airs)
        if margins[low] * margins[high] < 0
    ]
    least = min(margins, key=margins.get)
    found = ", ".join(f"{air:.1f} °C with coolant at {point(air)[COOLANT]:.0f} °C" for air in roots) or "nowhere"
    return f"zero: {found}; least {margins[least]:.1f} K at {least} °C; greatest {max(margins.values()):.1f} K"


def crystallization():
    for name, machine in MACHINES.items():
        print(f"{name}, running:", onset(partial(rated, machine), MARGIN, range(5, 51, 5)))
        print(f"{name}, stopped undiluted:", onset(partial(rated, machine), TRIP, range(5, 51, 5)))
        print(f"{name}, held at 3 kW:", onset(partial(at_full_duty, machine), MARGIN, range(35, 44, 4)))


def mesh():
    for cells in (5, 10, 20, 35):
        points = (
            twin.load("fuel-cell-shelter", as_published=published).solve({"part": "absorber", "absorber_cells": cells})
            for published in (True, False)
        )
        print(f"{cells} cells, as published and corrected:", *(f"{p['absorber.fraction_pct']:.3f}" for p in points))


if __name__ == "__main__":
    crystallization()
    mesh()
