"""Jobs in other processes."""

import os

import psutil

from twin import SolveError
from twin.replay.pool import run_all


def succeed(progress):
    return os.getpid()


def fail(progress):
    raise SolveError("No solution.")


def crash(progress):
    os._exit(3)


def test_a_failure_or_a_crash_loses_only_its_own_job_and_no_process_stays():
    shares = []
    results = dict(run_all([succeed, crash, fail, succeed, succeed], 2, None, shares.append))
    assert "ended abruptly" in str(results[1])
    assert str(results[2]) == "No solution."
    workers = {results[index] for index in (0, 3, 4)}
    assert os.getpid() not in workers
    assert not any(map(psutil.pid_exists, workers))
    assert shares[-1] == 5
