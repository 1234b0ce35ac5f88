"""Times the link's recovery, from the end of a fault's cause to the next live sample, with the shipped settings.

Run: python -m benchmarks.opcua_faults [--repeats 5]
The server is node-opcua with 24 sets, encrypted. Each fault lasts a seeded random time, up to the longest back-off.
"""

import argparse
import logging
import os
import random
import shutil
import tempfile
import time
from pathlib import Path

from tests.connectors.peers import Following, NodePlant, Relay, connector_for, files_of, identity, plant_nodes, trust
from tests.helpers import eventually

USER = ("twin", "for this benchmark")
SETS = 24


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats, chance = parser.parse_args().repeats, random.Random(0)
    logging.disable()
    os.environ["PLANT_PASSWORD"] = USER[1]
    login = {"security": "sign-and-encrypt", "user": USER[0], "password": {"env": "PLANT_PASSWORD"}}
    with tempfile.TemporaryDirectory() as name, NodePlant(folder := Path(name)) as plant, Relay(plant.port) as relay:
        own, expired, nodes = identity(folder / "own"), identity(folder / "expired", days=0), plant_nodes(SETS)

        def start(**changes: object) -> None:
            plant.start(nodes, limit=200, scan_s=1, user=USER, **changes)

        def silence(on: bool) -> None:
            relay.silent = on

        def distrust() -> None:
            shutil.move(own / "trusted/plant.der", folder / "plant.der")
            start()

        faults = {
            "server restart": (plant.stop, start),
            "renumbered namespaces": (plant.stop, lambda: start(other_namespaces=chance.randint(1, 9))),
            "silent link": (lambda: silence(True), lambda: silence(False)),
            "expired certificate": (lambda: start(own=expired), start),
            "untrusted certificate": (distrust, lambda: trust(own, plant.identity)),
        }
        start()
        trust(own, plant.identity)
        trust(own, expired)
        plant.ask("trust", certificate=str(own / "certificate.der"))
        with Following(connector_for(relay.port, SETS, period=10, clock=None, **login, **files_of(own))) as twin:
            twin.next_sample()
            for fault, (begin, end) in faults.items():
                times = []
                for _ in range(repeats):
                    begin()
                    eventually(lambda: twin.link.problem)
                    time.sleep(chance.uniform(1, 12))
                    assert not twin.link.connected
                    end()
                    ended = time.time()
                    twin.next_sample(lambda sample, ended=ended: sample.time > ended - 1 and sample.set_id == str(SETS))
                    times.append(time.time() - ended)
                print(f"{fault}: live again after {min(times):.1f} to {max(times):.1f} s", flush=True)
        stamps = [(sample.set_id, sample.time) for sample in twin.samples + twin.late]
        print(f"{len(stamps)} samples, {len(stamps) - len(set(stamps))} doubled, {twin.link.filled} from history")


if __name__ == "__main__":
    main()
