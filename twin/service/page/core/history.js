// A set's stored signals and events. While a period follows the present, pushed values are added to what was loaded.
import { alarmNews } from "./alarms.js";
import { get, ofSet } from "./api.js";
import { every, useLoaded } from "./hooks.js";
import { useMemo } from "./libraries.js";
import { isLive, newest } from "./signals.js";
import { iso, seconds } from "./times.js";

const POINTS = 1500;
/** Real seconds after which it is loaded again, which brings the peaks between pushes and lets go of the old. */
const RELOAD = 30;

/** @typedef {{time: number[], value: Maybe[], sigma: Maybe[], quality: Quality[], thinned: boolean}} Course */

/** @param {Twin} twin @param {Period} period @returns {Point} */
export function endsOf(twin, { span, to = newest(twin) }) {
  return [to - span, to];
}

/** @param {Twin} twin @param {Period} period */
export const queryOf = (twin, period) => ({
  from: iso(endsOf(twin, period)[0]),
  to: period.to === undefined ? undefined : iso(period.to),
});

/** @param {Twin} twin @param {Period} period @param {string} more */
const subjectOf = (twin, { span, to }, more) => (twin.state ? `${twin.setId} ${span} ${to} ${more}` : null);

/** @param {Twin} twin @param {string[]} names @param {Period} period */
export function useCourses(twin, names, period) {
  const following = period.to === undefined;
  const live = isLive(twin);
  /** @param {string} signal @returns {Promise<Course>} */
  async function load(signal) {
    /** @type {SignalHistory} */
    const found = await get(`${ofSet(twin.setId)}/history`, { signal, points: POINTS, ...queryOf(twin, period) });
    return { ...found, time: found.time.map(seconds) };
  }
  const refresh = following && `${live} ${every(RELOAD)}`;
  const { found, error, busy } = useLoaded(twin, subjectOf(twin, period, names.join()), refresh, () =>
    Promise.all(names.map(load)),
  );
  const pushed = following && live && !busy ? twin.state : undefined;
  const courses = useMemo(() => {
    if (pushed) for (const [index, course] of found?.entries() ?? []) extend(course, pushed, names[index]);
    return found && [...found];
  }, [found, pushed]);
  return { courses, error };
}

/** @param {Course} course @param {SetState} state @param {string} name */
function extend(course, state, name) {
  const reading = state.signals[name];
  if (!reading || !state.time || seconds(state.time) <= (course.time.at(-1) ?? -Infinity)) return;
  course.time.push(seconds(state.time));
  course.value.push(reading.value);
  course.sigma.push(reading.sigma);
  course.quality.push(reading.quality);
}

/** The alarms that were raised, and the decisions on advice. @param {Twin} twin @param {Period} period */
export function useEvents(twin, period) {
  const refresh = `${alarmNews(twin, twin.setId)} ${every(RELOAD)}`;
  const { found } = useLoaded(twin, subjectOf(twin, period, ""), refresh, async () => {
    const query = { set: twin.setId, limit: 2000, ...queryOf(twin, period) };
    /** @type {[AlarmEvent[], Decision[]]} */
    const [alarms, decisions] = await Promise.all([get("api/alarms/history", query), get("api/decisions", query)]);
    return newestFirst([...alarms.filter((alarm) => alarm.event === "raised"), ...decisions]);
  });
  return found;
}

/** @param {(AlarmEvent | Decision)[]} events */
export const newestFirst = (events) => events.sort((a, b) => seconds(b.time) - seconds(a.time));

/** @param {Twin} twin @returns {Decision | undefined} */
export function useLastDecision(twin) {
  const subject = twin.state ? twin.setId : null;
  return useLoaded(twin, subject, every(5), () => get("api/decisions", { set: twin.setId, limit: 1 })).found?.[0];
}
