"""What the views show, on a twin whose samples the test makes."""

import json
import re
from datetime import datetime

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.helpers import ROOT
from tests.page.browser import VIEWS, number_in
from twin.connectors.history_file import read_history
from twin.media import humid_air, libr, water
from twin.samples import UNKNOWN

MARGIN, EXHAUST = "chiller.crystallization_margin_K", "engine.exhaust_C"
MARKUP = "<img src=x onerror=alert(1)>"


def values_of(rig):
    return {name: value.value for name, value in rig.twin.latest["1"].sample.values.items()}


def test_every_view_is_accessible_and_fits_a_tablet(screen, rig):
    screen.open(rig.api.base_url)
    for view in VIEWS:
        screen.show(view)
        assert screen.violations() == [], view
    screen.page.set_viewport_size({"width": 768, "height": 1024})
    screen.choose(language="pt-BR")
    for view in VIEWS:
        screen.show(view)
        assert screen.page.evaluate("document.documentElement.scrollWidth") <= 768, view


def test_values_and_times_are_those_of_the_api_in_the_chosen_language_and_zone(screen, rig):
    values = values_of(rig)
    screen.open(rig.api.base_url, "set?set=1")
    expect(screen["#margin"]).to_have_text(f"{values[MARGIN]:.1f} K")
    expect(screen[f"[data-signal='{EXHAUST}']"]).to_contain_text(
        f"{values[EXHAUST]:.1f} °Cexp. {values[EXHAUST + '.expected']:.1f}"
    )
    clock = datetime.fromisoformat(rig.api.get("/api/sets/1").json()["time"])
    expect(screen[".clock"]).to_contain_text(f"{(clock.hour - 3) % 24:02}:{clock:%M:%S} UTC−3")
    screen.choose(language="pt-BR", zone="UTC")
    screen.page.reload()
    expect(screen["#margin"]).to_have_text(f"{values[MARGIN]:.1f} K".replace(".", ","))
    expect(screen[".clock"]).to_have_text(f"{clock:%d/%m/%Y %H:%M:%S} UTC")
    expect(screen["html"]).to_have_attribute("lang", "pt-BR")


def test_the_property_charts_agree_with_the_media(screen, rig):
    def read(selector, across, up):
        """A dot's place, in the units of the axes."""
        x, y = (float(screen[selector].get_attribute(key)) for key in ("cx", "cy"))
        left, top, width, height = (float(screen[".edge"].get_attribute(key)) for key in ("x", "y", "width", "height"))
        return np.interp(x, (left, left + width), across), np.interp(y, (top, top + height), up[::-1])

    values = values_of(rig)
    screen.open(rig.api.base_url, "chiller")
    for state, temperature, fraction in (
        ("absorber", "absorber.temperature_C", "absorber.fraction_pct"),
        ("flash", "solution_valve.outlet_C", "solution_valve.outlet_pct"),
    ):
        pressure = libr.pressure(values[temperature] + 273.15, values[fraction] / 100)
        assert read(f"[data-state={state}]", (0, 100), (-20, 50)) == pytest.approx(
            (values[temperature], water.saturation_temperature(pressure) - 273.15), abs=0.05
        )
    solubility = np.array(rig.api.get("/api/charts/duhring").json()["solubility"]).T
    distance = values["solution_valve.outlet_C"] - np.interp(values["solution_valve.outlet_pct"], *solubility)
    assert distance == pytest.approx(values[MARGIN], abs=0.1)

    screen.show("engine")
    outdoors = 1e3 * humid_air.humidity(31.1 + 273.15, 0.78, 101.3e3)
    assert read("[data-state=outdoor]", (0, 60), (0, 30)) == pytest.approx((31.1, outdoors), abs=0.1)
    curves = rig.api.get("/api/charts/psychrometric", params={"pressure_kPa": values["engine.charge_air_kPa"]}).json()
    dew_point = np.interp(values["coil.air_out_g_kg"], *np.array(curves["lines"][-1]["points"]).T[::-1])
    assert dew_point == pytest.approx(values["engine.manifold_dew_point_C"], abs=0.1)
    distance = screen[".limits tr:has-text('Manifold temperature') .distance"].inner_text()
    assert number_in(distance) == pytest.approx(45 - values["engine.manifold_C"], abs=0.051)


