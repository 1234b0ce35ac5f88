from tests.fmi import test_export


@test_export.versions
def test_its_fmu_is_valid_and_runs_without_twin(export, version, tmp_path):
    """The dynamic form only, since each form is slow to compile."""
    test_export.test_every_fmu_is_valid_and_runs_without_twin(export, "turbo-compression", version, False, tmp_path)
