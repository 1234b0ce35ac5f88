// Says on every view that the plant is simulated. In the demo it also tells the story, and injects faults.
import { mayAct } from "../core/alarms.js";
import { get, send } from "../core/api.js";
import { useLastDecision } from "../core/history.js";
import { every, useAction, useLoaded } from "../core/hooks.js";
import { h, html } from "../core/libraries.js";
import { plain } from "../core/numbers.js";
import { go } from "../core/route.js";
import { ENABLED } from "../core/signals.js";
import { t, verbatim } from "../words/translate.js";
import { problem } from "./basics.js";
import { marginAlarm, marginShort } from "./margin.js";

/** @type {Record<string, Phrase | undefined>} */
const FAULTS = {
  "absorber-fouling": "Absorber fouling",
  "condenser-fouling": "Condenser fouling",
  "coil-fouling": "Coil fouling",
  "tower-fouling": "Tower fouling",
  "radiator-fouling": "Radiator fouling",
  "air-leak": "Air leaks into the chiller",
  "slow-air-leak": "Air leaks in slowly",
  "cold-cooling-water": "Cooling water too cold",
  "power-loss": "The chiller loses power",
  "sensor-drift": "The cooling water's sensor drifts",
  "sensor-stuck": "The hot water's sensor sticks",
  "sensor-dropout": "The chilled water's sensor fails",
};
/** @type {Phrase[]} */
const STEPS = [
  "Air leaks in, and the margin falls",
  "The margin's alarm comes",
  "Accept the advice",
  "The margin is safe again",
];

/** @param {{twin: Twin}} props */
export function DemoBar({ twin }) {
  const { demo, plant } = twin;
  return html`<section class="demo-bar" aria-label=${t("Simulation")}>
    <b class="stamp">${t("SIMULATED")}</b>
    <span id="simulated" title=${plant.simulated}>
      ${demo ? t("No real plant. {speed} × real time.", { speed: plain(demo.speed) }) : verbatim(plant.simulated ?? "")}
    </span>
    ${demo && mayAct(twin) && twin.sets.includes(twin.setId) && h(Controls, { twin, first: demo })}
  </section>`;
}

/** @param {{twin: Twin, first: Demo}} props */
function Controls({ twin, first }) {
  /** @type {Demo} */
  const demo = useLoaded(twin, "demo", every(5), () => get("api/demo")).found ?? first;
  const { act, error } = useAction();
  const last = useLastDecision(twin);
  const { faults, orders } = demo.sets[twin.setId];
  /** @param {Partial<Meddling>} meddling */
  const meddle = (meddling) => act(() => send("PATCH", `api/demo/sets/${encodeURIComponent(twin.setId)}`, meddling));
  const told = demo.story.faults.every((name) => faults.includes(name));
  const step = told ? stepOf(twin, orders, last) : -1;
  const start = () => meddle(demo.story).then(() => go("set", { set: twin.setId }));
  const fault = (/** @type {string} */ name) => {
    const [on, phrase] = [faults.includes(name), FAULTS[name]];
    const toggle = () => meddle({ faults: on ? faults.filter((other) => other !== name) : [...faults, name] });
    return html`<button type="button" role="switch" aria-checked=${on} onClick=${toggle}>${phrase ? t(phrase) : name}</button>`;
  };
  return html`
    <ol class="story">
      ${STEPS.map((text, index) => html`<li aria-current=${index === step ? "step" : undefined}>${t(text)}</li>`)}
    </ol>
    ${problem(error)}
    ${
      faults.length + Object.keys(orders).length > 0 &&
      html`<button type="button" onClick=${() => meddle({ faults: [], orders: {} })}>${t("Repair and reset")}</button>`
    }
    <button type="button" class="primary" disabled=${told} onClick=${start}>${t("Start an air leak")}</button>
    <button type="button" popovertarget="faults">${t("Faults")}${faults.length > 0 && ` (${faults.length})`}</button>
    <div id="faults" popover="auto">
      <h2>${t("Faults of set {id}", { id: twin.setId })}</h2>
      ${demo.faults.map(fault)}
      <p class="note">${t("The twin is not told. It sees only the sensors.")} ${verbatim(`${twin.plant.simulated}.`)}</p>
    </div>`;
}

/** @param {Twin} twin @param {Numbers} orders @param {Decision | undefined} last */
function stepOf(twin, orders, last) {
  const [alarm, rescue] = [marginAlarm(twin), twin.advice?.status === "rescue"];
  const accepted = last?.decision === "accepted" && last.advice.status === "rescue";
  if (alarm) return rescue || accepted ? 2 : 1;
  const rescued = orders[ENABLED] === 0 || (ENABLED in orders && accepted);
  return rescued && !rescue && !marginShort(twin) ? 3 : 0;
}
