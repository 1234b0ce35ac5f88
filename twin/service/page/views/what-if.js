// The question of a what-if: where to start from, and what to change.
import { mayAct } from "../core/alarms.js";
import { get, ofSet, send } from "../core/api.js";
import { every, useAction, useLoaded } from "../core/hooks.js";
import { h, html, useState } from "../core/libraries.js";
import { differenceUnit } from "../core/numbers.js";
import { go } from "../core/route.js";
import { DEMAND, ENABLED, newest, POWERED } from "../core/signals.js";
import { DAY, duration, HOUR, iso, moment, seconds } from "../core/times.js";
import { card, problem, select, typed, valueText } from "../parts/basics.js";
import { PeriodFields } from "../parts/period.js";
import { Picker } from "../parts/picker.js";
import { label } from "../words/labels.js";
import { t } from "../words/translate.js";
import { WhatIfRun } from "./what-if-run.js";

/** @typedef {{by: boolean, text: string}} Change To a value, or `by` an offset */
/** @typedef {Record<string, Change>} Changes */

const LENGTHS = [1, 4, 12, 24, 168];
/** @param {number} value @returns {Change} */
const to = (value) => ({ by: false, text: `${value}` });
/** @type {[Phrase, Changes][]} */
const EXAMPLES = [
  ["5 K warmer", { "ambient.temperature_C": { by: true, text: "5" } }],
  ["500 kW more load", { [DEMAND]: { by: true, text: "500" } }],
  ["Chiller off", { [ENABLED]: to(0) }],
  ["Chiller without power", { [POWERED]: to(0) }],
  ["Clean radiator", { "radiator.cleanliness_pct": to(100) }],
  ["Fouled absorber", { "absorber.cleanliness_pct": to(70) }],
];

/** @param {{twin: Twin}} props */
export function WhatIfView({ twin }) {
  const { query, setId } = twin;
  const given = /** @type {Point} */ (["from", "to"].map((key) => seconds(query.get(key) ?? "")));
  const [past, setPast] = useState(given[0] < given[1] ? given : undefined);
  const [hours, setHours] = useState(4);
  const [changes, setChanges] = useState(EXAMPLES[0][1]);
  const { act, error } = useAction();
  /** @type {Choices | undefined} */
  const choices = useLoaded(twin, setId, every(5), () => get(`${ofSet(setId)}/what-if`)).found;
  const levers = choices?.levers ?? {};
  const names = Object.keys(changes).filter((name) => name in levers);

  /** @param {SubmitEvent} event */
  function submit(event) {
    event.preventDefault();
    const part = (/** @type {boolean} */ by) =>
      Object.fromEntries(
        names.filter((name) => changes[name].by === by).map((name) => [name, Number(changes[name].text)]),
      );
    const period = past && { from: iso(past[0]), to: iso(past[1]) };
    /** @type {Question} */
    const question = { ...(period ?? { hours }), values: part(false), offsets: part(true) };
    act(async () =>
      go("what-if", { set: setId, ...period, run: (await send("POST", `${ofSet(setId)}/what-if`, question)).id }),
    );
  }
  /** @param {string} name @param {Change} [change] Without one, it is taken out */
  function put(name, change) {
    setChanges(
      change
        ? { ...changes, [name]: change }
        : Object.fromEntries(Object.entries(changes).filter(([own]) => own !== name)),
    );
  }
  const add = (/** @type {string} */ name) => put(name, to(Number((levers[name].now ?? 0).toPrecision(4))));
  const lastDay = () => {
    const end = Math.floor(newest(twin));
    setPast([Math.max(end - DAY, choices?.kept_from ? seconds(choices.kept_from) : 0), end]);
  };
  /** @type {[number, string][]} */
  const lengths = LENGTHS.map((length) => [length, duration(length * HOUR)]);
  const form = html`<form onSubmit=${submit}>
    <fieldset>
      <legend>${t("Start from")}</legend>
      <label><input type="radio" name="start" checked=${!past} onChange=${() => setPast(undefined)} />${t("The present state")}</label>
      <label><input type="radio" name="start" checked=${Boolean(past)} onChange=${lastDay} />${t("A past period")}</label>
      ${past ? h(PeriodFields, { ends: past, onChange: setPast }) : html`<label>${t("Run for")}${select(hours, lengths, (value) => setHours(Number(value)))}</label>`}
      ${past && choices?.kept_from && html`<p class="note">${t("Samples are kept from {time}.", { time: moment(choices.kept_from) })}</p>`}
    </fieldset>
    <fieldset>
      <legend>${t("Change")}</legend>
      ${names.map((name) => changeRow(name, levers[name], changes[name], (change) => put(name, change)))}
      ${h(Picker, { names: Object.keys(levers).filter((name) => !(name in changes)), title: t("Add a change"), onPick: add })}
    </fieldset>
    <fieldset class="examples">
      <legend>${t("Or take an example")}</legend>
      ${EXAMPLES.map(([name, example]) => html`<button type="button" class="small" onClick=${() => setChanges(example)}>${t(name)}</button>`)}
    </fieldset>
    <button class="primary" disabled=${!names.length || !mayAct(twin)}>${t("Run both")}</button>
    ${!mayAct(twin) && html`<p class="note">${t("Only an operator may start a run.")}</p>`}
    ${problem(error)}
  </form>`;
  return html`${card("question", t("What if"), form)}${h(WhatIfRun, { twin, id: query.get("run"), levers })}`;
}

/** @param {string} name @param {Lever} lever @param {Change} change @param {(change?: Change) => void} put */
function changeRow(name, { unit, now, min, max, switch: isSwitch }, { by, text }, put) {
  const enter = (/** @type {string} */ typedText) => put({ by, text: typedText });
  const field = isSwitch
    ? select(
        text,
        [
          ["1", t("On")],
          ["0", t("Off")],
        ],
        enter,
        label(name),
      )
    : html`
      ${select(
        by ? "by" : "to",
        [
          ["to", t("set to")],
          ["by", t("change by")],
        ],
        (how) => put({ by: how === "by", text: "" }),
        t("How {name} changes", { name: label(name) }),
      )}
      <input type="number" step="any" required aria-label=${label(name)} min=${by ? null : min} max=${by ? null : max} value=${text} onInput=${typed(enter)} />
      <span class="unit">${by ? differenceUnit(unit) : unit}</span>`;
  return html`<div class="change" key=${name}>
    <span class="what">${label(name)} <small>${t("now")} ${valueText(name, now, unit)} ${unit}</small></span>
    ${field}
    <button type="button" class="small" aria-label=${t("Remove {name}", { name: label(name) })} onClick=${() => put()}>✕</button>
  </div>`;
}
