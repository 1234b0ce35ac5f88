"""The twin's own server, as node-opcua's client sees it."""

import contextlib
import socket

import pytest
from asyncua import Client, ua

from tests.connectors.peers import Background, NodeScript, files_of, identity, pem_files, trust
from tests.helpers import eventually
from twin import InputError
from twin.connectors.opcua.results import NAMESPACE, AlarmState, ResultServer
from twin.connectors.opcua_settings import Publish
from twin.samples import UNKNOWN, Quality, Sample, Value

MARGIN, AIR, SETPOINT = "chiller.crystallization_margin_K", "coil.air_out_C", "cooling_water.setpoint_C"
NOW = 1_735_689_600.0
STALE = "UncertainNoCommunicationLastUsableValue"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("client")
    with NodeScript("client.js") as script:
        script.identity = identity(folder / "own")
        script.connect = lambda endpoint, **options: script.ask(
            "connect",
            endpoint=endpoint,
            namespace=NAMESPACE,
            folder=str(folder / "pki"),
            identity=pem_files(script.identity),
            **options,
        )
        yield script


@contextlib.contextmanager
def serving(model, folder, settings, patience_s=600):
    signals = {name: model.dae.signal(name) for name in (MARGIN, AIR)}
    alarms = {"low-margin": "The margin is short", "lost-link": "No data"}
    server = ResultServer(
        settings, folder / "c.toml", ["1", "2"], signals, {SETPOINT: model.dae.signal(SETPOINT)}, alarms, patience_s
    )
    with Background() as background:
        server.endpoint, server.background = background.run(server.start()), background
        try:
            yield server
        finally:
            background.run(server.stop())


def sample(time=NOW, air=UNKNOWN):
    return Sample("1", time, {MARGIN: Value(12.5, sigma=1.5), AIR: air, "other.name_C": Value(1.0)})


def until(client, path, status, value=None):
    def probe():
        found = client.ask("read", path=f"1/{path}")
        return found["status"] == status and found["value"] == value and found

    return eventually(probe, 30)


@pytest.fixture(scope="module")
def server(linhares, client, tmp_path_factory):
    with serving(linhares, tmp_path_factory.mktemp("open"), Publish(port=0)) as running:
        assert running.endpoint.startswith("opc.tcp://127.0.0.1:")
        assert client.connect(running.endpoint) == "connected"
        yield running


def test_estimates_have_units_statuses_and_source_times(server, client):
    server.estimates(sample())
    assert until(client, f"Estimates/{MARGIN}", "Good", 12.5)["time"] == NOW
    until(client, f"Estimates/{MARGIN}.sigma", "Good", 1.5)
    until(client, f"Estimates/{AIR}", "Bad")
    for quality, status in [(Quality.UNCERTAIN, "Uncertain"), (Quality.ESTIMATED, "UncertainSubstituteValue")]:
        server.estimates(sample(air=Value(11.0, quality)))
        until(client, f"Estimates/{AIR}", status, 11)
    until(client, f"Estimates/{AIR}.sigma", "BadNoData")
    server.estimates(sample(air=Value(float("nan"))))
    until(client, f"Estimates/{AIR}", "Bad")
    assert client.ask("read", path=f"2/Estimates/{MARGIN}")["status"] == "BadWaitingForInitialData"
    assert client.ask("unit", path=f"1/Estimates/{AIR}") == [client.ask("celsius"), "°C"]
    assert client.ask("unit", path=f"1/Estimates/{AIR}.sigma")[1] == "K"
    assert {"Estimates", "Advice", "Alarms"} <= set(client.ask("browse", path="1"))


@pytest.mark.parametrize(
    ("ending", "why"),
    [
        (lambda server: server.withdraw("1", "A sensor is suspect."), "A sensor is suspect."),
        (lambda server: server.estimates(sample(NOW + 600)), "The last advice has expired."),
        (lambda server: server.stale("1"), "There are no live data."),
    ],
)
def test_advice_that_has_ended_is_not_good(server, client, ending, why):
    server.estimates(sample())
    server.advise("1", NOW - 10, {SETPOINT: 29.0}, 14.0, 3.0, "Colder water earns more.", NOW + 600)
    assert until(client, f"Advice/{SETPOINT}", "Good", 29)["time"] == NOW - 10
    until(client, "Advice/gain_USD_h.sigma", "Good", 3)
    until(client, "Advice/reason", "Good", "Colder water earns more.")
    until(client, "Advice/expires", "Good", "2025-01-01T00:10:00.000Z")
    until(client, "Advice/valid", "Good", True)
    ending(server)
    until(client, "Advice/why_none", "Good", why)
    until(client, "Advice/valid", "Good", False)
    for name in (SETPOINT, "gain_USD_h", "reason", "expires"):
        until(client, f"Advice/{name}", "BadNoData")


def test_without_data_no_alarm_is_known_to_be_quiet(server, client):
    server.estimates(sample())
    server.alarms("1", NOW, {"lost-link": AlarmState(active=True, priority="high", since=NOW)})
    until(client, "Alarms/low-margin/active", "Good", False)
    server.stale("1")
    until(client, "Alarms/low-margin/active", STALE, False)
    until(client, "Alarms/lost-link/active", "Good", True)
    until(client, "Alarms/lost-link/priority", "Good", "high")


def test_a_write_is_refused(server, client):
    server.estimates(sample())
    until(client, f"Estimates/{MARGIN}", "Good", 12.5)
    assert "BadUserAccessDenied" in client.ask("write", path=f"1/Estimates/{MARGIN}", value=99)
    assert client.ask("read", path=f"1/Estimates/{MARGIN}")["value"] == 12.5


def test_with_logins_it_takes_only_a_trusted_client_with_a_password(linhares, client, tmp_path, monkeypatch):
    own = identity(tmp_path / "twin")
    (tmp_path / "password").write_text("opening words\n")
    settings = Publish(port=0, users={"dcs": {"file": "password"}}, **files_of(own))
    good = {"secure": True, "server": str(own / "certificate.der"), "user": ["dcs", "opening words"]}

    async def unencrypted(endpoint):
        """A client that is set up without security, and does not look at what the server offers."""
        plain = Client(endpoint)
        plain.set_user("dcs")
        plain.set_password("opening words")
        await plain.connect()

    with serving(linhares, tmp_path, settings, patience_s=0.5) as server:
        assert "BadSecurityChecksFailed" in client.connect(server.endpoint, **good)
        trust(own, client.identity)
        assert "BadUserAccessDenied" in client.connect(server.endpoint, **good | {"user": ["dcs", "other words"]})
        assert client.connect(server.endpoint, **good | {"user": None}) != "connected"
        monkeypatch.setattr(Client, "find_endpoint", staticmethod(lambda offers, *_: offers[0]))
        with pytest.raises(ua.uaerrors.BadSecurityModeInsufficient):
            server.background.run(unencrypted(server.endpoint))
        assert client.connect(server.endpoint, **good) == "connected"
        server.estimates(sample())
        left_alone = client.ask("await", path=f"1/Estimates/{MARGIN}", status=STALE)
        assert left_alone == {"value": 12.5, "status": STALE, "time": NOW}
        assert "BadUserAccessDenied" in client.ask("write", path=f"1/Estimates/{MARGIN}", value=99)


def test_a_port_in_use_is_explained(linhares, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="Choose another port"):
        serving(linhares, tmp_path, Publish(port=taken.getsockname()[1])).__enter__()
