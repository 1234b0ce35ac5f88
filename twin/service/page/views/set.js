// One set: its process, its margin, the advice, and the last hours.
import { diagram } from "../charts/diagram.js";
import { trends } from "../charts/trend.js";
import { useEvents } from "../core/history.js";
import { h, html } from "../core/libraries.js";
import { isLive, MARGIN, NET, see } from "../core/signals.js";
import { HOUR } from "../core/times.js";
import { Advice } from "../parts/advice.js";
import { card, reading } from "../parts/basics.js";
import { findingsCard } from "../parts/diagnosis.js";
import { marginCard } from "../parts/margin.js";
import { label } from "../words/labels.js";
import { told } from "../words/told.js";
import { t } from "../words/translate.js";

const PERIOD = { span: 6 * HOUR };
const HEADLINE = [NET, "plant.heat_rate_kJ_kWh", "plant.earnings_USD_h"];

/** @param {{twin: Twin}} props */
export function SetView({ twin }) {
  const events = useEvents(twin, PERIOD);
  const figures = HEADLINE.filter((name) => name in twin.plant.signals).map(
    (name) => html`<span>${label(name)} ${reading(twin, name)}</span>`,
  );
  const why = isLive(twin) && see(twin, MARGIN).value === null && twin.state?.warnings[0];
  const content = html`${why && html`<p class="problem">${told(why)}</p>`}${diagram(twin)}`;
  return html`
    ${card("process", t("Set {id}", { id: twin.setId }), content, html`<p class="figures">${figures}</p>`)}
    <div class="side">${marginCard(twin)}${h(Advice, { twin })}${findingsCard(twin)}</div>
    <section class="card strip" aria-label=${t("Trends")}>
      ${trends(twin, [MARGIN, NET, "chiller.cooling_kW"], PERIOD, events)}
    </section>`;
}