def test_a_what_if_shows_both_sides_and_a_long_one_can_be_cancelled(screen, rig):
    screen.open(rig.api.base_url, "what-if")
    screen.press("Chiller off")
    screen.page.get_by_label("Run for").select_option("168")
    screen.press("Run both")
    expect(screen.page.get_by_role("progressbar")).to_be_visible()
    screen.press("Cancel")
    expect(screen[".answer .chip"]).to_have_text("Cancelled")

    screen.page.get_by_label("Run for").select_option("1")
    screen.press("Run both")
    expect(screen[".answer .chip"]).to_have_text("Done")
    baseline, scenario, change = map(number_in, screen["[data-total='plant.net_MWh'] td"].all_inner_texts())
    assert baseline == pytest.approx(values_of(rig)["plant.net_kW"] / 1e3, rel=0.01)
    assert change == pytest.approx(scenario - baseline, abs=0.011)
    assert change < -1
    expect(screen[".answer canvas"]).to_have_count(4)
    assert screen.violations() == []

    screen.page.get_by_label("A past period").check()
    screen.press("5 K warmer")
    screen.press("Run both")
    expect(screen[".answer"]).to_contain_text("outdoor temperature +5.0 K")
    expect(screen["[data-total='replay.counted_h'] td"]).to_have_text(["0.5", "0.5", "0.0"])


def test_trends_share_a_cursor_leave_gaps_zoom_and_download(screen, rig, tmp_path):
    def hover(share):
        box = screen[".u-over"].first.bounding_box()
        screen.page.mouse.move(box["x"] + share * box["width"], box["y"] + 40)

    rig.time += 900
    rig.sample(count=15)
    screen.open(rig.api.base_url, f"trends?set=1&signal={MARGIN}&span=3600")
    screen.press("+ Add a signal")
    screen.page.get_by_role("searchbox").fill("exhaust after")
    screen.page.keyboard.press("Enter")
    expect(screen[".u-over"]).to_have_count(2)
    exhaust = screen[".chart:has-text('Exhaust') .key.main b"]
    hover(0.62)
    expect(exhaust).to_have_text("––")
    hover(0.25)
    expect(exhaust).to_have_text(f"{values_of(rig)[EXHAUST]:.1f}")
    screen.page.mouse.down()
    hover(0.45)
    screen.page.mouse.up()
    expect(screen.page).to_have_url(re.compile(f"signal={MARGIN}&signal={EXHAUST}&from=.*&to="))

    screen.page.reload()
    with screen.page.expect_download() as download:
        screen.press("Download CSV")
    download.value.save_as(tmp_path / "trend.csv")
    table = read_history(tmp_path / "trend.csv")
    assert table.rows in (11, 12, 13)
    stored = {sample.time: sample.values[MARGIN].value for sample in rig.twin.store.reader.results("1")}
    assert table.columns[MARGIN].tolist() == [stored[time] for time in table.times]


def test_a_failed_sensor_and_its_stand_in_look_different(screen, rig):
    rig.sample({EXHAUST: UNKNOWN}, 3)
    screen.open(rig.api.base_url, "sensors")
    expect(screen[".sensors .calling"]).to_contain_text(re.compile(f"{EXHAUST}.*Bad.*––"))
    assert screen[".sensors tbody tr"].count() == len(rig.twin.connector.tags)
    screen.show("set")
    expect(screen[f"[data-signal='{EXHAUST}'] .substitute .flag"]).to_have_text("E")


