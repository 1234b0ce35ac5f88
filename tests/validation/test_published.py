"""Every case of `twin validate`."""

from dataclasses import replace

import pytest

from tests.helpers import ROOT
from twin.validation.checks import Check
from twin.validation.sources import cells, sources

CASES = {f"{source.key}: {case.title}": case for source in sources() for case in source.cases}


@pytest.mark.parametrize("title", CASES)
def test_the_case_meets_its_tolerances(title):
    checks = list(CASES[title].run())
    assert checks
    assert [cells(check) for check in checks if not check.passed] == []
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    stale = [
        check.name for check in checks if f"| {' | '.join(cells(check)[:2])} |" not in page or check.reason not in page
    ]
    assert not stale, "run: twin validate --markdown docs/validation.md"


def test_a_check_can_fail_in_each_way():
    check = Check("x", 10, 12, 1)
    assert [check.passed, replace(check, side="at most").passed, replace(check, side="at least").passed] == [
        False,
        False,
        True,
    ]
    assert [check.deviating(physical, "why").passed for physical in (10, 12.5)] == [False, True]
