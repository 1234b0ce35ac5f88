import httpx
import pytest

from tests.helpers import eventually
from tests.service.rig import running


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    data = tmp_path_factory.mktemp("demo")
    with (
        running("demo", "--speed", 120, "--port", 0, "--sets", 2, "--data", data, "--opcua-port", 0) as (
            process,
            address,
        ),
        httpx.Client(base_url=address) as api,
    ):
        eventually(lambda: api.get("/healthz").json()["samples"] > 40)
        api.data, api.opcua = data, process.stdout.readline().split()[-1]
        yield api
