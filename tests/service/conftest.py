import httpx
import pytest

from tests.helpers import eventually
from tests.service.rig import running


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    data = tmp_path_factory.mktemp("demo")
    with (
        running("demo", "--speed", 600, "--port", 0, "--sets", 2, "--data", data) as (_, address),
        httpx.Client(base_url=address) as api,
    ):
        eventually(lambda: api.get("/healthz").json()["samples"] > 60)
        api.data = data
        yield api
