"""The page in Chromium."""

import contextlib
import re

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import ROOT, system_program

VIEWS = ("plant", "alarms", "set", "chiller", "engine", "trends", "sensors", "what-if")
PATIENCE_MS = 120_000
"""It only ends a test that would hang."""

_AXE = ROOT / "node_modules/axe-core/axe.min.js"


@contextlib.contextmanager
def chromium(*arguments):
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=system_program("chromium"),
            args=["--disable-background-networking", "--disable-gpu", *arguments],
        )


def keep_live(rig):
    """However long it is until its next sample."""
    file = rig.twin.connector.file
    rig.twin.connector.file = file.model_copy(update={"opcua": file.opcua.model_copy(update={"timeout_s": 3600.0})})


def number_in(text):
    """The first, as the page writes it in English."""
    return float(re.search(r"-?[\d.]+", text.replace("\u202f", "").replace("−", "-"))[0])


class Screen:
    def __init__(self, page):
        self.page, self.console = page, []
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", lambda message: self.console.append(message.text))
        page.on("pageerror", self.console.append)

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def open(self, address, view=""):
        self.page.goto(f"{str(address).rstrip('/')}/#{view}")
        expect(self["#link"]).to_have_class("live")

    def show(self, view):
        """Waits until its charts are drawn."""
        self[f"nav a[href^='#{view}']"].click()
        expect(self[f"main.view-{view}"]).to_be_visible()
        expect(self[".plot:empty"]).to_have_count(0)

    def press(self, name, within="body"):
        self[within].get_by_role("button", name=name, exact=True).first.click()

    def choose(self, **settings):
        self["[popovertarget=settings]"].click()
        for place, key in enumerate(("language", "theme", "zone")):
            if key in settings:
                self["#settings select"].nth(place).select_option(settings[key])
        self.page.keyboard.press("Escape")

    def violations(self):
        """The serious and critical ones that axe finds."""
        if not _AXE.exists():
            pytest.skip("axe-core is not installed: run npm ci")
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(_AXE.read_text(encoding="utf-8"))  # by the debugger, since the page's policy stays on
        found = self.page.evaluate("axe.run({resultTypes: ['violations'], preload: false}).then(r => r.violations)")
        return [
            (item["id"], node["html"][:200], node["failureSummary"])
            for item in found
            if item["impact"] in ("serious", "critical")
            for node in item["nodes"][:3]
        ]
