"""How soon the page is drawn, how soon it says that data have stopped, and its memory over an hour. Needs Chromium.

Run: python -m benchmarks.page [drawing] [memory] [silence] [story] [--hours 1]
Each hour is driven faster than real time: the page gets 3600 rounds of the stream's events, and a clock to match.
"""

import argparse
import os
import signal
import sqlite3
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Browser, Page, expect

from tests.helpers import edited
from tests.page.browser import Screen, chromium, keep_live
from tests.service.rig import Rig, running
from twin.storage.records import POINT, Layout
from twin.storage.upkeep import summarise

SETS = [str(number) for number in range(1, 25)]
TRENDED = ["chiller.crystallization_margin_K", "plant.net_kW", "plant.net_kW.expected"]
ROUNDS = 5

# The page's own clock when a frame with that many of these elements has been drawn.
WATCH = """window.drawn = (selector, count) => new Promise((done) => {
  const look = () => document.querySelectorAll(selector).length >= count
    ? setTimeout(() => done(performance.now())) : requestAnimationFrame(look);
  look();
});
window.overview = drawn(".tile .measured", 24);"""

# Takes the place of the stream and of the clock. Each second's values differ, and its times move on.
FAST = """let [now, second] = [0, 0];
const [timers, sources, pending] = [new Map(), [], new Set()];
performance.now = () => now;
window.setInterval = (call) => (timers.set(call, call), call);
window.clearInterval = (call) => timers.delete(call);
window.EventSource = class extends EventTarget { constructor() { super(); sources[0] = this; } close() {} };
const load = fetch;
window.fetch = (...given) => {
  const answer = load(...given).finally(() => pending.delete(answer));
  return pending.add(answer), answer;
};
window.listening = () => sources.length;
window.push = async (events, seconds) => {
  const moved = (key, value) => key === "value" && value ? value * (1 + Math.random() / 500)
    : /time$/.test(key) && value ? new Date(Date.parse(value) + 1000 * second).toISOString() : value;
  for (const end = second + seconds; second < end; second++) {
    now += 1000;
    for (const [name, text] of events) {
      sources[0].dispatchEvent(new MessageEvent(name, { data: JSON.stringify(JSON.parse(text), moved) }));
    }
    for (const call of timers.values()) call();
    await (second % 10 ? scheduler.postTask(() => {}) : new Promise(requestAnimationFrame));
    await Promise.all(pending);
  }
};"""


@contextmanager
def fresh(browser: Browser, script: str = "") -> Iterator[Page]:
    """With an empty cache."""
    with browser.new_context(viewport={"width": 1920, "height": 1080}) as context:
        context.add_init_script(script)
        screen = Screen(context.new_page())
        yield screen.page
        assert screen.console == [], screen.console


def report(what: str, seconds: list[float]) -> None:
    figures = f"median {statistics.median(seconds):.2f} s, at most {max(seconds):.2f} s"
    print(f"{what}: {figures}, of {len(seconds)}; load {os.getloadavg()[0]:.1f}", flush=True)


def used() -> dict[int, float]:
    """CPU seconds of the twin, the browser and what drives it."""
    found = {}
    for process in (psutil.Process(), *psutil.Process().children(recursive=True)):
        with suppress(psutil.Error):
            found[process.pid] = sum(process.cpu_times()[:2])
    return found


def add_year(rig: Rig) -> None:
    """Of 10 s samples, of which the hourly summaries are left."""
    layout, begin, random = Layout([], TRENDED, 10.0, {}), rig.time // 3600 - 8761, np.random.default_rng(0)
    points = np.zeros((len(TRENDED), 360), POINT)
    with rig.twin.store.writing(), closing(sqlite3.connect(rig.twin.store.path)) as database, database:
        for hour in range(8760):
            points["value"], points["sigma"] = random.normal(20, 1, points.shape), 2
            summarise(database, "1", layout, 3600 * (begin + hour) + 10.0 * np.arange(360), points)


def drawing(browser: Browser, rig: Rig, address: str) -> None:
    add_year(rig)
    overview, cpu, year = [], [], []
    trend = f"#trends?signal={TRENDED[0]}&signal={TRENDED[1]}&span={365 * 86400}"
    for _ in range(ROUNDS):
        with fresh(browser, WATCH) as page:
            before = used()
            page.goto(address)
            overview.append(page.evaluate("overview") / 1e3)
            cpu.append(sum(seconds - before.get(pid, 0) for pid, seconds in used().items()))
            script = "async (hash) => { const t = performance.now(); location.hash = hash; "
            year.append(page.evaluate(script + "return await drawn('canvas', 2) - t; }", trend) / 1e3)
    report("From the address to 24 sets drawn, with an empty cache", overview)
    report("  CPU time of all processes meanwhile", cpu)
    report("A year of three signals", year)


