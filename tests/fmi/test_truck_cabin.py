import json

import pytest

from tests.fmi import test_export
from tests.helpers import twin_command


@test_export.versions
def test_its_fmu_is_valid_and_runs_without_twin(export, version, tmp_path):
    test_export.test_every_fmu_is_valid_and_runs_without_twin(export, "truck-cabin", version, False, tmp_path)


def test_the_drive_cycle_is_replayed():
    done = twin_command("replay", "truck-cabin", "--hours", 1, "--scenario", "drive-cycle", "--json")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert result["totals"]["chiller.cooling_kW.mean"] == pytest.approx(4)
    assert 3 < result["scenarios"]["drive-cycle"]["totals"]["chiller.cooling_kW.mean"] < 3.9
