"""A plant and a twin that go silent without closing anything, on the product as it is run."""

import contextlib
import signal

import httpx
from playwright.sync_api import expect

from tests.helpers import edited, eventually
from tests.service.rig import running


@contextlib.contextmanager
def frozen(process):
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def test_nothing_looks_fresh_until_they_are_back(screen, tmp_path):
    def expect_silence(words):
        expect(screen[".link-banner"]).to_contain_text(words)
        expect(screen["#margin .stale"]).to_be_visible()
        expect(screen["main :is(.measured, .estimated)"]).to_have_count(0)
        expect(screen[".advice"]).to_contain_text("There are no live data")

    def expect_life():
        expect(screen["#link"]).to_have_text("Live")
        expect(screen["#margin .estimated"]).to_be_visible()
        expect(screen[".link-banner"]).to_have_count(0)

    with running("simulate-plant", "linhares", "--port", 0, "--speed", 20) as (plant, endpoint):
        changes = ("opc.tcp://127.0.0.1:4840", endpoint), ("timeout_s = 5", "timeout_s = 8")
        connector = edited("connectors/linhares.toml", tmp_path, *changes)
        with running("serve", connector, "--port", 0, "--data", tmp_path) as (twin, address):
            screen.open(address)
            expect_life()
            assert screen[".demo-bar button"].count() == 0
            assert httpx.patch(f"{address}/api/demo/sets/1", json={}).status_code == 404
            with frozen(plant):
                expect(screen["#link"]).to_have_class("quiet")  # before the twin gives the link up
                expect_silence("No data from the plant")
                eventually(lambda: not httpx.get(f"{address}/api/overview").json()["link"])
                signals = httpx.get(f"{address}/api/sets/1").json()["signals"]
                assert {signal["quality"] for signal in signals.values()} == {"stale"}
                assert httpx.get(f"{address}/api/sets/1/advice").json()["setpoints"] == {}
                assert httpx.get(f"{address}/healthz").status_code == 503
            expect_life()
            with frozen(twin):
                expect_silence("No answer from the twin")
            expect_life()
            assert screen.console == []

            twin.send_signal(signal.SIGINT)
            assert twin.wait(60) in (0, 130)
            expect_silence("No answer from the twin")
            screen.page.close()
            screen.console[:] = [line for line in screen.console if "net::ERR_" not in str(line)]
