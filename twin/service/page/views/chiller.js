// The chiller's cycle, the health of the equipment over weeks, and the losses in money.
import { DuhringChart } from "../charts/duhring.js";
import { trends } from "../charts/trend.js";
import { h, html } from "../core/libraries.js";
import { MARGIN } from "../core/signals.js";
import { DAY } from "../core/times.js";
import { card, facts } from "../parts/basics.js";
import { findingsCard, lossesCard } from "../parts/diagnosis.js";
import { t } from "../words/translate.js";

const PERIOD = { span: 42 * DAY };
const FACTS = [
  MARGIN,
  "absorber.air_loss_K",
  "absorber.fraction_pct",
  "desorber.fraction_pct",
  "chiller.cooling_kW",
  "chiller.driving_heat_kW",
  "chiller.rejected_heat_kW",
  "chiller.cop",
];

/** @param {{twin: Twin}} props */
export function ChillerView({ twin }) {
  const health = Object.keys(twin.plant.signals).filter((name) => /\.(cleanliness_pct|air_kPa)$/.test(name));
  const note = html`<p class="note">${t("Shaded: two sigmas")}</p>`;
  return html`
    ${card("picture", t("Dühring chart"), h(DuhringChart, { twin }), note)}
    <div class="side">${card("two", t("Cycle"), facts(twin, FACTS))}${findingsCard(twin)}${lossesCard(twin)}</div>
    ${card("health", t("Health, up to six weeks"), html`<div class="multiples">${trends(twin, health, PERIOD)}</div>`)}`;
}
