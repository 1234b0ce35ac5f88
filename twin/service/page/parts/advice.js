// The advice in force, with its reason, and the operator's decision on it.
import { mayAct } from "../core/alarms.js";
import { ofSet, send } from "../core/api.js";
import { useLastDecision } from "../core/history.js";
import { useAction } from "../core/hooks.js";
import { html, useState } from "../core/libraries.js";
import { amount, number } from "../core/numbers.js";
import { isLive, MARGIN, unitOf } from "../core/signals.js";
import { when } from "../core/times.js";
import { label } from "../words/labels.js";
import { adviceReason, differ, eventTitle, listed } from "../words/sentences.js";
import { told } from "../words/told.js";
import { t } from "../words/translate.js";
import { card, problem, table, typed, valueText } from "./basics.js";

/** @type {Record<Status, Phrase>} */
const STATUSES = { move: "A move pays", rescue: "Act now", hold: "Hold", withdrawn: "No advice" };

/** @param {{twin: Twin}} props */
export function Advice({ twin }) {
  const [comment, setComment] = useState("");
  const { act, error } = useAction();
  const last = useLastDecision(twin);
  const advice = isLive(twin) ? twin.advice : undefined;
  const status = advice?.status ?? "withdrawn";

  /** @param {Decision["decision"]} decision */
  const decide = (decision) => () =>
    act(async () => {
      await send("POST", `${ofSet(twin.setId)}/advice/decision`, { decision, time: advice?.time, comment });
      setComment("");
    });
  const buttons = html`
    <div class="decide">
      <button type="button" class="primary" onClick=${decide("accepted")}>${t("Accept")}</button>
      <button type="button" onClick=${decide("rejected")}>${t("Reject")}</button>
      <input aria-label=${t("Comment")} placeholder=${t("Comment")} maxlength="1000" value=${comment} onInput=${typed(setComment)} />
    </div>
    <p class="note">
      ${t(twin.demo ? "In the demo, a simulated operator applies what you accept." : "Accepting is only recorded. Make the change in the control system.")}
    </p>`;
  const content = html`
    <div class="advised">
      ${!advice && html`<p>${t("There are no live data.")}</p>`}
      ${advice && (status === "withdrawn" ? html`<p>${told(advice.reason)}</p>` : details(twin, advice))}
    </div>
    ${problem(error)}
    ${
      last &&
      html`<p class="note decided" role="status">
        ${eventTitle(last)} · ${when(last.time, "day")} ${when(last.time, "minute")}
        ${twin.session.logins && ` · ${last.who}`}${last.comment && ` · ${last.comment}`}
      </p>`
    }
    ${["move", "rescue"].includes(status) && mayAct(twin) && buttons}`;
  return card(`advice ${status}`, t("Advice"), content, html`<b class="chip">${t(STATUSES[status])}</b>`);
}

/** @param {Twin} twin @param {AdviceState} advice */
function details(twin, advice) {
  const { present, setpoints, target, gain_USD_h: gain, predicted, binding } = advice;
  const reason = html`<p class="reason">${adviceReason(twin, advice)}</p>`;
  const bound = binding.length > 0 && `${t("Held by: {names}.", { names: listed(binding) })} `;
  if (advice.status === "hold") return html`${reason}<p class="note">${bound}</p>`;
  const moved = Object.keys(setpoints).filter((name) =>
    [setpoints, target].some((values) => differ(twin, name, values[name], present[name])),
  );
  const row = (/** @type {string} */ name) => {
    const unit = unitOf(twin, name);
    const [now, next, aim] = [present, setpoints, target].map((values) => valueText(name, values[name], unit));
    return html`<tr>
      <th scope="row">${label(name)}${unit && html`<span class="unit">, ${unit}</span>`}</th>
      <td class="number">${now}</td><td class="number"><b>${next}</b></td><td class="number">${aim}</td>
    </tr>`;
  };
  return html`
    ${reason}
    ${table(t("Setpoints"), [t("Setpoint"), [t("Present")], [t("Set now")], [t("Target")]], moved.map(row))}
    <p class="gain">
      ${t("At the target:")}${" "}
      <b>${number(gain, "US$/h", true)} ± ${amount(advice.gain_sigma_USD_h, "US$/h")}</b>
      ${MARGIN in predicted && `, ${t("margin")} ${amount(predicted[MARGIN], "K")}`}
    </p>
    <p class="note">${bound}${t("Valid until {time}.", { time: when(advice.expires, "minute") })}</p>`;
}
