"""What the OPC UA link alone costs, and how soon a change shows: every moving tag at 1 Hz, encrypted, from node-opcua.

Run: python -m benchmarks.opcua_link [--sets 24 240] [--seconds 30] [--scan 1]
The peer is asyncua's own subscription to the same nodes, with a handler that only counts.
"""

import argparse
import logging
import os
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from asyncua import Client, ua

from tests.connectors.peers import (
    Background,
    Following,
    NodePlant,
    connector_for,
    files_of,
    identity,
    plant_nodes,
    trust,
)
from tests.helpers import eventually

USER = ("twin", "for this benchmark")


def core_share(seconds: float) -> float:
    begin, used = time.monotonic(), time.process_time()
    time.sleep(seconds)
    return (time.process_time() - used) / (time.monotonic() - begin)


def delays(twin: Following, sets: list[str], seconds: float) -> list[float]:
    """From the source time of each change of one tag in each set until `newest` has it."""
    found, seen, end = [], {}, time.monotonic() + seconds
    while time.monotonic() < end:
        for set_id in sets:
            source = twin.link.newest(set_id)["chiller.chilled_water_out_C"].source_time
            if seen.setdefault(set_id, source) != source:
                seen[set_id] = source
                found.append(time.time() - source)
        time.sleep(0.02)
    return found


def peer_share(port: int, own: Path, nodes: list[dict], seconds: float) -> float:
    class Counter:
        count = 0

        def datachange_notification(self, *_: object) -> None:
            self.count += 1

    async def subscribe() -> Client:
        client = Client(f"opc.tcp://127.0.0.1:{port}", timeout=60, watchdog_intervall=60)
        client.application_uri = "urn:127.0.0.1:plant-twin"
        client.set_user(USER[0])
        client.set_password(USER[1])
        await client.set_security_string(
            f"Aes256Sha256RsaPss,SignAndEncrypt,{own}/certificate.der,{own}/private-key.pem"
        )
        await client.connect()
        index = len(await client.get_namespace_array()) - 1
        subscription = await client.create_subscription(100, counter)
        for first in range(0, len(nodes), 500):
            batch = [client.get_node(ua.NodeId(node["id"], index)) for node in nodes[first : first + 500]]
            await subscription.subscribe_data_change(batch, queuesize=100, sampling_interval=100)
        return client

    counter = Counter()
    with Background() as background:
        client = background.run(subscribe())
        eventually(lambda: counter.count > 2 * len(nodes))
        share = core_share(seconds)
        background.run(client.disconnect())
    return share


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", type=int, nargs="+", default=[24, 240])
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--scan", type=float, default=1, help="seconds between changes, if the server cannot do 1 Hz")
    given = parser.parse_args()
    logging.getLogger("asyncua").setLevel(logging.CRITICAL)
    os.environ["PLANT_PASSWORD"] = USER[1]
    login = {"security": "sign-and-encrypt", "user": USER[0], "password": {"env": "PLANT_PASSWORD"}}
    for sets in given.sets:
        with tempfile.TemporaryDirectory() as folder, NodePlant(Path(folder)) as plant:
            own, nodes = identity(Path(folder) / "own"), plant_nodes(sets)
            plant.start(nodes, history=False, limit=1000, scan_s=given.scan, user=USER)
            trust(own, plant.identity)
            plant.ask("trust", certificate=str(own / "certificate.der"))
            connector = connector_for(plant.port, sets, period=10, clock=None, **login, **files_of(own))
            memory, begin = psutil.Process().memory_info().rss, time.monotonic()
            with Following(connector) as twin:
                twin.next_sample()
                start, readings = time.monotonic() - begin, twin.link.readings
                share = core_share(given.seconds)
                rate = (twin.link.readings - readings) / given.seconds
                assert twin.link.connected, twin.link.problem
                late = np.percentile(delays(twin, connector.file.sets[:: sets // 24 or 1], given.seconds), [50, 99])
                grown = (psutil.Process().memory_info().rss - memory) / 1e6
                assert (twin.link.connections, twin.link.missing) == (1, [])
            peer = peer_share(plant.port, own, nodes, given.seconds)
        print(
            f"{sets} sets, {rate:.0f} readings/s: {share:.3f} of a core ({share / peer:.2f} times the peer), "
            f"{grown:.0f} MB, first sample after {start:.1f} s, delay {late[0]:.2f} s (median), {late[1]:.2f} s (99 %)",
            flush=True,
        )


if __name__ == "__main__":
    main()
