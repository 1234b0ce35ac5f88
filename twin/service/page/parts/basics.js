// The small pieces that every view is made of.
import { Refusal } from "../core/api.js";
import { html } from "../core/libraries.js";
import { number } from "../core/numbers.js";
import { address } from "../core/route.js";
import { ENABLED, EXPECTED, POWERED, see } from "../core/signals.js";
import { label } from "../words/labels.js";
import { told } from "../words/told.js";
import { t } from "../words/translate.js";

/** @type {Record<import("../core/signals.js").Kind, Phrase>} */
export const KINDS = {
  measured: "Measured",
  estimated: "Estimated",
  substitute: "Estimate in a sensor's place",
  stale: "Stale",
  bad: "Unknown",
};

/** @type {Record<Priority, {word: Phrase, digit: number, shape: string}>} */
export const PRIORITIES = {
  high: { word: "High", digit: 1, shape: "M12 .5 23.5 12 12 23.5 .5 12z" },
  medium: { word: "Medium", digit: 2, shape: "M12 1 23.5 22H.5z" },
  low: { word: "Low", digit: 3, shape: "M3 3h18v18H3z" },
};

/** @param {string} name @param {string} title @param {Markup} content @param {Markup} [aside] */
export const card = (name, title, content, aside) => html`
  <section class="card ${name}" aria-label=${title}>
    <div class="card-head"><h2>${title}</h2>${aside}</div>
    ${content}
  </section>`;

/** What follows a value that is less than sure. @param {import("../core/signals.js").Seen} seen */
export const flag = ({ kind, uncertain }) => (kind === "substitute" ? "E" : uncertain ? "?" : "");

/** @param {string} name @param {Maybe | undefined} value @param {string} unit */
export function valueText(name, value, unit) {
  return value != null && [ENABLED, POWERED].includes(name) ? t(value ? "On" : "Off") : number(value, unit);
}

/** @param {import("../core/signals.js").Seen} seen */
export function figure(seen, text = number(seen.value, seen.unit)) {
  const title = [t(KINDS[seen.kind]), ...(seen.uncertain ? [t("Uncertain")] : [])].join(", ");
  return html`<span class="reading ${seen.kind}" title=${title}>
    <span class="value">${text}</span>
    ${flag(seen) && html`<sup>${flag(seen)}</sup>`}
    ${seen.unit && html`<span class="unit">\u00a0${seen.unit}</span>`}
  </span>`;
}

/** @param {Twin} twin @param {string} name */
export function reading(twin, name, state = twin.state) {
  const seen = see(twin, name, state);
  return figure(seen, valueText(name, seen.value, seen.unit));
}

/** @param {Twin} twin @param {string} name */
export const trendOf = (twin, name) => address("trends", { set: twin.setId, signal: name });

/** Values, each with what the model expects where there is such a thing. @param {Twin} twin @param {string[]} names */
export function facts(twin, names) {
  const row = (/** @type {string} */ name) => {
    const expected = see(twin, name + EXPECTED);
    return html`<div>
      <dt><a href=${trendOf(twin, name)}>${label(name)}</a></dt>
      <dd>
        ${expected.value !== null && html`<small>${t("exp.")} ${figure({ ...expected, unit: "" }, number(expected.value, expected.unit))}</small>`}
        ${reading(twin, name)}
      </dd>
    </div>`;
  };
  return html`<dl class="facts">${names.filter((name) => name in twin.plant.signals).map(row)}</dl>`;
}

/** A priority has a shape and a digit as well as a colour. @param {Priority} priority */
export function mark(priority, active = true) {
  const { word, digit, shape } = PRIORITIES[priority];
  return html`<svg class="mark ${active ? priority : "ended"}" viewBox="0 0 24 24" role="img" aria-label=${t(word)}>
    <path d=${shape} /><text x="12" y=${priority === "medium" ? 19.5 : 16.5}>${digit}</text>
  </svg>`;
}

/** @param {Error | undefined} error */
export function problem(error) {
  if (!error) return null;
  return html`<p class="problem" role="alert">
    ${error instanceof Refusal ? told(error.message) : t("The twin does not answer.")}
  </p>`;
}

/** One that the keyboard can scroll. @param {string} name @param {(string | [string])[]} heads In a list for numbers @param {Markup} rows */
export const table = (name, heads, rows) => html`
  <div class="scrolls" tabindex="0" role="group" aria-label=${name}>
    <table>
      <thead><tr>${heads.map((head) => html`<th scope="col" class=${Array.isArray(head) ? "number" : ""}>${head}</th>`)}</tr></thead>
      <tbody>${rows}</tbody>
    </table>
  </div>`;

/** @param {string | number} value @param {[string | number, string][]} options @param {(value: string) => void} onChoice @param {string} [name] */
export const select = (value, options, onChoice, name) => html`
  <select value=${value} aria-label=${name} onChange=${(/** @type {FieldEvent} */ event) => onChoice(event.currentTarget.value)}>
    ${options.map(([own, text]) => html`<option key=${own} value=${own}>${text}</option>`)}
  </select>`;

/** For a field's `onInput`. @param {(value: string) => void} keep */
export const typed = (keep) => (/** @type {FieldEvent} */ event) => keep(event.currentTarget.value);