def memory(browser: Browser, rig: Rig, address: str, hours: int) -> None:
    wanted = [("set", "1"), *(("signal", name) for name in rig.twin.origins if name.startswith(("loss.", *TRENDED)))]
    lines = rig.api.get("/api/stream", params=wanted).text.splitlines()
    events = [(line[7:], lines[place + 1][6:]) for place, line in enumerate(lines) if line.startswith("event: ")]
    with fresh(browser, FAST) as page:
        page.goto(f"{address}/#set")
        while not page.evaluate("listening()"):
            time.sleep(0.1)
        tools, found = page.context.new_cdp_session(page), []
        tools.send("Performance.enable")
        for _ in range(6 * hours):
            page.evaluate("([events, seconds]) => push(events, seconds)", [events, 600])
            tools.send("HeapProfiler.collectGarbage")
            found.append({m["name"]: m["value"] for m in tools.send("Performance.getMetrics")["metrics"]})
        expect(page.locator("#link")).to_have_text("Live")
        print("A set's overview, after each ten minutes:")
        print("  heap, MB:", *(f"{metrics['JSHeapUsedSize'] / 1e6:.2f}" for metrics in found))
        for name in ("Nodes", "JSEventListeners"):
            print(f"  {name}:", *(metrics[name] for metrics in found), flush=True)


def silence(browser: Browser, folder: Path) -> None:
    with running("simulate-plant", "linhares", "--port", 0) as (plant, endpoint), fresh(browser) as page:
        changes = ("opc.tcp://127.0.0.1:4840", endpoint), ("sample_period_s = 10", "sample_period_s = 1")
        connector = edited("connectors/linhares.toml", folder, *changes)
        with running("serve", connector, "--port", 0, "--data", folder / "twin") as (twin, address):
            page.goto(address)
            for name, process in (("plant", plant), ("twin", twin)):
                seconds = []
                for round_ in range(ROUNDS):
                    page.wait_for_selector("#margin .estimated")
                    time.sleep(4 + round_ / ROUNDS)
                    process.send_signal(signal.SIGSTOP)
                    began = time.time()
                    try:
                        watch = f"() => {{ {WATCH} return drawn('.link-banner', 1).then(() => Date.now()); }}"
                        seconds.append(page.evaluate(watch) / 1e3 - began)
                    finally:
                        process.send_signal(signal.SIGCONT)
                report(f"From a frozen {name} to the page's saying so", seconds)
            page.close()


def story(browser: Browser, pictures: Path | None) -> None:
    """The demo at its default settings. The newcomer reads the advice for ten seconds."""
    with running("demo", "--port", 0) as (_, address), fresh(browser) as page:
        page.goto(address)
        page.wait_for_selector("#margin .estimated")
        page.get_by_role("button", name="Start an air leak").click()
        began = time.monotonic()

        def note(what: str, selector: str) -> None:
            page.wait_for_selector(selector)
            print(f"{what} after {time.monotonic() - began:.0f} s: {page.inner_text('#margin')}", flush=True)

        note("The first alarm", ".alarm-line.loud")
        note("The margin's alarm, with advice", "body:has(.alarm-line.high) .advice.rescue")
        time.sleep(10)
        if pictures:
            page.screenshot(path=pictures / "page.png")
        page.get_by_role("button", name="Accept").click()
        note("Safe again", ".story li:last-child[aria-current]")
        page.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["drawing", "memory", "silence", "story"])
    parser.add_argument("--pictures", type=Path, help="A folder for the story's screenshot")
    parser.add_argument("--hours", type=int, default=1, help="For the memory")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        if {"memory", "drawing"} & set(given.parts):
            with ExitStack() as stack:
                rig = stack.enter_context(Rig(Path(folder), SETS))
                rig.api = stack.enter_context(rig.serving())
                keep_live(rig)
                rig.sample(count=2)
                address = str(rig.api.base_url).rstrip("/")
                if "memory" in given.parts:
                    memory(browser, rig, address, given.hours)
                if "drawing" in given.parts:
                    drawing(browser, rig, address)
        if "silence" in given.parts:
            silence(browser, Path(folder))
        if "story" in given.parts:
            story(browser, given.pictures)


if __name__ == "__main__":
    main()
