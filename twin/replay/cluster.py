"""Connects to a Dask cluster, which is optional."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from twin import cache
from twin.errors import InputError

_CONNECTING = 10.0  # s


@contextmanager
def connected(address: str) -> Iterator[tuple[Executor, int]]:
    """With the number of its workers."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with: pip install 'plant-twin[dask]'") from None
    try:
        client = distributed.Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECTING)
        except TimeoutError:
            raise InputError(f"The Dask scheduler at {address} has no worker. Start one with `dask worker`.") from None
        ours = cache.package_version()
        try:
            versions = client.run(cache.package_version)
        except Exception as error:  # whatever unpickling raised there
            raise InputError(f"The workers of {address} need plant-twin installed: {error}") from None
        if others := [worker for worker, version in versions.items() if version != ours]:
            raise InputError(f"The Dask worker {others[0]} has another version of plant-twin. Install the same.")
        yield client.get_executor(pure=False), len(versions)
