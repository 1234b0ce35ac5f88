"""What a user meets in a terminal: completion, the list of commands, the version, and progress."""

import contextlib
import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import twin
from twin.cli import app


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("opt", "optimise"),
        ("solve linh", "linhares"),
        ("solve store --as-p", "--as-published"),
        ("solve store --set store.fl", "store.flow_kg_s"),
        ("solve absent --set store.fl", ""),
        ("optimise chiller-50kw --objective an", "annual-cost"),
        ("replay linhares --scenario tr", "trip"),
        ("demo --fault pow", "power-loss"),
    ],
)
def test_completion(typed, offered):
    asked = {"_TWIN_COMPLETE": "complete_bash", "COMP_WORDS": f"twin {typed}", "COMP_CWORD": str(len(typed.split()))}
    assert CliRunner().invoke(app, env=asked, prog_name="twin").stdout.strip() == offered


def test_the_list_of_commands_is_not_cut_short():
    assert "...\n" not in CliRunner().invoke(app, ["-h"]).stdout.partition("Commands:")[2]


def test_the_version():
    assert CliRunner().invoke(app, ["--version"]).stdout == f"plant-twin {twin.__version__}\n"


def test_a_terminal_shows_progress_and_the_json_stays_clean():
    screen, terminal = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "twin", "solve", "store", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as run:
        os.close(terminal)
        shown = b""
        with contextlib.suppress(OSError), open(screen, "rb", buffering=0) as reading:  # which ends in an error
            while piece := reading.read(4096):
                shown += piece
        assert run.stdout.read().startswith(b'{"values"')
    assert b"Loading the model" in shown
