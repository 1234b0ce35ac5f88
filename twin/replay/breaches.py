"""For how long a run was outside each limit or caution of its model, and when first."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from twin.replay.tally import Block
from twin.samples import iso
from twin.systems.model import Model


class Breaches:
    def __init__(self, model: Model, constants: Mapping[str, float]) -> None:
        self._model, self._constants = model, {**model.values, **constants}
        self._first: dict[str, str] = {}
        self._hours: dict[str, float] = {}

    def add(self, block: Block) -> None:
        model = self._model
        named: dict[str, Any] = {**self._constants, **block.after}
        limits = model.limits(named)
        for name in dict.fromkeys(name for name in model.watched if name in block.after):
            signal, values = model.dae.signal(name), block.after[name]
            outside = np.zeros(len(values), bool)
            if caution := signal.declared.caution:
                outside |= (values < caution.below) | (values > caution.above)
            if name in limits:
                (low, high), slack = limits[name], 1e-5 * signal.unit.nominal
                running = named.get(model.file.limits[name].while_running or "", math.inf) >= 1
                outside |= running & ((values < low - slack) | (values > high + slack))
            if outside.any():
                self._hours[name] = self._hours.get(name, 0.0) + block.hours[outside].sum()
                if name not in self._first:
                    self._describe(name, block, int(outside.argmax()))

    def warnings(self) -> list[str]:
        return [f"For {self._hours[name]:.4g} h, first at {text}" for name, text in self._first.items()]

    def _describe(self, name: str, block: Block, row: int) -> None:
        point = self._constants | {other: float(values[row]) for other, values in block.after.items()}
        for text in self._model.warnings(point):
            if text.startswith(f"{name} "):
                self._first[name] = f"{iso(block.times[row])}: {text}"
