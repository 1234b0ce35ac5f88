"""Logging in, and dealing with alarms."""

import re

from playwright.sync_api import expect

from tests.helpers import eventually
from tests.page.browser import VIEWS
from tests.service.rig import PASSWORD
from twin.samples import Value
from twin.service.access.logins import add_user, remove
from twin.service.access.roles import Role

MARKUP = "<img src=x onerror=alert(1)><b>bold</b>"


def log_in(screen, name, password=PASSWORD):
    screen.page.get_by_label("Name", exact=True).fill(name)
    screen.page.get_by_label("Password").fill(password)
    screen.page.keyboard.press("Enter")


def test_a_viewer_watches_and_an_operator_acknowledges_and_shelves(screen, rig):
    logins = rig.folder / "logins.toml"
    add_user(logins, "ana", Role.OPERATOR, PASSWORD)
    add_user(logins, "rui", Role.VIEWER, PASSWORD)
    listed = rig.twin.alarms.listed
    eventually(
        lambda: rig.sample({"chiller.powered": Value(0.0)}, 5) and any(a.name == "falling-margin" for a in listed["1"])
    )

    screen.page.goto(str(rig.api.base_url))
    log_in(screen, "rui", "wrong")
    expect(screen.page.get_by_role("alert")).to_have_text("The name or the password is wrong.")
    assert screen[".tile"].count() == 0
    assert "401" in screen.console.pop()  # the browser's own note of the refusal
    log_in(screen, "rui")
    expect(screen[".tile.loud.high"]).to_contain_text(re.compile("Set 1.*Chiller without power.*margin"))
    expect(screen[".tile:not(.alarmed)"]).to_contain_text(re.compile("Set 2.*Running"))
    assert screen[".alarm-line button"].count() == 0
    screen.press("Log out rui")

    log_in(screen, "ana")
    screen.choose(theme="dark", language="pt-BR")
    expect(screen[".alarm-line.loud"]).to_contain_text("Margem de cristalização")
    for view in VIEWS[:3]:
        screen.show(view)
        assert screen.violations() == [], view
    screen.choose(theme="light", language="en")
    screen.show("alarms")
    assert screen.violations() == []

    row = ".alarms tr:has-text('Falling crystallization margin')"
    screen.page.get_by_label("Comment for the next action").fill(MARKUP)
    screen.press("Acknowledge", row)
    expect(screen[row]).to_contain_text("Active, acknowledged")
    expect(screen[".history tr:has-text('Acknowledged')"]).to_contain_text(f"ana{MARKUP}")
    assert screen["main img"].count() == 0
    screen.page.get_by_label("Shelve for").select_option("3600")
    screen.press("Shelve", row)
    expect(screen[row]).to_contain_text("Shelved until")
    until = next(alarm.shelved_until for alarm in listed["1"] if alarm.name == "falling-margin")
    assert 3000 < until - rig.twin.pace.now() <= 3600
    screen.press("Unshelve", row)
    expect(screen[row]).to_contain_text("Active, unacknowledged")

    screen[".alarm-line button"].focus()
    screen.page.keyboard.press("Enter")
    expect(screen[".history tr:has-text('Acknowledged')"]).to_have_count(2)
    screen.show("plant")
    remove(logins, "ana")
    expect(screen.page.get_by_label("Password")).to_be_visible()
    assert screen[".tile"].count() == 0
