// Asks the public API for the chosen set once a second, and says so at once when there is no answer.
import { showAdvice, showMargin, showPerformance, showSensors } from "./cards.js";
import { clock, element, get } from "./format.js";
import { showLogin } from "./login.js";
import { createTrends } from "./trends.js";

const byId = (id) => document.getElementById(id);
const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, seconds * 1000));

let plant, updateTrends, state;

function showLink(text, lost) {
  byId("link").textContent = lost ? `▲ ${text}` : text;
  byId("link").classList.toggle("lost", lost);
  document.body.classList.toggle("lost", lost);
}

async function introduce() {
  const [about, sets] = await Promise.all([get("api/plant"), get("api/sets")]);
  document.title = byId("title").textContent = about.title;
  byId("simulated").hidden = !about.simulated;
  byId("simulated").replaceChildren(element("b", "", "SIMULATED:"), ` ${about.simulated}.`);
  const chosen = byId("set").value;
  byId("set").replaceChildren(...sets.map(({ id }) => new Option(id, id, false, id === chosen)));
  updateTrends ??= createTrends(byId("trends"), about);
  plant = about;
}

async function refresh() {
  if (!plant && !(await showLogin())) return showLink("Not logged in", false);
  if (!plant) await introduce();
  const path = `api/sets/${byId("set").value}`;
  const [now, advice] = await Promise.all([get(path), get(`${path}/advice`)]);
  state = now;
  showLink(now.live ? "Live" : now.time ? "No data from the plant" : "Waiting for the plant", !now.live);
  byId("time").textContent = now.time ? clock(now.time) : "";
  byId("warnings").replaceChildren(...now.warnings.map((text) => element("li", "", text)));
  showMargin(now.signals, plant);
  showPerformance(now.signals, plant);
  showSensors(now.signals, plant);
  showAdvice(advice, plant);
}

async function followValues() {
  for (;;) {
    try {
      await refresh();
    } catch {
      showLink("No answer from the twin", true);
      showAdvice({ reason: "The twin does not answer." });
      plant = undefined; // it may come back as another plant
    }
    await pause(1);
  }
}

async function followTrends() {
  for (let drawn; ; await pause(0.5)) {
    const wanted = state?.time && [state.id, state.time, Number(byId("span").value)];
    if (!wanted || String(wanted) === drawn) continue;
    try {
      await updateTrends(...wanted);
      drawn = String(wanted);
    } catch {
      // The values' loop reports a twin that does not answer; this tries again.
    }
    await pause(1.5);
  }
}

followValues();
followTrends();
