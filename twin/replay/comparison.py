"""Runs the baseline and its scenarios side by side."""

import contextlib
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from twin.connectors.table import table_writer
from twin.errors import TwinError
from twin.replay import pool, totals
from twin.replay.case import BASELINE, Case
from twin.replay.jobs import Replay
from twin.replay.question import Question
from twin.replay.run import Outcome
from twin.units import HOUR

_BRIEF = 7 * 24 * HOUR
"""Runs shorter than this end before another process has started."""


@dataclass(frozen=True)
class Answer:
    case: Case
    outcome: Outcome
    baseline: Outcome

    @property
    def difference(self) -> dict[str, float]:
        return totals.difference(self.outcome.totals, self.baseline.totals)

    @property
    def crossover(self) -> float | None:
        return totals.crossover(self.outcome.totals, self.baseline.totals)

    @property
    def verdict(self) -> str:
        if self.crossover is None:
            return ""
        side = "below" if self.difference[totals.FUEL] > 0 else "above"
        return f"It earns more than the baseline at fuel prices {side} {self.crossover:.3g} US$/kg."


@dataclass(frozen=True)
class Comparison:
    question: Question
    answers: list[Answer]
    """The baseline's, then those of the scenarios that ran through."""
    failures: dict[str, TwinError]

    @property
    def warnings(self) -> list[str]:
        several = len(self.question.cases) > 1
        return self.question.conditions.notes + [
            f"{answer.case.name}: {text}" if several else text
            for answer in self.answers
            for text in answer.outcome.warnings
        ]


def output_path(output: Path, name: str) -> Path:
    return output if name == BASELINE else output.with_name(f"{output.stem}.{name}{output.suffix}")


def compare(question: Question, output: Path | None, workers: int, progress: pool.Progress) -> Comparison:
    """No table appears before every case has ended. A failed scenario has none, and a failed baseline is an error."""
    cases, conditions = question.cases, question.conditions
    with _scratch(output) as folder:
        drafts = [folder and output and folder / output_path(output, case.name).name for case in cases]
        jobs = [Replay(case, conditions, question.backend, draft) for case, draft in zip(cases, drafts, strict=True)]
        results = {}
        with closing(pool.run_all(jobs, 1 if conditions.seconds < _BRIEF else workers, None, progress)) as ending:
            for index, result in ending:
                if index == 0 and isinstance(result, TwinError):
                    raise result
                results[index] = result
        for draft in drafts:
            if draft and draft.exists():
                draft.replace(draft.parent.parent / draft.name)
    outcomes = {index: found for index, found in sorted(results.items()) if isinstance(found, Outcome)}
    answers = [Answer(cases[index], found, outcomes[0]) for index, found in outcomes.items()]
    failures = {cases[index].name: found for index, found in sorted(results.items()) if isinstance(found, TwinError)}
    return Comparison(question, answers, failures)


def check_table(path: Path) -> None:
    """Call before long work, so that a bad name or folder does not waste it."""
    with contextlib.suppress(_Tried), table_writer(path):
        raise _Tried


class _Tried(Exception):
    """Leaves a table before it is put in place."""


@contextmanager
def _scratch(output: Path | None) -> Iterator[Path | None]:
    """Beside the output and this process's to remove, since a worker that is stopped removes nothing."""
    if output is None:
        yield None
        return
    with tempfile.TemporaryDirectory(dir=output.parent) as folder:
        yield Path(folder)
