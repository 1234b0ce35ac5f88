"""Debian's InfluxDB and VictoriaMetrics, and a mock, each on a free port of loopback."""

import contextlib
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx

from tests.connectors.peers import free_port
from tests.helpers import eventually, system_program

PASSWORD = "correct horse"


class Database:
    """A server that can be stopped and started again, with the same data and port."""

    def __init__(self, command, url):
        self._command, self.url = command, url

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        self._process = subprocess.Popen(self._command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        eventually(self._answers)

    def stop(self):
        self._process.kill()
        self._process.wait()

    def ask(self, query):
        answer = httpx.post(f"{self.url}/query", params={"db": "twin", "q": query}, auth=("twin", PASSWORD), timeout=60)
        (result,) = answer.json()["results"]
        assert "error" not in result, result
        return result.get("series")

    def _answers(self):
        assert self._process.poll() is None
        with contextlib.suppress(httpx.TransportError):
            return httpx.get(f"{self.url}/ping").is_success


@contextlib.contextmanager
def influxdb(folder):
    address, config = f"127.0.0.1:{free_port()}", folder / "influxd.conf"
    config.write_text(f"""
        reporting-enabled = false
        reporting-disabled = true
        bind-address = "127.0.0.1:{free_port()}"
        [meta]
        dir = "{folder}/meta"
        [data]
        dir = "{folder}/data"
        wal-dir = "{folder}/wal"
        [monitor]
        store-enabled = false
        [http]
        bind-address = "{address}"
        auth-enabled = true
        max-body-size = 100000
    """)
    with Database([system_program("influxd"), "run", "-config", config], f"http://{address}") as server:
        server.ask(f"CREATE USER twin WITH PASSWORD '{PASSWORD}' WITH ALL PRIVILEGES")
        server.ask("CREATE DATABASE twin")
        yield server


def victoria_metrics(folder):
    address = f"127.0.0.1:{free_port()}"
    options = [f"-httpListenAddr={address}", f"-storageDataPath={folder}/victoria", "-dedup.minScrapeInterval=1ms"]
    return Database([system_program("victoria-metrics"), *options], f"http://{address}")


def settings_file(folder, url, api=1, plant="test"):
    (folder / "secret").write_text(PASSWORD + "\n")
    login = (
        'username = "twin"\npassword = { file = "secret" }' if api == 1 else 'org = "o"\ntoken = { file = "secret" }'
    )
    path = folder / "influxdb.toml"
    path.write_text(f'format = 1\n[influxdb]\nurl = "{url}"\napi = {api}\nbucket = "twin"\nplant = "{plant}"\n{login}')
    return path


@contextlib.contextmanager
def mock_server(answer):
    """Its address. `answer` is given each POST's path, headers and body, and returns the status."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"])).decode()
            self.send_response(answer(self.path, self.headers, body))
            self.send_header("Content-Length", "0")
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
