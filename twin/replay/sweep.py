"""Runs the baseline and each scenario at many points. A case that has ended is kept in the cache, and so resumes."""

import contextlib
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from twin import cache
from twin.connectors.table import Cell, table_writer
from twin.errors import TwinError
from twin.replay import pool
from twin.replay.case import Case
from twin.replay.conditions import Conditions
from twin.replay.jobs import Replay
from twin.replay.question import Question
from twin.replay.totals import crossover, difference

PERCENTILES = (5, 50, 95)


@dataclass
class Row:
    scenario: str
    point: Mapping[str, float]
    totals: dict[str, float] = field(default_factory=dict)
    """With `NAME.difference` for a scenario: from the baseline at the same point."""
    warnings: list[str] = field(default_factory=list)
    error: str = ""


@dataclass(frozen=True)
class _Totals:
    """Sends back no more than a sweep keeps."""

    replay: Replay

    def __call__(self, progress: pool.Progress) -> dict[str, Any]:
        outcome = self.replay(progress)
        return {"totals": outcome.totals, "warnings": outcome.warnings}


class Sweep:
    def __init__(self, question: Question, points: Sequence[Mapping[str, float]]) -> None:
        self._question = question
        self.rows = [Row(case.name, point) for point in points for case in question.cases]
        common = cache.digest(cache.package_version(), question.backend, _conditions_key(question.conditions))
        keys = [_case_key(case) for case in question.cases]
        self._paths = [
            cache.place(common + key + repr(sorted(point.items())), ".case") for point in points for key in keys
        ]
        self._left = [index for index in range(len(self.rows)) if not self._recall(index)]
        self.resumed = len(self.rows) - len(self._left)

    def run(self, workers: int, scheduler: str | None, progress: pool.Progress) -> None:
        question, cases = self._question, self._question.cases
        jobs = [
            _Totals(
                Replay(cases[i % len(cases)].with_values(self.rows[i].point), question.conditions, question.backend)
            )
            for i in self._left
        ]
        results = pool.run_all(jobs, workers, scheduler, lambda done: progress(self.resumed + done), isolated=True)
        with contextlib.closing(results):
            for place, result in results:
                index = self._left[place]
                if isinstance(result, TwinError):
                    self.rows[index].error = str(result)
                else:
                    cache.write(self._paths[index], json.dumps(result).encode())
                    self.rows[index].totals, self.rows[index].warnings = result["totals"], result["warnings"]
        for index, row in enumerate(self.rows):
            if index % len(cases) and row.totals:
                baseline = self.rows[index - index % len(cases)].totals
                price = crossover(row.totals, baseline)
                row.totals |= {f"{name}.difference": value for name, value in difference(row.totals, baseline).items()}
                row.totals |= {} if price is None else {"crossover_fuel_USD_kg": price}

    def write(self, path: Path | None) -> None:
        empty: dict[str, Cell] = dict.fromkeys(name for row in self.rows for name in row.totals)
        with table_writer(path) as write:
            for row in self.rows:
                texts = {"warnings": " | ".join(row.warnings), "error": row.error}
                write(None, {"scenario": row.scenario, **row.point, **empty, **row.totals, **texts})

    def percentiles(self, crossed: Sequence[str]) -> list[dict[str, Any]]:
        """Over the samples that ran through, for each scenario and each point of the crossed names."""
        groups: dict[tuple[str, tuple[float, ...]], list[Row]] = defaultdict(list)
        for row in self.rows:
            if row.totals:
                groups[row.scenario, tuple(row.point[name] for name in crossed)].append(row)
        return [
            {
                "scenario": scenario,
                "point": dict(zip(crossed, levels, strict=True)),
                "samples": len(rows),
                "totals": {
                    name: np.percentile([row.totals[name] for row in rows], PERCENTILES).tolist()
                    for name in rows[0].totals
                    if all(name in row.totals for row in rows)
                },
            }
            for (scenario, levels), rows in groups.items()
        ]

    def _recall(self, index: int) -> bool:
        try:
            kept = json.loads(self._paths[index].read_bytes())
        except (OSError, ValueError):
            return False
        self.rows[index].totals, self.rows[index].warnings = kept["totals"], kept["warnings"]
        return True


def _conditions_key(conditions: Conditions) -> str:
    parts = (
        part
        for name, series in (conditions.series | conditions.health).items()
        for part in (name, series.times.tobytes(), series.values.tobytes())
    )
    return cache.digest(repr((conditions.begin, conditions.seconds, conditions.constants)), *parts)


def _case_key(case: Case) -> str:
    plan = case.plan
    foreign = (name for name in (plan.file.ssp, *(source.file for source in plan.file.units.values())) if name)
    layer = repr((case.name, case.values, case.factors, case.events, case.follow_advice, case.advice_every_h))
    return cache.digest(
        plan.build, layer, *case.replaced, *((plan.path.parent / name).read_bytes() for name in foreign)
    )
