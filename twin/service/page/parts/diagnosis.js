// What the estimator has found, and what it costs.
import { html } from "../core/libraries.js";
import { amount, number } from "../core/numbers.js";
import { isLive, notable, unitOf } from "../core/signals.js";
import { moment } from "../core/times.js";
import { cause } from "../words/labels.js";
import { findingText } from "../words/sentences.js";
import { t } from "../words/translate.js";
import { card, figure, mark, table, trendOf } from "./basics.js";

/** @param {Finding} finding @returns {Priority} */
export const priorityOf = (finding) => (finding.kind === "air" ? "medium" : "low");

/** @param {Twin} twin @param {Finding["kind"][]} [kinds] */
export function findingsCard(twin, kinds) {
  const found = twin.diagnosis?.findings.filter((finding) => !kinds || kinds.includes(finding.kind)) ?? [];
  const none = twin.diagnosis?.known && isLive(twin) ? t("Nothing has been found.") : t("There are no live data.");
  const item = (/** @type {Finding} */ finding) => html`<li>
    ${mark(priorityOf(finding))}
    <span>${findingText(twin, finding)} <small>${t("Since {time}", { time: moment(finding.since) })}</small></span>
  </li>`;
  return card(
    "findings",
    t(kinds ? "Findings on the sensors" : "Findings"),
    found.length ? html`<ul>${found.map(item)}</ul>` : html`<p class="note">${none}</p>`,
  );
}

/** @param {Twin} twin */
export function lossesCard(twin) {
  const losses = twin.diagnosis?.losses ?? [];
  const most = Math.max(1, ...losses.map((loss) => loss.USD_h ?? 0));
  /** @param {Maybe} value @param {string} unit */
  const estimate = (value, unit) =>
    figure(
      { value, sigma: null, unit: "", kind: isLive(twin) ? "estimated" : "stale", uncertain: false },
      number(value, unit),
    );
  const row = (/** @type {Loss} */ { subject, value, kW, USD_h, sigma_USD_h }) => html`
    <tr key=${subject} class=${notable(USD_h, sigma_USD_h) ? "" : "faint"}>
      <th scope="row"><a href=${trendOf(twin, subject)}>${cause(subject)}</a></th>
      <td class="number">${amount(value, unitOf(twin, subject))}</td>
      <td class="number">${estimate(kW, "kW")}</td>
      <td class="number">${estimate(USD_h, "US$/h")} <small>± ${number(sigma_USD_h, "US$/h")}</small></td>
      <td class="bar"><i style=${{ width: `${(100 * Math.max(USD_h ?? 0, 0)) / most}%` }} /></td>
    </tr>`;
  const content = losses.length
    ? html`${table(t("Losses"), [t("Cause"), [t("Value")], ["kW"], ["US$/h"], t("Share")], losses.map(row))}
        <p class="note">${t("What would be gained if each alone were put right, as priced every half hour. Pale rows gain nothing beyond the noise.")}</p>`
    : html`<p class="note">${t("The losses are not known now.")}</p>`;
  return card("losses", t("Losses, ranked"), content);
}
