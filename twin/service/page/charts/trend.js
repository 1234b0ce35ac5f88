// One stored signal of the chosen set, with its uncertainty, its limits and what the model expects.
import { endsOf, useCourses } from "../core/history.js";
import { h, html, useMemo } from "../core/libraries.js";
import { settings } from "../core/settings.js";
import { EXPECTED, isLive, MARGIN } from "../core/signals.js";
import { MINUTE } from "../core/times.js";
import { problem, trendOf } from "../parts/basics.js";
import { label } from "../words/labels.js";
import { lowered, t } from "../words/translate.js";
import { Chart } from "./chart.js";

/**
 * @param {object} props
 * @param {Twin} props.twin
 * @param {string} props.name
 * @param {Period} props.period
 * @param {string} [props.beside] Another signal in the same unit, in the place of the expected one
 * @param {(AlarmEvent | Decision)[]} [props.events]
 * @param {(ends: Point) => void} [props.onZoom] Without it, the period shrinks to what is stored
 * @param {Markup} [props.aside]
 */
export function Trend({ twin, name, period, beside, events, onZoom, aside }) {
  const { unit, origin, min, max } = twin.plant.signals[name];
  const names = [name, beside ?? name + EXPECTED].filter((wanted) => wanted in twin.plant.signals);
  const { courses, error } = useCourses(twin, names, period);
  const metered = ["measured", "calculated"].includes(origin);
  /** @type {import("./plot.js").Line[]} */
  const lines = useMemo(
    () =>
      (courses ?? []).map((course, index) => {
        if (index && beside) return { ...course, style: "other", label: label(beside) };
        if (index) return { ...course, style: "expected", label: t("expected") };
        const band = metered ? undefined : bandOf(course);
        return { ...course, style: "main", label: lowered(t(metered ? "Measured" : "Estimated")), band };
      }),
    [courses, settings.language],
  );
  const [from, to] = endsOf(twin, period);
  const first = onZoom ? from : Math.min(Math.max(from, courses?.[0].time[0] ?? from), to - 10 * MINUTE);
  return h(Chart, {
    title: onZoom ? label(name) : html`<a href=${trendOf(twin, name)}>${label(name)}</a>`,
    name: label(name),
    unit,
    lines,
    ends: [first, to],
    limits: [min, max].filter((limit) => limit !== null),
    reach: name === MARGIN ? 0 : undefined,
    stale: period.to === undefined && !isLive(twin),
    events,
    onZoom,
    aside: html`${problem(error)}${aside}`,
  });
}

/** Two sigmas either side. @param {import("../core/history.js").Course} course @returns {[Maybe[], Maybe[]]} */
function bandOf({ value, sigma }) {
  const edge = (/** @type {number} */ sigmas) =>
    value.map((middle, index) => (middle === null ? null : middle + sigmas * (sigma[index] ?? 0)));
  return [edge(-2), edge(2)];
}

/** Those of the signals that this plant has. @param {Twin} twin @param {string[]} names @param {Period} period @param {(AlarmEvent | Decision)[]} [events] */
export const trends = (twin, names, period, events) =>
  names.filter((name) => name in twin.plant.signals).map((name) => h(Trend, { key: name, twin, name, period, events }));
