"""The page in Chromium, on the product as it is run."""

import contextlib
import re
import signal

import httpx
from playwright.sync_api import expect, sync_playwright

from tests.helpers import edited, eventually, system_program
from tests.service.rig import PASSWORD, Rig, running
from twin.service.access.logins import add_user, remove
from twin.service.access.roles import Role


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


def test_logging_in_and_out(tmp_path):
    add_user(tmp_path / "logins.toml", "ana", Role.VIEWER, PASSWORD)
    with Rig(tmp_path) as rig, rig.serving() as api, browser_page(str(api.base_url)) as (page, _):

        def log_in(password):
            page.get_by_label("Name").fill("ana")
            page.get_by_label("Password").fill(password)
            page.get_by_role("button", name="Log in").click()

        rig.sample()
        log_in("wrong")
        expect(page.get_by_role("alert")).to_contain_text("wrong")
        expect(page.locator("#margin")).to_be_hidden()
        log_in(PASSWORD)
        expect(page.locator("#margin")).to_have_text(re.compile(r"\d+\.\d K"))
        page.get_by_role("button", name="Log out ana").click()
        log_in(PASSWORD)
        expect(page.locator("#margin")).to_be_visible()
        remove(tmp_path / "logins.toml", "ana")
        expect(page.locator("#margin")).to_be_hidden()
