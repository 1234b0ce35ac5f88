// The intake air's way, and how far the engine and its cooling are from each limit.
import { PsychrometricChart } from "../charts/psychrometric.js";
import { Trend, trends } from "../charts/trend.js";
import { h, html } from "../core/libraries.js";
import { amount, differenceUnit, plain } from "../core/numbers.js";
import { engineStopped, MARGIN, POWER, see } from "../core/signals.js";
import { DAY } from "../core/times.js";
import { card, reading, table, trendOf } from "../parts/basics.js";
import { gauge } from "../parts/gauge.js";
import { label } from "../words/labels.js";
import { t } from "../words/translate.js";

const PERIOD = { span: DAY };
const MANIFOLD = "engine.manifold_C";
/** @type {Record<string, number | undefined>} A distance that is ample, by unit. For any other it is half the limit. */
const AMPLE = { "°C": 15, K: 15, kW: 2000, "kg/s": 1, "%": 60 };

/** @param {Twin} twin @param {string} name @param {number} limit @param {1 | -1} side 1 for a lower limit */
function row(twin, name, limit, side) {
  const seen = see(twin, name);
  const distance = seen.value === null ? null : side * (seen.value - limit);
  const [ample, doubt] = [AMPLE[seen.unit] ?? (Math.abs(limit) / 2 || 1), 2 * (seen.sigma ?? 0)];
  const judged = distance !== null && seen.kind !== "stale" && !engineStopped(twin);
  const [beyond, near] = [judged && distance < -doubt, judged && distance <= doubt];
  return html`<tr key=${name + side}>
    <th scope="row"><a href=${trendOf(twin, name)}>${label(name)}</a></th>
    <td class="number">${reading(twin, name)}</td>
    <td class="number">${side > 0 ? "≥" : "≤"} ${plain(limit)}</td>
    <td class="wide">${gauge({ seen: { ...seen, value: distance }, scale: [-ample / 5, ample], limit: 0, short: beyond })}</td>
    <td class="number distance ${seen.kind}">
      ${near && html`<b class=${beyond ? "beyond" : ""}>${t(beyond ? "Beyond" : "Near")} </b>`}
      ${amount(distance, differenceUnit(seen.unit))}
    </td>
  </tr>`;
}

/** @param {{twin: Twin}} props */
export function EngineView({ twin }) {
  const rows = Object.entries(twin.plant.signals)
    .filter(([name]) => name !== MARGIN && !name.startsWith("evaporator."))
    .flatMap(([name, { min, max }]) => [
      min !== null && row(twin, name, min, 1),
      max !== null && row(twin, name, max, -1),
    ]);
  const heads = [t("Signal"), [t("Now")], [t("Limit")], t("Room"), [t("Distance")]];
  const stopped = engineStopped(twin) && html`<p class="note">${t("The engine is stopped.")}</p>`;
  return html`
    ${card("picture", t("The intake air"), h(PsychrometricChart, { twin }))}
    ${card("limits", t("Distance to each limit"), table(t("Limits"), /** @type {(string | [string])[]} */ (heads), rows), stopped)}
    <section class="card strip" aria-label=${t("Trends")}>
      ${MANIFOLD in twin.plant.signals && h(Trend, { twin, name: MANIFOLD, beside: "engine.manifold_dew_point_C", period: PERIOD })}
      ${trends(twin, [POWER, "turbocharger.compressor_efficiency_pct"], PERIOD)}
    </section>`;
}
