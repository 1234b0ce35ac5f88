"""An optimum as a model file that the other commands run."""

import math
from pathlib import Path

from twin.studies.search import Optimum
from twin.systems.layers import Variant
from twin.systems.model import load_variant
from twin.systems.rewriting import rewritten


def design_text(optimum: Optimum, target: Path) -> str:
    """The model as it is without the objective, in the chosen structure, with all that the study changed in it."""
    study, point = optimum.model, optimum.best.points[0]
    model = load_variant(study.path, Variant(study.variant.as_published, None, optimum.trial.choices))
    only_for_it = {name for name, value in study.file.values.items() if value != model.file.values.get(name)}
    left_out = {*only_for_it, *optimum.hours[0].values} - {*optimum.best.sizes, *optimum.fixed}
    changes = {
        signal.name: (point[signal.name], "scaled or set" if signal.name in optimum.fixed else "optimised")
        for signal in model.dae.knowns
        if signal.name in point.keys() - left_out
        and not math.isclose(point[signal.name], model.values.get(signal.name, signal.default or 0.0), abs_tol=1e-9)
    }
    head = f"# Sized by `twin optimise` for the objective {study.variant.objective!r}."
    return f"{head} Older comments describe the model that it began with.\n{rewritten(model, changes, target)}"
