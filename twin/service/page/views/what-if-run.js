// A what-if while it runs, and then its baseline and scenario side by side.
import { Chart } from "../charts/chart.js";
import { mayAct } from "../core/alarms.js";
import { get, send } from "../core/api.js";
import { every, useAction, useLoaded } from "../core/hooks.js";
import { h, html, useMemo, useRef } from "../core/libraries.js";
import { amount, decimalsFor, differenceUnit, fixed } from "../core/numbers.js";
import { settings } from "../core/settings.js";
import { MARGIN, unitOf } from "../core/signals.js";
import { duration, HOUR, moment, seconds } from "../core/times.js";
import { card, problem, table, valueText } from "../parts/basics.js";
import { marginLimit } from "../parts/margin.js";
import { label } from "../words/labels.js";
import { labelled, told } from "../words/told.js";
import { lowered, t, verbatim } from "../words/translate.js";

/** @type {Record<WhatIf["state"], Phrase>} */
const STATES = {
  waiting: "Waiting for its turn",
  running: "Working",
  done: "Done",
  failed: "Failed",
  cancelled: "Cancelled",
};

/** @param {WhatIf | undefined} run */
const isOpen = (run) => run?.state === "waiting" || run?.state === "running";

/** The twin's words, with their times in the chosen zone. @param {string} text */
const readable = (text) => told(labelled(text).replace(/\d{4}-\d\d-\d\dT[\d:.]+\+00:00/g, (time) => moment(time)));

/** @param {{twin: Twin, id: string | null, levers: Choices["levers"]}} props */
export function WhatIfRun({ twin, id, levers }) {
  const path = `api/what-if/${encodeURIComponent(id ?? "")}`;
  const asked = useRef(0);
  /** @type {{found?: WhatIf, error?: Error}} */
  const { found: run, error } = useLoaded(twin, id, asked.current, () => get(path));
  if (isOpen(run) && !error) asked.current = every(0.5);
  const { act, error: refusal } = useAction();
  if (!run) {
    const about = t(
      "The model runs twice with the health that the twin has estimated: as things are, and with your changes. Nothing is sent to the plant.",
    );
    return card("answer", t("Baseline and scenario"), problem(error) ?? html`<p class="note">${about}</p>`);
  }
  const content = html`
    <p>${questionText(run.question, levers)}</p>
    ${
      isOpen(run) &&
      html`<div class="toolbar">
        <progress value=${run.progress} aria-label=${t("Progress")} /> ${Math.floor(100 * run.progress)} %
        ${mayAct(twin) && html`<button type="button" onClick=${() => act(() => send("DELETE", path))}>${t("Cancel")}</button>`}
      </div>`
    }
    ${problem(refusal ?? error)}
    ${run.problem && html`<p class="problem" role="alert">${readable(run.problem)}</p>`}
    ${run.answer && h(Comparison, { twin, answer: run.answer })}`;
  const state = html`<b class="chip" role="status">${t(STATES[run.state])}</b>`;
  return card("answer", `${t("Baseline and scenario")}: ${t("Set {id}", { id: run.set })}`, content, state);
}

/** @param {Question} question @param {Choices["levers"]} levers */
function questionText({ hours, from, to, values, offsets }, levers) {
  const unit = (/** @type {string} */ name) => levers[name]?.unit ?? "";
  const changes = [
    ...Object.entries(values).map(([name, value]) =>
      `${lowered(label(name))} = ${valueText(name, value, unit(name))} ${unit(name)}`.trim(),
    ),
    ...Object.entries(offsets).map(
      ([name, value]) => `${lowered(label(name))} ${amount(value, differenceUnit(unit(name)), true)}`,
    ),
  ];
  const period =
    from && to
      ? `${moment(from)} – ${moment(to)}`
      : t("{length} from the present state", { length: duration((hours ?? 0) * HOUR) });
  return `${period}: ${changes.join("; ")}.`;
}

/** @param {{twin: Twin, answer: Answer}} props */
function Comparison({ twin, answer }) {
  const charts = useMemo(() => {
    const time = answer.time.map(seconds);
    /** @param {string} name @param {"baseline" | "scenario"} side @returns {import("../charts/plot.js").Line} */
    const line = (name, side) => {
      const { least, mean, most } = answer[side].courses[name];
      const style = side === "baseline" ? "other" : "scenario";
      return {
        label: lowered(t(side === "baseline" ? "Baseline" : "Scenario")),
        style,
        time,
        value: mean,
        band: [least, most],
      };
    };
    const ends = /** @type {Point} */ ([time[0], time.at(-1)]);
    const names = Object.keys(answer.baseline.courses).slice(0, 4);
    return names.map((name) => ({ name, ends, lines: [line(name, "baseline"), line(name, "scenario")] }));
  }, [answer, settings.language]);
  const row = (/** @type {[string, Answer["totals"][string]]} */ [name, { label: own, unit, baseline, scenario }]) => {
    const decimals = decimalsFor(Math.max(Math.abs(baseline), Math.abs(scenario)), unit);
    return html`<tr key=${name} data-total=${name}>
      <th scope="row">${label(name) === name ? verbatim(own) : label(name)}<span class="unit">, ${unit}</span></th>
      <td class="number">${fixed(baseline, decimals)}</td>
      <td class="number scenario">${fixed(scenario, decimals)}</td>
      <td class="number"><b>${fixed(scenario - baseline, decimals, true)}</b></td>
    </tr>`;
  };
  const remarks = [
    ...answer.baseline.warnings.map((text) => html`${t("Baseline")}: ${readable(text)}`),
    ...answer.scenario.warnings.map((text) => html`${t("Scenario")}: ${readable(text)}`),
    ...answer.notes.map(readable),
  ];
  const least = answer.totals["chiller.least_margin_K"]?.scenario;
  const chart = (/** @type {(typeof charts)[number]} */ { name, ...drawing }) => {
    const margin = name === MARGIN ? { limits: [marginLimit(twin)], reach: 0 } : {};
    return h(Chart, {
      key: name,
      title: label(name),
      name: label(name),
      unit: unitOf(twin, name),
      ...drawing,
      ...margin,
    });
  };
  return html`
    ${least < marginLimit(twin) && html`<p class="problem">${t("In the scenario the margin falls to {margin}, which is below its limit.", { margin: amount(least, "K") })}</p>`}
    <div class="comparison">
      ${table(t("Totals"), [t("Total"), [t("Baseline")], [t("Scenario")], [t("Difference")]], Object.entries(answer.totals).map(row))}
      <div class="multiples">${charts.map(chart)}</div>
    </div>
    <ul class="note">${remarks.map((remark) => html`<li>${remark}</li>`)}</ul>
    <p class="note">${t("Both sides are simulated, and start from a steady state. The margin here has no band: allow for the one that the live margin has.")}</p>`;
}
