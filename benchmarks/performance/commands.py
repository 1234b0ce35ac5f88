"""How long a command takes from start to end, when it has run before."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from timing import ROUNDS, Row, duration

TARGETS = {"--help": 0.3, "solve linhares": 1.5}


def _seconds(arguments: str, environment: dict[str, str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [Path(sys.executable).with_name("twin"), *arguments.split()]
    subprocess.run(command, env=environment, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as bytecode:  # which an installation has, whatever this shell says
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": bytecode}
        for arguments, target in TARGETS.items():
            _seconds(arguments, environment)
            seconds = median(_seconds(arguments, environment) for _ in range(ROUNDS))
            yield Row(f"`twin {arguments}`, repeated", duration(seconds), "", "", f"{target:g} s", seconds <= target)
