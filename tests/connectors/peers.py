"""What the OPC UA tests and benchmarks talk to. All of it listens on loopback, on ports of its own."""

import asyncio
import contextlib
import functools
import json
import socket
import subprocess
import threading
from dataclasses import replace
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import serialization

from tests.helpers import edited, eventually, system_program
from twin.connectors import certificates
from twin.connectors.connector_file import load_connector
from twin.connectors.opcua import Link
from twin.connectors.opcua_settings import Server

NODE = Path(__file__).parent / "node"
_UNIT_CODES = {"°C": "CEL", "%": "P1", "hPa": "MBR", "kW": "KWT", "kg/h": "E93", "bar": "BAR", "t/h": "E18"}


@functools.cache
def shipped():
    return load_connector("linhares")


def connector_for(port, sets=1, period=0.2, **server):
    """The shipped connector, on that port."""
    given = {**shipped().file.opcua.model_dump(), "endpoint": f"opc.tcp://127.0.0.1:{port}", **server}
    changes = {"opcua": Server(**given), "sets": [str(n + 1) for n in range(sets)], "sample_period_s": period}
    return replace(shipped(), file=shipped().file.model_copy(update=changes))


def connector_file_for(port, folder, *changes):
    return edited("connectors/linhares.toml", folder, (":4840", f":{port}"), *changes)


@functools.cache
def design_point():
    return shipped().plan.own_model.solve()


def plant_nodes(sets=1):
    """A node for each point of the shipped file. Those that are measured move; the others stay."""
    nodes = []
    for point in connector_for(1, sets).points()[0]:
        tag, name = point.tag, point.tag.signal.name
        raw = (design_point()[name] - tag.offset) / tag.factor
        nodes.append(
            {
                "id": point.node.removeprefix("s="),
                "value": bool(raw) if tag.signal.declared.switch else raw,
                "unit": _UNIT_CODES.get(tag.entry.unit or tag.signal.unit.label),
                "moves": not tag.signal.declared.switch and "setpoint" not in name,
            }
        )
    return nodes


def moving(name, time, scan_s):
    """What server.js gives that signal in the scan at that time."""
    return design_point()[name] * (1 + round(time / scan_s) % 1000 * 1e-6)


def identity(folder, days=365):
    """A certificate and key as `twin opcua-certificate` makes them, with a copy in PEM for node-opcua."""
    made = certificates.make(folder, ["127.0.0.1"], days)
    (folder / "certificate.pem").write_bytes(made.public_bytes(serialization.Encoding.PEM))
    return folder


def files_of(folder):
    names = {"certificate": "certificate.der", "private_key": "private-key.pem", "trusted": "trusted"}
    return {key: str(folder / name) for key, name in names.items()}


def pem_files(folder):
    return {"certificate": str(folder / "certificate.pem"), "key": str(folder / "private-key.pem")}


def trust(folder, peer):
    (folder / "trusted" / f"{peer.name}.der").write_bytes((peer / "certificate.der").read_bytes())


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class NodeScript(contextlib.AbstractContextManager):
    def __init__(self, name):
        node, pipe = system_program("node"), subprocess.PIPE
        if not (NODE / "node_modules").is_dir():
            pytest.skip("node-opcua is not installed: run npm ci in tests/connectors/node")
        self.process = subprocess.Popen([node, NODE / name], stdin=pipe, stdout=pipe, text=True)

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()

    def ask(self, command, **options):
        print(json.dumps({"command": command, **options}), file=self.process.stdin, flush=True)
        return json.loads(next(line for line in self.process.stdout if line.startswith("answer "))[7:])


class NodePlant(NodeScript):
    """With `user`, a name and a password, it takes only secure sessions."""

    def __init__(self, folder):
        super().__init__("server.js")
        self.folder, self.port, self.running = folder, free_port(), False
        self.identity = identity(folder / "plant")

    def start(self, nodes, own=None, other_namespaces=0, history=True, limit=7, scan_s=0.2, user=None):
        self.stop()
        self.ask(
            "start",
            port=self.port,
            folder=str(self.folder),
            identity=pem_files(own or self.identity),
            nodes=nodes,
            otherNamespaces=other_namespaces,
            history=history,
            limit=limit,
            scanMs=round(1000 * scan_s),
            user=user,
        )
        self.running = True
        return self

    def stop(self):
        if self.running:
            self.ask("stop")
        self.running = False

    def write(self, node, value, time, status="Good"):
        self.ask("write", id=node, value=value, time=time, status=status)


class Background(contextlib.AbstractContextManager):
    """An event loop in a thread of its own."""

    def __init__(self):
        self.loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self._thread.start()

    def run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self.loop).result(120)

    def __exit__(self, *_):
        async def end():
            tasks = asyncio.all_tasks() - {asyncio.current_task()}
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)

        self.run(end())
        self.loop.call_soon_threadsafe(self.loop.stop)
        self._thread.join()
        self.loop.close()


class Relay(Background):
    """A network between a client and a server. While `silent`, it loses all that it gets, and closes nothing."""

    def __init__(self, target):
        super().__init__()
        self._target, self.silent, self.carried = target, False, bytearray()
        self._listener = self.run(asyncio.start_server(self._connect, "127.0.0.1", 0))
        self.port = self._listener.sockets[0].getsockname()[1]

    def __exit__(self, *_):
        self.loop.call_soon_threadsafe(self._listener.close)
        super().__exit__()

    async def _connect(self, reader, writer):
        lost = False

        async def carry(source, sink):
            nonlocal lost
            with contextlib.closing(sink):
                while data := await source.read(65536):
                    if not (lost := lost or self.silent):
                        self.carried += data
                        sink.write(data)

        with contextlib.closing(writer), contextlib.suppress(OSError, asyncio.CancelledError):
            back, forth = await asyncio.open_connection("127.0.0.1", self._target)
            await asyncio.gather(carry(reader, forth), carry(back, writer))


class Following(Background):
    """A running link, and all that it has delivered."""

    def __init__(self, connector, since=None):
        super().__init__()
        self.samples, self.late = [], []
        self.link = Link(connector, self.samples.append, since, self.late.append)
        asyncio.run_coroutine_threadsafe(self.link.run(), self.loop)

    def next_sample(self, where=lambda sample: True):
        count = len(self.samples)
        try:
            return eventually(lambda: next(filter(where, self.samples[count:]), None), 60)
        except AssertionError as error:
            raise AssertionError(f"no such sample came; the link says: {self.link.problem}") from error

    def problem(self, words):
        return eventually(lambda: words in (problem := self.link.problem or "") and problem, 60)
