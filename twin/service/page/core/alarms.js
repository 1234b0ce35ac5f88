// The plant's alarms as one list, and what an operator does with them.
import { send } from "./api.js";

const URGENCY = ["high", "medium", "low"];

/** @typedef {Alarm & {sets: string[]}} Gathered */

/** @param {Alarm} alarm */
export const stands = (alarm) => alarm.active && !alarm.shelved_until;

/** @param {Alarm} alarm */
export const calls = (alarm) => !alarm.acknowledged && !alarm.shelved_until;

/** The most urgent first. @param {Alarm} a @param {Alarm} b */
export function byUrgency(a, b) {
  /** @param {Alarm} alarm */
  const rank = (alarm) => 8 * +Boolean(alarm.shelved_until) + 4 * +!alarm.active + URGENCY.indexOf(alarm.priority);
  return rank(a) - rank(b) || (b.since ?? "").localeCompare(a.since ?? "");
}

/** A lost link raises an alarm on every set, and these are shown as one. @param {Twin} twin */
export function gathered(twin) {
  /** @type {Map<string, Gathered>} */
  const found = new Map();
  for (const alarm of twin.overview?.sets.flatMap((set) => set.alarms) ?? []) {
    const { name, active, acknowledged, shelved_until } = alarm;
    const key = name === "link" ? `${active} ${acknowledged} ${!shelved_until}` : `${alarm.set} ${name}`;
    found.set(key, { ...alarm, sets: [...(found.get(key)?.sets ?? []), alarm.set] });
  }
  return [...found.values()].sort(byUrgency);
}

/** @param {Gathered} alarm @param {"acknowledge" | "shelve" | "unshelve"} what @param {object} note */
export function actOn(alarm, what, note = {}) {
  const path = (/** @type {string} */ id) => `api/alarms/${encodeURIComponent(id)}/${alarm.name}/${what}`;
  return Promise.all(alarm.sets.map((id) => send("POST", path(id), note)));
}

/** @param {Twin} twin */
export const mayAct = (twin) => twin.session.role === "operator";

/** Changes whenever an alarm of the set, or else of the plant, does. @param {Twin} twin @param {string} [setId] */
export function alarmNews(twin, setId) {
  const alarms = gathered(twin).filter((alarm) => !setId || alarm.sets.includes(setId));
  return alarms.map((a) => [a.sets, a.name, a.active, a.acknowledged, a.since, a.shelved_until]).join();
}
