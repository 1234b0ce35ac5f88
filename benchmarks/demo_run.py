"""Times the demo's first margin on a first and a later start, and then lets it run.

Run: python benchmarks/demo_run.py [--weather FILE] [--days 7]
The peer for the start is a process that only imports the same libraries.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

import httpx

MARGIN = "chiller.crystallization_margin_K"
LIBRARIES = "import asyncua, casadi, fastapi, fmpy, scipy.optimize, uvicorn"


@contextmanager
def demo(arguments: list[str], cache: str) -> Iterator[tuple[httpx.Client, float]]:
    """A client of the running demo, and the seconds until it gave a margin."""
    begin = time.monotonic()
    command = [sys.executable, "-m", "twin", "demo", "--port", "0", "--speed", "600", *arguments]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | {"TWIN_CACHE": cache}
    ) as process:
        try:
            address = next(found[0] for line in process.stdout or () if (found := re.search(r"http://\S+", line)))
            with httpx.Client(base_url=address, timeout=60) as api:
                while api.get("api/sets/1").json()["signals"].get(MARGIN, {}).get("value") is None:
                    time.sleep(0.05)
                yield api, time.monotonic() - begin
        finally:
            process.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weather")
    parser.add_argument("--days", type=float, default=0)
    given = parser.parse_args()
    arguments = ["--weather", given.weather] if given.weather else []
    begin = time.monotonic()
    subprocess.run([sys.executable, "-c", LIBRARIES], check=True)
    peer = time.monotonic() - begin
    with tempfile.TemporaryDirectory() as cache:
        with demo(arguments, cache) as (_, seconds):
            print(f"First start: {seconds:.1f} s, {seconds / peer:.1f} times the imports", flush=True)
        with demo(arguments, cache) as (api, seconds):
            print(f"Later start: {seconds:.1f} s, {seconds / peer:.1f} times the imports", flush=True)

            def plant_time() -> float:
                return datetime.fromisoformat(api.get("api/sets/1").json()["time"]).timestamp()

            end = plant_time() + 86400 * given.days
            while plant_time() < end:
                time.sleep(1)
            margins = api.get("api/sets/1/history", params={"signal": MARGIN, "points": 100_000}).json()["value"]
            print(f"After {given.days:g} days: {api.get('healthz').json()}")
            print(f"{len(margins)} stored margins, of which {margins.count(None)} are unknown or gaps")


if __name__ == "__main__":
    main()
