"""The product as it is run: separate processes, real OPC UA, SQLite, HTTP, and the page in Chromium."""

import contextlib
import re
import signal
import sqlite3
import subprocess
import sys

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import edited, eventually, system_program, twin_command

MARGIN = "chiller.crystallization_margin_K"


@contextlib.contextmanager
def running(*arguments):
    """The process, and the address that it prints."""
    with subprocess.Popen(
        [sys.executable, "-m", "twin", *map(str, arguments)], stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            yield (
                process,
                next(found[0] for line in process.stdout if (found := re.search(r"\S+//127.0.0.1:\d+", line))),
            )
        finally:
            process.terminate()


@contextlib.contextmanager
def browser_page(address):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=system_program("chromium"), args=["--disable-background-networking"]
        )
        page, errors = browser.new_page(), []
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", errors.append)
        page.goto(address)
        expect.set_options(timeout=90_000)
        yield page, errors


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    data = tmp_path_factory.mktemp("demo")
    with (
        running("demo", "--speed", 600, "--port", 0, "--sets", 2, "--data", data) as (_, address),
        httpx.Client(base_url=address) as api,
    ):
        eventually(lambda: api.get("/healthz").json()["samples"] > 60)
        api.data = data
        yield api


def test_the_api_gives_measured_expected_and_the_margin(demo):
    assert [entry["id"] for entry in demo.get("/api/sets").json()] == ["1", "2"]
    state = demo.get("/api/sets/2").json()
    signals = state["signals"]
    assert 5 < signals[MARGIN]["value"] < 60
    assert signals["engine.exhaust_C"]["source_time"] == state["time"]
    assert 0 < abs(signals["engine.exhaust_C"]["value"] - signals["engine.exhaust_C.expected"]["value"]) < 20
    assert 0.5 < signals["chiller.cop"]["value"] < 0.9
    assert signals["plant.net_kW"]["quality"] == "good"
    health = demo.get("/healthz").json()
    assert (health["status"], health["failed_steps"]) == ("ok", 0)
    assert eventually(lambda: demo.get("/api/sets/2/advice").json()["setpoints"])["engine.demand_kW"] > 8545


def test_history_is_what_was_served_and_stored(demo):
    state = demo.get("/api/sets/1").json()
    history = demo.get(
        "/api/sets/1/history", params={"signal": MARGIN, "from": state["time"], "to": state["time"]}
    ).json()
    assert history == {"time": [state["time"]], "value": [state["signals"][MARGIN]["value"]]}
    assert len(demo.get("/api/sets/1/history", params={"signal": MARGIN}).json()["time"]) >= 30
    with contextlib.closing(sqlite3.connect(demo.data / "twin.sqlite")) as database:
        assert eventually(lambda: database.execute("SELECT count(*) FROM advice").fetchone()[0])


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/api/sets/9", 404, "The sets are 1, 2"),
        ("/api/sets/1/history?signal=chiller.cp", 404, "Did you mean chiller.cop"),
        ("/api/sets/1/history?signal=chiller.cop&from=2025-01-01T00:00", 422, "timezone"),
        ("/openapi.json", 200, "/api/sets/{id}/advice"),
    ],
)
def test_requests(demo, path, status, words):
    response = demo.get(path)
    assert response.status_code == status
    assert words in response.text


def test_a_second_twin_cannot_use_the_same_folder_or_port(demo):
    assert "in use" in twin_command("demo", "--port", 0, "--data", demo.data).stderr
    assert "--port" in twin_command("demo", "--port", demo.base_url.port).stderr


def test_the_page(demo):
    with browser_page(str(demo.base_url)) as (page, errors):
        expect(page.locator("#link")).to_have_text("Live")
        expect(page.locator("#simulated")).to_contain_text("generated Linhares-like climate")
        expect(page.locator("#margin")).to_have_text(re.compile(r"\d+\.\d K"))
        expect(page.locator("#advice")).to_contain_text("Chilled water")
        expect(page.locator("#sensors tr", has_text="Engine exhaust")).to_contain_text(
            re.compile(r"\d{3}\.\d\d{3}\.\d")
        )
        expect(page.locator("#time")).not_to_have_text(page.locator("#time").inner_text())
        chart = page.locator(".uplot").first
        eventually(
            lambda: chart.locator(".u-over").hover() or re.search(r"\d+\.\d", chart.locator(".u-legend").inner_text())
        )
        with page.expect_request(re.compile("api/sets/2/history")):
            page.select_option("#set", "2")
    assert errors == []


def test_when_the_plant_goes_silent_nothing_looks_fresh_until_it_is_back(tmp_path):
    with running("simulate-plant", "linhares", "--port", 0, "--speed", 100) as (plant, endpoint):
        connector = edited(
            "connectors/linhares.toml",
            tmp_path,
            ("opc.tcp://127.0.0.1:4840", endpoint),
            ("timeout_s = 5", "timeout_s = 3"),
        )
        with (
            running("serve", connector, "--port", 0, "--data", tmp_path) as (twin, address),
            browser_page(address) as (page, _),
        ):
            expect(page.locator("#link")).to_have_text("Live")
            plant.send_signal(signal.SIGSTOP)
            try:
                expect(page.locator("#link")).to_contain_text("No data from the plant")
                assert {s["quality"] for s in httpx.get(f"{address}/api/sets/1").json()["signals"].values()} == {
                    "stale"
                }
                assert httpx.get(f"{address}/api/sets/1/advice").json()["setpoints"] == {}
                assert httpx.get(f"{address}/healthz").status_code == 503
            finally:
                plant.send_signal(signal.SIGCONT)
            expect(page.locator("#link")).to_have_text("Live")
            twin.send_signal(signal.SIGINT)
            assert twin.wait(60) in (0, 130)
            expect(page.locator("#link")).to_contain_text("No answer from the twin")
