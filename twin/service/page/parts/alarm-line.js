// On every view: the most urgent alarm that nobody has acknowledged. It keeps its place, so that nothing below moves.
import { actOn, calls, gathered, mayAct, stands } from "../core/alarms.js";
import { useAction } from "../core/hooks.js";
import { html } from "../core/libraries.js";
import { address } from "../core/route.js";
import { alarmWords } from "../words/sentences.js";
import { t } from "../words/translate.js";
import { mark, problem } from "./basics.js";

/** @param {import("../core/alarms.js").Gathered} alarm */
export const whose = ({ sets }) =>
  sets.length > 1
    ? t("{count} sets", { count: sets.length })
    : html`<a href=${address("set", { set: sets[0] })}>${t("Set {id}", { id: sets[0] })}</a>`;

/** @param {{twin: Twin}} props */
export function AlarmLine({ twin }) {
  const { act, error } = useAction();
  const all = gathered(twin);
  const [waiting, standing] = [all.filter(calls), all.filter(stands)];
  const alarm = waiting.at(0) ?? standing.at(0);
  const calm = twin.link === "live" ? t("No alarms") : t("No alarms are known");
  const counts = t("{standing} active, {waiting} unacknowledged", {
    standing: standing.length,
    waiting: waiting.length,
  });
  const loud = alarm?.active && calls(alarm) ? `loud ${alarm.priority}` : "";
  return html`<section class="alarm-line ${loud}" aria-label=${t("Most urgent alarm")}>
    ${alarm && mark(alarm.priority, alarm.active)}
    <p aria-live="assertive">
      ${!alarm && calm}
      ${alarm && html`<b>${whose(alarm)}: ${alarmWords(alarm).title}</b> <span>${alarm.active ? alarmWords(alarm).action : t("Ended")}</span>`}
    </p>
    ${problem(error)}
    ${alarm && html`<a href=${address("alarms", { set: twin.query.get("set") })}>${counts}</a>`}
    ${
      alarm &&
      calls(alarm) &&
      mayAct(twin) &&
      html`<button type="button" key=${`${alarm.set} ${alarm.name}`} onClick=${() => act(() => actOn(alarm, "acknowledge"))}>
        ${t("Acknowledge")}
      </button>`
    }
  </section>`;
}
