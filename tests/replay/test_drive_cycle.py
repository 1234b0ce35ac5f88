import json

import pytest

from tests.helpers import twin_command


def test_the_drive_cycle_is_replayed():
    done = twin_command("replay", "truck-cabin", "--hours", 1, "--scenario", "drive-cycle", "--json")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert result["totals"]["chiller.cooling_kW.mean"] == pytest.approx(4)
    assert 3 < result["scenarios"]["drive-cycle"]["totals"]["chiller.cooling_kW.mean"] < 3.9
