"""The design studies against SciPy's differential evolution, in CPU seconds from a warm cache. For docs/design.md.

python -m benchmarks.studies race [--objective NAME] [--patience 50]
python -m benchmarks.studies seeds [--objective NAME]
"""

import argparse
import contextlib
import time

import numpy as np
from scipy.optimize import differential_evolution

from twin.errors import SolveError
from twin.studies.search import optimise
from twin.systems.layers import Variant
from twin.systems.model import load_variant

HOPELESS = 1e4


class Enough(Exception):
    pass


def ours(objective: str, values: dict[str, str], seed: int = 0) -> tuple[float, float, str]:
    began = time.process_time()
    found = optimise("superstructure", objective, values, as_published=True, seed=seed)
    return found.objective, time.process_time() - began, str(found.model.file.structure["machine"])


def evolve(objective: str, machine: str, goal: float, most_seconds: float) -> str:
    """Over the thesis's variables, each trial sized by the same solver. Parts may dwindle, as they do in the thesis."""
    model = load_variant("superstructure", Variant(True, objective, {"machine": machine}))
    file, dae = model.file, model.dae
    spans = {name: span for name, span in file.vary.items() if name not in file.specification.size}
    name, sign = (file.minimise, 1) if file.minimise else (file.maximise, -1)
    limits, start = model.limits(model.values), dae.vector(model.steady({}))
    began, best, trials, sized = time.process_time(), HOPELESS, 0, 0

    def cost(x: np.ndarray) -> float:
        nonlocal best, trials, sized
        if best <= sign * goal + 0.01 * abs(goal) or time.process_time() - began > most_seconds:
            raise Enough
        trials, values = trials + 1, dict(zip(spans, x.tolist(), strict=True))
        p = model.parameters({key: value for key, value in values.items() if key in dae.known_index})
        try:
            point = dae.named(*model.sizer.solve(p, file.specification.given | values, start, least_stride=0.05))
        except SolveError:
            return HOPELESS
        sized += 1
        beyond = sum(max(low - point[key], point[key] - high, 0) for key, (low, high) in limits.items())
        best = best if beyond else min(best, sign * point[name])
        return sign * point[name] + 100 * beyond

    with contextlib.suppress(Enough):
        differential_evolution(cost, [(span.min, span.max) for span in spans.values()], tol=0, polish=False, rng=0)
    seconds = time.process_time() - began
    reached = "within 1 %" if best <= sign * goal + 0.01 * abs(goal) else "NOT within 1 %"
    return f"{sign * best:.2f}, {reached} after {seconds:.1f} s; {len(spans)} variables, {trials} trials, {sized} sized"


def race(objective: str, patience: float) -> None:
    ours(objective, {})  # fills the cache
    value, seconds, machine = ours(objective, {})
    _, alone, _ = ours(objective, {"machine": machine})
    print(f"{objective}: {value:.2f} in {seconds:.1f} s over all structures, {alone:.2f} s for {machine}", flush=True)
    print(f"  evolution, told that machine: {evolve(objective, machine, value, patience * seconds)}", flush=True)
    print(
        f"  evolution, whole superstructure: {evolve(objective, 'double-lift', value, patience * seconds)}", flush=True
    )


def seeds(objective: str) -> None:
    found = np.array([ours(objective, {}, seed)[:2] for seed in range(10)])
    values, seconds = found.T
    print(
        f"{objective}: {min(values):.5f} to {max(values):.5f}; {np.median(seconds):.1f} s, {max(seconds):.1f} at most"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("race", "seeds"))
    parser.add_argument("--objective", action="append", choices=("specific-cost", "profit"))
    parser.add_argument("--patience", type=float, default=50, help="The peer is stopped at this many times our time.")
    arguments = parser.parse_args()
    for each in arguments.objective or ("specific-cost", "profit"):
        race(each, arguments.patience) if arguments.what == "race" else seeds(each)
