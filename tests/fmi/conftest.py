import pytest

from twin.fmi.bundle import bundle
from twin.fmi.export import Options
from twin.fmi.plan import load_plan


@pytest.fixture(scope="session")
def export(tmp_path_factory):
    """Exports a model once for each set of options, and gives the folder."""
    folders = {}

    def exported(model, ssp=False, **options):
        key = model, ssp, Options(**options)
        if key not in folders:
            folders[key] = tmp_path_factory.mktemp("export")
            bundle(load_plan(model), Options(**options), folders[key], ssp)
        return folders[key]

    return exported


@pytest.fixture(params=["fmpy", "pyfmi"])
def backend(request):
    if request.param == "pyfmi":
        pytest.importorskip("pyfmi", reason="pyfmi is not installed; it comes from conda-forge")
    return request.param
