"""Every case of `twin validate`."""

import pytest

from twin.validation.sources import cells, sources

CASES = {f"{source.key}: {case.title}": case for source in sources() for case in source.cases}


@pytest.mark.parametrize("title", CASES)
def test_the_case_meets_its_tolerances(title):
    checks = list(CASES[title].run())
    assert checks
    assert [cells(check) for check in checks if not check.passed] == []
