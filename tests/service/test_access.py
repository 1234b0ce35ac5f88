"""Logins, roles and the guard, on a server of our own on loopback."""

import datetime
import ipaddress
import json
import logging
import os
import re
import ssl
import time

import httpx
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.helpers import eventually, twin_command
from tests.service.rig import PASSWORD, Rig
from twin import InputError
from twin.service.access import logins as file
from twin.service.access import sessions
from twin.service.access.exposure import Exposure
from twin.service.access.logins import Logins, add_token, add_user, remove
from twin.service.access.roles import Role
from twin.service.access.throttle import Throttle
from twin.service.logs import Formatter
from twin.service.routes import stream as stream_route


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    with Rig(tmp_path_factory.mktemp("access")) as rig:
        rig.sample()
        yield rig


@pytest.fixture
def logins(rig, monkeypatch):
    monkeypatch.setattr(file, "_COST", (10, 8, 1))
    path = rig.folder / "logins.toml"
    add_user(path, "ana", Role.OPERATOR, PASSWORD)
    yield path
    path.unlink(missing_ok=True)


def log_in(api, name="ana", password=PASSWORD, **options):
    return api.post("/api/session", json={"name": name, "password": password}, **options)


def test_without_logins_all_is_open_until_the_first_is_made(rig):
    with rig.serving() as api:
        assert api.get("/api/session").json() == {"logins": False, "name": "(no login)", "role": "operator"}
        assert api.get("/metrics").status_code == 200
        assert "security" not in api.get("/openapi.json").text
        add_token(rig.folder / "logins.toml", "script", Role.VIEWER)
        assert api.get("/metrics").status_code == 401
        (rig.folder / "logins.toml").unlink()
        assert api.get("/metrics").status_code == 401, "a lost file opens nothing"


def test_only_the_page_the_login_and_a_bare_health_are_open(rig, logins):
    viewer = {"Authorization": f"Bearer {add_token(logins, 'script', Role.VIEWER)}"}
    with rig.serving() as api:
        routes = [(m, path) for path, item in rig.app.openapi()["paths"].items() for m in item]

        def statuses(headers):
            return {(m, p): api.request(m, re.sub(r"{\w+}", "1", p), headers=headers).status_code for m, p in routes}

        for headers in ({}, {"Authorization": "Bearer twin_wrong"}, {"Cookie": "twin-0=wrong"}):
            assert {path for (_, path), code in statuses(headers).items() if code != 401} == {
                "/healthz",
                "/api/session",
            }
        refused = {route for route, status in statuses(viewer).items() if status in (401, 403)}
        assert refused == {(method, path) for method, path in routes if method != "get" and path != "/api/session"}
        assert api.get("/openapi.json").status_code == 401
        assert list(api.get("/healthz").json()) == ["status"]
        assert "problems" in api.get("/healthz", headers=viewer).json()
        assert "script-src 'self';" in api.get("/").headers["Content-Security-Policy"]
        assert api.get("/api/sets", headers=viewer).headers["Cache-Control"] == "no-store"
        remove(logins, "script")
        assert api.get("/api/sets", headers=viewer).status_code == 401


def test_a_session_outlives_a_restart_but_not_its_password_its_logout_or_its_time(rig, logins, monkeypatch):
    with rig.serving() as api:
        cookie = log_in(api).headers["Set-Cookie"]
    assert {"HttpOnly", "SameSite=strict"} <= set(cookie.split("; "))
    held = {"Cookie": cookie.partition(";")[0]}
    with rig.serving() as api:
        assert api.get("/api/session", headers=held).json() == {"logins": True, "name": "ana", "role": "operator"}
        with api.stream("GET", "/api/stream", headers=held | {"Accept": "text/event-stream"}) as stream:
            add_user(logins, "ana", Role.OPERATOR, PASSWORD)
            stream.read()
        assert api.get("/api/sets", headers=held).status_code == 401
        held = {"Cookie": log_in(api).headers["Set-Cookie"].partition(";")[0]}
        assert api.get("/api/sets", headers=held).status_code == 200
        api.delete("/api/session")
        assert api.get("/api/sets", headers=held).status_code == 401
        monkeypatch.setitem(sessions.LIFETIMES, Role.OPERATOR, 0)
        held = {"Cookie": log_in(api).headers["Set-Cookie"].partition(";")[0]}
        assert api.get("/api/sets", headers=held).status_code == 401


def test_failed_logins_are_limited_and_no_password_is_logged_or_echoed(rig, logins, caplog):
    caplog.set_level(logging.INFO)
    with rig.serving() as api:
        assert log_in(api, PASSWORD, "ana").status_code == 401
        assert PASSWORD not in log_in(api, password=20 * PASSWORD).text
        # No proxy is declared, so the header is not believed.
        tries = [log_in(api, password="wrong", headers={"X-Forwarded-For": f"127.0.0.{n}"}) for n in range(2, 8)]
        assert [response.status_code for response in tries] == [401] * 5 + [429]
        assert int(log_in(api).headers["Retry-After"]) > 800
    lines = [json.loads(Formatter(as_json=True).format(record)) for record in caplog.records]
    assert [line["who"] for line in lines if line["level"] == "warning"] == ["unknown"] + ["ana"] * 5
    assert PASSWORD not in str(lines) + logins.read_text()


