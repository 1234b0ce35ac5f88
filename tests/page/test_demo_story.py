"""The demo as a newcomer meets it, at four times its usual speed."""

import re
from datetime import datetime

import httpx
from playwright.sync_api import expect

from tests.helpers import eventually
from tests.page.browser import VIEWS, number_in
from tests.service.rig import running


def test_an_air_leak_brings_the_alarm_and_the_advice_cures_it(screen):
    def margin():
        return number_in(screen["#margin"].inner_text())

    with (
        running("demo", "--speed", 240, "--port", 0) as (_, address),
        httpx.Client(base_url=address, timeout=60) as api,
    ):
        screen.open(address)
        expect(screen[".verdict"]).to_have_text("Normal")
        expect(screen[".alarm-line"]).to_have_text("No alarms")
        before, began = margin(), datetime.fromisoformat(api.get("/api/sets/1").json()["time"])
        screen.press("Start an air leak")
        expect(screen[".story [aria-current]"]).to_contain_text("the margin falls")

        expect(screen[".alarm-line.loud.high"]).to_contain_text("crystallization margin")
        assert margin() < before - 8
        raised = next(e for e in api.get("/api/alarms/history").json()[::-1] if e["priority"] == "high")
        assert (datetime.fromisoformat(raised["time"]) - began).total_seconds() < 100 * 60, "100 s at the usual speed"
        expect(screen[".advice.rescue"]).to_contain_text("quickest way back")
        screen[".advice"].get_by_label("Comment").fill("<img src=x onerror=alert(1)>")
        screen.press("Accept")
        expect(screen[".decided"]).to_contain_text(re.compile("Advice accepted.*<img src=x", re.S))
        expect(screen[".story [aria-current]"]).to_contain_text("safe again")
        assert margin() > 10

        screen.press("Repair and reset")
        eventually(lambda: api.get("/api/sets/1").json()["signals"]["chiller.enabled"]["value"] == 1)
        screen.press("Faults")
        screen["#faults"].get_by_role("switch", name="The chilled water's sensor fails").click()
        screen.page.keyboard.press("Escape")
        expect(screen["[data-signal='chiller.chilled_water_out_C'] .substitute"]).to_be_visible()
        for wrong in ({"faults": ["flood"]}, {"orders": {"absorber.air_kPa": 1}}, {"orders": {"chiller.enabled": 2}}):
            assert api.patch("/api/demo/sets/1", json=wrong).status_code == 422
        for view in VIEWS:
            screen.show(view)
            expect(screen[".stamp"]).to_have_text("SIMULATED")
        screen.page.close()
