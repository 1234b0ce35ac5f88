// Every set at a glance. All is grey but what needs attention.
import { byUrgency, calls, gathered, stands } from "../core/alarms.js";
import { html } from "../core/libraries.js";
import { amount } from "../core/numbers.js";
import { address } from "../core/route.js";
import { ENABLED, engineStopped, isLive, lossesOf, MARGIN, NET, notable, POWERED, see } from "../core/signals.js";
import { figure, mark, reading } from "../parts/basics.js";
import { marginGauge } from "../parts/margin.js";
import { label } from "../words/labels.js";
import { alarmWords } from "../words/sentences.js";
import { told } from "../words/told.js";
import { t } from "../words/translate.js";

/** @param {number[]} values */
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @param {Twin} twin @param {Glance} set @returns {Phrase} */
function stateOf(twin, set) {
  if (!isLive(twin, set)) return "No data";
  if (engineStopped(twin, set)) return "Stopped";
  if (see(twin, POWERED, set).value === 0) return "Chiller without power";
  if (see(twin, ENABLED, set).value === 0) return "Chiller off";
  return see(twin, NET, set).value === null ? "Unknown" : "Running";
}

/** US$/h to be had by following the advice, and by putting the equipment right. @param {Twin} twin @param {Glance} set */
function money(twin, set) {
  const losses = lossesOf(twin.plant).map((name) => see(twin, name, set));
  const upkeep = sum(losses.map(({ value, sigma }) => (notable(value, sigma) ? (value ?? 0) : 0)));
  return { advice: Math.max(set.gain_USD_h ?? 0, 0), upkeep };
}

/** @param {Twin} twin @param {Glance} set */
function tile(twin, set) {
  const alarms = set.alarms.filter((alarm) => stands(alarm) && alarm.name !== "link").sort(byUrgency);
  const [first, live] = [alarms.at(0), isLive(twin, set)];
  const loud = alarms.some((alarm) => calls(alarm) && alarm.priority === first?.priority);
  const { advice, upkeep } = money(twin, set);
  const gain = (/** @type {number} */ value) => (live && value ? amount(value, "US$/h", true) : "–");
  return html`<li key=${set.id}>
    <a class="tile ${first ? `alarmed ${first.priority}` : ""} ${loud ? "loud" : ""} ${live ? "" : "silent"}" href=${address("set", { set: set.id })}>
      <div class="row"><h3>${t("Set {id}", { id: set.id })}</h3><span>${t(stateOf(twin, set))}</span></div>
      <div class="row figures">${reading(twin, NET, set)}<span><small>${t("margin")} </small>${reading(twin, MARGIN, set)}</span></div>
      ${marginGauge(twin, set)}
      <div class="row money">
        <span>${t("Advice")} <b>${live && set.advice === "rescue" ? t("Act now") : gain(advice)}</b></span>
        <span>${t("Upkeep")} <b>${gain(upkeep)}</b></span>
      </div>
      <div class="trouble">
        ${first && html`${mark(first.priority)}<b>${alarmWords(first).title}</b>${alarms.length > 1 && `+${alarms.length - 1}`}`}
      </div>
    </a>
  </li>`;
}

/** Of the sets that are live. @param {Twin} twin @param {Glance[]} sets */
function summary(twin, sets) {
  const live = sets.filter((set) => isLive(twin, set));
  const metered = live.filter((set) => see(twin, NET, set).value !== null);
  const advised = live.filter((set) => set.advice !== "withdrawn");
  const priced = live.filter((set) => lossesOf(twin.plant).some((name) => see(twin, name, set).value !== null));
  const known = live.filter((set) => see(twin, MARGIN, set).value !== null);
  const margin = (/** @type {Glance} */ set) => see(twin, MARGIN, set).value ?? 0;
  const least = known.toSorted((a, b) => margin(a) - margin(b)).at(0);
  const alarms = gathered(twin);
  /** @param {Glance[]} among @param {(set: Glance) => number} of @param {string} unit @param {"measured" | "estimated"} kind */
  const total = (among, of, unit, kind) =>
    figure({
      value: among.length ? sum(among.map(of)) : null,
      sigma: null,
      unit,
      kind: among.length ? kind : "bad",
      uncertain: false,
    });
  const counted = (/** @type {Glance[]} */ among) =>
    t("{count} of {all} sets", { count: among.length, all: sets.length });
  /** @type {[string, Markup, string][]} */
  const figures = [
    [label(NET), total(metered, (set) => (see(twin, NET, set).value ?? 0) / 1000, "MW", "measured"), counted(metered)],
    [
      t("Least margin"),
      least ? reading(twin, MARGIN, least) : total([], margin, "K", "estimated"),
      least ? `${t("Set {id}", { id: least.id })} (${counted(known)})` : "",
    ],
    [
      t("Active alarms"),
      html`<b>${alarms.filter(stands).length}</b>`,
      t("{count} unacknowledged", { count: alarms.filter(calls).length }),
    ],
    [
      t("To gain by advice"),
      total(advised, (set) => money(twin, set).advice, "US$/h", "estimated"),
      t("by moving setpoints"),
    ],
    [
      t("To gain by upkeep"),
      total(priced, (set) => money(twin, set).upkeep, "US$/h", "estimated"),
      t("by cleaning and purging"),
    ],
  ];
  return html`<dl class="summary">
    ${figures.map(([name, value, note]) => html`<div class="card"><dt>${name}</dt><dd>${value}<small>${note}</small></dd></div>`)}
  </dl>`;
}

/** @param {{twin: Twin}} props */
export function PlantView({ twin }) {
  if (!twin.overview) return null;
  const { sets, problems } = twin.overview;
  const groups = Object.entries(twin.plant.groups);
  const group = (/** @type {[string, string[]]} */ [name, ids]) => html`<section class="group" aria-label=${name}>
    <h2>${twin.demo ? name.replace("Group", t("Group")) : name}</h2>
    <ul>${sets.filter((set) => ids.includes(set.id)).map((set) => tile(twin, set))}</ul>
  </section>`;
  return html`
    ${summary(twin, sets)}
    ${groups.length ? groups.map(group) : group([t("Sets"), twin.sets])}
    ${
      twin.link === "live" &&
      problems.length > 0 &&
      html`<details class="card">
        <summary>${t("The twin has problems of its own ({count})", { count: problems.length })}</summary>
        <ul>${problems.map((text) => html`<li>${told(text)}</li>`)}</ul>
      </details>`
    }`;
}
