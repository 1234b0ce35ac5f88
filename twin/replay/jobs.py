"""A case and its conditions as a job for another process."""

from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

from twin.connectors.table import block_writer
from twin.replay import run
from twin.replay.case import Case
from twin.replay.conditions import Conditions
from twin.replay.pool import Progress


@dataclass(frozen=True)
class Replay:
    case: Case
    conditions: Conditions
    backend: str = "fmpy"
    output: Path | None = None

    def __call__(self, progress: Progress) -> run.Outcome:
        with block_writer(self.output) if self.output else nullcontext() as record:
            return run.replay(self.case, self.conditions, self.backend, record, progress)