def test_the_limit_holds_for_many_names_and_ends(monkeypatch):
    throttle, now = Throttle(), time.monotonic()
    assert [bool(throttle.attempt("a", str(name))) for name in range(21)] == [False] * 20 + [True]
    assert not throttle.attempt("b", "0")
    monkeypatch.setattr(time, "monotonic", lambda: now + 1000)
    assert not throttle.attempt("a", "0")


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Sec-Fetch-Site": "same-origin"}, 200),
        ({"Host": "localhost:9", "Origin": "http://localhost:9"}, 200),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Origin": "http://127.0.0.1:9"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "other.example"}, 400),
        ({"Host": "localhost.example:80"}, 400),
    ],
)
def test_requests_from_other_sites_and_for_other_hosts_are_refused(rig, headers, status):
    with rig.serving() as api:
        assert log_in(api, headers=headers).status_code == status


def test_sizes_and_ranges_are_limited(rig, monkeypatch):
    with rig.serving() as api:
        assert api.post("/api/session", content=iter([b" " * 40_000] * 2)).status_code == 413
        assert api.get("/api/sets/1/history?signal=chiller.cop&points=100001").status_code == 422
        assert api.get("/api.py").status_code == 404
        monkeypatch.setattr(stream_route, "_MOST_STREAMS", 1)
        with api.stream("GET", "/api/stream", headers={"Accept": "text/event-stream"}) as stream:
            next(_lines := stream.iter_lines())
            assert api.get("/api/stream").status_code == 429
        eventually(lambda: api.get("/api/stream").is_success)


def test_behind_a_proxy_each_client_counts_for_itself(rig, logins):
    with rig.serving(proxies=["127.0.0.1"], names=["twin.example"]) as api:
        api.headers.update({"Host": "twin.example", "X-Forwarded-Proto": "https", "X-Forwarded-For": "127.0.0.2"})
        assert [log_in(api, password="wrong").status_code for _ in range(6)][-1] == 429
        assert "Secure" in log_in(api, headers={"X-Forwarded-For": "127.0.0.3"}).headers["Set-Cookie"]


def test_tls(rig, logins, tmp_path):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name, day = x509.Name.from_rfc4514_string("CN=twin"), datetime.timedelta(1)
    draft = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    draft = draft.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]), False)
    pem, files = serialization.Encoding.PEM, {"certificate": tmp_path / "cert.pem", "key": tmp_path / "key.pem"}
    files["certificate"].write_bytes(draft.sign(key, hashes.SHA256()).public_bytes(pem))
    files["key"].write_bytes(key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
    with rig.serving(ssl.create_default_context(cafile=files["certificate"]), **files) as api:
        assert "Secure" in log_in(api).headers["Set-Cookie"]
        assert api.get("/api/sets").status_code == 200
        with pytest.raises(httpx.TransportError):
            httpx.get(api.base_url.copy_with(scheme="http"))
    Exposure("0.0.0.0", **files).check(Logins(logins))
    with pytest.raises(InputError, match="belong together"):
        Exposure(certificate=files["key"], key=files["key"]).check(Logins(logins))


@pytest.mark.parametrize(
    ("options", "with_logins", "words"),
    [
        ({"host": "0.0.0.0"}, False, "needs logins .* and TLS"),
        ({"host": "::"}, True, "needs TLS"),
        ({"proxies": ["127.0.0.1"]}, False, "needs logins"),
        ({"names": ["twin.example"]}, False, "needs logins"),
        ({"proxies": ["0.0.0.0/0"]}, True, "every client"),
        ({"host": "twin.example"}, True, "--name"),
        ({"key": "key.pem"}, True, "both"),
    ],
)
def test_it_is_not_opened_to_a_network_unprotected(logins, tmp_path, options, with_logins, words):
    with pytest.raises(InputError, match=words):
        Exposure(**options).check(Logins(logins if with_logins else tmp_path / "none"))


def test_the_commands_for_logins(tmp_path):
    def run(*arguments, password=""):
        environment = os.environ | {"TWIN_DATA": str(tmp_path), "TWIN_PASSWORD": password}
        return twin_command(*arguments, env=environment, input="")

    assert "TWIN_PASSWORD" in run("add-user", "ana").stderr
    assert "from 10" in run("add-user", "ana", password="short").stderr
    assert run("add-user", "joão", "--role", "operator", password=PASSWORD).returncode == 0
    token = run("add-token", "grafana").stdout.strip()
    held = file.read_logins(tmp_path / "logins.toml")
    assert file.is_password_of(held.users["joão"], PASSWORD)
    assert (held.tokens["grafana"].hash, held.tokens["grafana"].role) == (file.hash_token(token), "viewer")
    assert (tmp_path / "logins.toml").stat().st_mode & 0o077 == 0
    assert "It has joão, grafana" in run("remove-login", "ana").stderr
