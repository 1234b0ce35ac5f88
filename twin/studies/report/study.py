"""The sections on a design study: what was chosen, what holds it back, and what else was tried."""

import math
from collections.abc import Iterator

from twin.reports.page import Grid, Section, figure
from twin.studies.report.tables import amount, signals
from twin.studies.search import Optimum, Trial


def sections(found: Optimum) -> Iterator[Section]:
    model = found.model
    goal = model.dae.signal(model.file.minimise or model.file.maximise)
    best = f"{'Least' if model.file.minimise else 'Greatest'} {goal.name}: {amount(found.objective, goal.unit.label)}."
    yield Section("The optimum", f"{best} These were chosen for it.", signals(model, found.values, found.best.sizes))

    rows = []
    for limit in found.best.active:
        signal = model.dae.signal(limit.name)
        label = "K" if signal.unit.key == "C" else signal.unit.label
        size = abs(limit.value) if label != "K" else 10
        step = 10 ** math.floor(math.log10(size) - 1) if size > 100 else 0.01 if size <= 1 and not label else 1
        bound = f"{'at least' if limit.side == 'min' else 'at most'} {amount(limit.value, signal.unit.label)}"
        price = f"{amount(limit.price * step, goal.unit.label)} for {step:g} {label}".strip()
        rows.append([f"{limit.name}\n{signal.declared.description}", bound, price])
    text = "The price is what the objective gains as the limit is eased. It holds for a small change only."
    grid = Grid(("Signal", "Limit", "Price"), rows)
    yield Section("Active limits", text, grid) if rows else Section("Active limits", items=["None binds."])

    def cells(trial: Trial) -> list[str]:
        if trial.objective is None:
            return [trial.name, "no design keeps the limits", ""]
        behind = "chosen" if trial is found.trial else figure(trial.objective - found.objective, signed=True)
        return [trial.name, figure(trial.objective), behind]

    if len(found.trials) > 1:
        sign = 1 if model.file.minimise else -1
        ranked = sorted(
            found.trials, key=lambda t: (t is not found.trial, t.objective is None, sign * (t.objective or 0))
        )
        headings = ("Structure", f"Best found\n{goal.unit.label}", "Against the chosen")
        yield Section("Structures tried", grid=Grid(headings, list(map(cells, ranked))))
