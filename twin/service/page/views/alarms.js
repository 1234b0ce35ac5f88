// The plant's alarms, and the history of alarms and decisions.
import { actOn, alarmNews, calls, gathered, mayAct } from "../core/alarms.js";
import { get } from "../core/api.js";
import { newestFirst } from "../core/history.js";
import { every, useAction, useLoaded } from "../core/hooks.js";
import { h, html, useState } from "../core/libraries.js";
import { WATCHED } from "../core/signals.js";
import { DAY, duration, HOUR, moment, seconds } from "../core/times.js";
import { whose } from "../parts/alarm-line.js";
import { card, mark, PRIORITIES, problem, reading, select, table, typed } from "../parts/basics.js";
import { label } from "../words/labels.js";
import { alarmWords, eventTitle } from "../words/sentences.js";
import { told } from "../words/told.js";
import { t } from "../words/translate.js";

const SHELVES = [HOUR, 8 * HOUR, DAY, 7 * DAY];
const [FIRST_ROWS, MOST_ROWS] = [50, 3200];
/** @type {Record<AlarmEvent["event"], Phrase>} */
const EVENTS = {
  raised: "Raised",
  cleared: "Ended",
  acknowledged: "Acknowledged",
  shelved: "Shelved",
  unshelved: "Unshelved",
};

/** @param {Alarm} alarm */
function stateOf(alarm) {
  if (alarm.shelved_until) return t("Shelved until {time}", { time: moment(alarm.shelved_until) });
  return `${t(alarm.active ? "Active" : "Ended")}, ${t(alarm.acknowledged ? "acknowledged" : "unacknowledged")}`;
}

/** The present value of what it watches, or else what the twin saw. @param {Twin} twin @param {Alarm} alarm */
function detail(twin, alarm) {
  const [name, set] = [WATCHED[alarm.name], twin.overview?.sets.find(({ id }) => id === alarm.set)];
  return name && name in twin.plant.signals ? html`${label(name)}: ${reading(twin, name, set)}` : told(alarm.text);
}

/** @param {{twin: Twin}} props */
export function AlarmsView({ twin }) {
  const [comment, setComment] = useState("");
  const [shelf, setShelf] = useState(8 * HOUR);
  const { act, error } = useAction();
  const alarms = gathered(twin);

  /** @param {import("../core/alarms.js").Gathered} alarm @param {Parameters<typeof actOn>[1]} what @param {Phrase} name */
  const button = (alarm, what, name) => {
    const note = what === "shelve" ? { comment, hours: shelf / HOUR } : { comment };
    const press = () => act(() => actOn(alarm, what, note).then(() => setComment("")));
    return mayAct(twin) && html`<button type="button" onClick=${press}>${t(name)}</button>`;
  };
  const row = (/** @type {import("../core/alarms.js").Gathered} */ alarm) => {
    const { title, cause, action } = alarmWords(alarm);
    return html`<tr key=${`${alarm.set} ${alarm.name}`} class=${calls(alarm) && alarm.active ? `calling ${alarm.priority}` : ""}>
      <td class="tight">${mark(alarm.priority, alarm.active && !alarm.shelved_until)} ${t(PRIORITIES[alarm.priority].word)}</td>
      <td class="tight">${whose(alarm)}</td>
      <th scope="row"><b>${title}</b><small>${detail(twin, alarm)}</small></th>
      <td>${action}<small>${cause}</small></td>
      <td>${stateOf(alarm)}<small>${alarm.since && t("Since {time}", { time: moment(alarm.since) })}</small></td>
      <td class="tight buttons">
        ${calls(alarm) && button(alarm, "acknowledge", "Acknowledge")}
        ${alarm.shelved_until ? button(alarm, "unshelve", "Unshelve") : button(alarm, "shelve", "Shelve")}
      </td>
    </tr>`;
  };
  const tools = html`<div class="toolbar">
    <label>${t("Comment for the next action")}<input maxlength="1000" value=${comment} onInput=${typed(setComment)} /></label>
    <label>${t("Shelve for")}${select(
      shelf,
      SHELVES.map((length) => [length, duration(length)]),
      (value) => setShelf(Number(value)),
    )}</label>
  </div>`;
  const heads = [t("Priority"), t("Set"), t("Alarm"), t("What to do, and why"), t("State"), t("Actions")];
  const list = alarms.length
    ? table(t("Alarms"), heads, alarms.map(row))
    : html`<p class="note">${t(twin.link === "live" ? "No alarms" : "No alarms are known")}</p>`;
  return html`
    ${card("alarms", t("Alarms"), html`${problem(error)}${list}`, mayAct(twin) && alarms.length > 0 && tools)}
    ${h(History, { twin })}`;
}

/** @param {{twin: Twin}} props */
function History({ twin }) {
  const [set, setSet] = useState("");
  const [limit, setLimit] = useState(FIRST_ROWS);
  const { found, error } = useLoaded(twin, `of ${set}`, `${limit} ${alarmNews(twin)} ${every(10)}`, async () => {
    const lists = await Promise.all(
      ["api/alarms/history", "api/decisions"].map((path) => get(path, { set: set || undefined, limit })),
    );
    return newestFirst(lists.flat()).slice(0, limit);
  });
  const row = (/** @type {AlarmEvent | Decision} */ event) => html`<tr>
    <td class="tight">${moment(seconds(event.time))}</td>
    <td class="tight">${t("Set {id}", { id: event.set })}</td>
    <th scope="row">${"priority" in event ? mark(event.priority, event.event === "raised") : html`<i class="decision" />`} ${eventTitle(event)}</th>
    <td>${"event" in event && t(EVENTS[event.event])}</td>
    <td>${event.who}</td>
    <td class="comment">${event.comment || ("event" in event && event.event === "raised" && html`<small>${told(event.text)}</small>`)}</td>
  </tr>`;
  /** @type {[string, string][]} */
  const sets = twin.sets.map((id) => [id, t("Set {id}", { id })]);
  const content = html`
    ${problem(error)}
    ${found?.length === 0 && html`<p class="note">${t("Nothing has happened yet.")}</p>`}
    ${Boolean(found?.length) && table(t("History"), [t("Time"), t("Set"), t("Alarm or advice"), t("Event"), t("By"), t("Comment")], found?.map(row))}
    ${found?.length === limit && limit < MOST_ROWS && html`<button type="button" onClick=${() => setLimit(4 * limit)}>${t("Show more")}</button>`}`;
  return card("history", t("History"), content, select(set, [["", t("All sets")], ...sets], setSet, t("History of")));
}