def test_markup_in_a_name_is_text_and_the_policy_runs_no_foreign_script(screen, rig):
    plant = rig.api.get("/api/plant").json()
    plant |= {"title": MARKUP, "simulated": MARKUP, "groups": {MARKUP: ["1", "2"]}}
    plant["signals"][MARKUP] = plant["signals"][EXHAUST] | {"unit": MARKUP}
    screen.page.route("**/api/plant", lambda route: route.fulfill(json=plant))
    screen.open(rig.api.base_url)
    for place in (".group h2", "#simulated", "footer > span"):
        expect(screen[place]).to_have_text(MARKUP)
    screen.show("sensors")
    expect(screen[".sensors tbody th"].last).to_contain_text(MARKUP)
    screen.open(rig.api.base_url, f"set?set={MARKUP}")
    expect(screen["main .card"]).to_have_text(f"There is no set {MARKUP}. Choose one above.")
    assert screen["img"].count() == 0
    assert screen.console == []

    with screen.page.expect_console_message(lambda message: "Content Security Policy" in message.text):
        screen.page.evaluate("document.head.append(Object.assign(document.createElement('script'), {text: 'ran=1'}))")
    assert not screen.page.evaluate("'ran' in window")
    screen.console.clear()


def test_losses_that_are_not_known_add_up_to_no_number(screen, rig):
    plant = rig.api.get("/api/plant").json()
    plant["signals"] = {name: about for name, about in plant["signals"].items() if not name.startswith("loss.")}
    screen.page.route("**/api/plant", lambda route: route.fulfill(json=plant))
    screen.open(rig.api.base_url)
    assert screen[".summary .card:has-text('by upkeep') .value"].inner_text() == "––"


def test_every_result_has_a_label_and_every_alarm_its_portuguese(rig):
    words = ROOT / "twin/service/page/words"
    labels, sentences = ((words / name).read_text(encoding="utf-8") for name in ("labels.js", "sentences.js"))
    own = [name for name in rig.twin.origins if not name.endswith(".expected") and not name.startswith("loss.")]
    levers = rig.api.get("/api/sets/1/what-if").json()["levers"]
    assert [name for name in (*own, *levers) if f'"{name}": [' not in labels] == []
    assert [name for name in rig.twin.alarms.definitions if not re.search(rf'\b{name}"?: \[', sentences)] == []


def test_the_twins_own_sentences_are_given_in_portuguese(screen, rig):
    sentences = {
        "The data allow no advice: no usable value of chiller.cop.": "Os dados não permitem uma recomendação: "
        "sem valor utilizável de COP do chiller.",
        "Fouling of the absorber: 20.1 ± 1.5 % lost. The sensors cannot tell this from air in the absorber (0.3 kPa), "
        "or fouling of the condenser (31 %).": "Incrustação no absorvedor: perda de 20,1 ± 1,5 %. Os sensores não "
        "distinguem isso de ar no absorvedor (0,3 kPa) ou incrustação no condensador (31 %).",
        "no link: opc.tcp://127.0.0.1:1: nothing listens there": "Sem comunicação: opc.tcp://127.0.0.1:1: nada "
        "responde nesse endereço",
        "There are no live data. Something new.": "Não há dados ao vivo. Something new.",
    }
    screen.open(rig.api.base_url)
    screen.choose(language="pt-BR")
    script = """async (texts) => {
      const { told } = await import(document.querySelector("script[type=module]").src + "/../words/told.js");
      return texts.map((text) => told(text).map((part) => part.props?.children ?? part).join(""));
    }"""
    assert screen.page.evaluate(script, list(sentences)) == list(sentences.values())


def test_each_translated_sentence_is_one_that_the_twin_says():
    source = " ".join(path.read_text(encoding="utf-8") for path in (ROOT / "twin").rglob("*.py"))
    table = (ROOT / "twin/service/page/words/messages.js").read_text(encoding="utf-8")
    parts = {part.strip(" :,)") for english in re.findall(r'\[\s*"(.*?)",', table) for part in english.split("{}")}
    put_together = ("fouling of the ", "is ", "too ", "below its", "above its")
    assert len(parts) > 100
    assert [part for part in parts if part not in source and not part.startswith(put_together)] == []


def test_the_vendored_libraries_are_those_of_the_lock_file():
    if not (ROOT / "node_modules").is_dir():
        pytest.skip("the page's libraries are not installed: run npm ci")
    packages = json.loads((ROOT / "package.json").read_text(encoding="utf-8"))["devDependencies"]
    built = {path.name: path for name in packages for path in (ROOT / "node_modules" / name).glob("**/dist/*")}
    for path in (ROOT / "twin/service/page/vendor").iterdir():
        assert path.suffix == ".LICENSE" or path.read_bytes() == built[path.name].read_bytes(), path.name
