"""Writes the fitted model."""

from pathlib import Path

from twin.calibration.calibrate import Calibration
from twin.systems.model import Model
from twin.systems.rewriting import rewritten


def fitted_text(model: Model, result: Calibration, target: Path, source: str) -> str:
    given = {signal.name for signal in result.data.inputs}
    changes = {
        name: (value, "as in the data" if name in given else "scaled or set")
        for name, value in result.conditions.items()
        if value != model.values.get(name, model.dae.known(name).default)
    }
    for name, item in result.parameters.items():
        low, high = item.interval_95
        remark = (
            f"fitted, 95 % from {float(f'{low:.4g}'):g} to {float(f'{high:.4g}'):g}"
            if item.identified
            else "fitted, but not identified"
        )
        changes[name] = item.value, remark
    label = "".join(letter if letter.isprintable() else " " for letter in source)
    head = f"# Calibrated to {label} by `twin calibrate`. Older comments describe the model that it began with.\n"
    return head + rewritten(model, changes, target)
