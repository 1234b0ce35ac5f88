import os
import signal

import pytest
from threadpoolctl import threadpool_limits

import twin
from twin.fmi.plan import load_plan

# A job in the background inherits an ignored Ctrl-C, and would hand that on to the commands that the tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

# Two tests run at a time, and the idle threads of linear algebra would spin on the other's core.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
threadpool_limits(1)


@pytest.fixture(scope="session")
def linhares():
    return twin.load("linhares")


@pytest.fixture(scope="session")
def plan():
    return load_plan("linhares")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """In CI a skip is a failure, since it means a missing package. PyFMI alone may be absent: it needs conda."""
    report = yield
    if (
        report.skipped
        and os.environ.get("CI")
        and not any(word in str(report.longrepr) for word in ("pyfmi", "../shared"))
    ):
        report.outcome = "failed"
    return report
