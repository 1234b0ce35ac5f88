// A uPlot over time: lines with their bands, limits, events and a cursor that all the view's charts share.

import { uPlot } from "../core/libraries.js";
import { plain } from "../core/numbers.js";
import { settings } from "../core/settings.js";
import { DAY, MINUTE, seconds, when } from "../core/times.js";
import { PRIORITIES } from "../parts/basics.js";

/**
 * @typedef {object} Line
 * @property {string} label
 * @property {"main" | "expected" | "other" | "scenario"} style
 * @property {number[]} time
 * @property {Maybe[]} value Null is a gap
 * @property {[Maybe[], Maybe[]]} [band]
 * @property {Quality[]} [quality]
 *
 * @typedef {object} Drawing
 * @property {Line[]} lines
 * @property {Point} ends
 * @property {number[]} [limits]
 * @property {number} [reach] A value that the scale always takes in
 * @property {(AlarmEvent | Decision)[]} [events]
 * @property {(ends: Point) => void} [onZoom]
 */

/** A scale spans at least this share of its values, so that noise does not look like a swing. */
const LEAST_SPAN = 0.04;

/** @param {string} name */
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** Each line's values, and then the edges of its band. @param {Line[]} lines */
export const columns = (lines) => uPlot.join(lines.map(({ time, value, band }) => [time, value, ...(band ?? [])]));

/** @param {HTMLElement} holder @param {() => Drawing} drawing @param {(time?: number) => void} onCursor */
export function makePlot(holder, drawing, onCursor) {
  /** @type {import("uplot").Series[]} */
  const series = [{}];
  /** @type {import("uplot").Band[]} */
  const bands = [];
  for (const { style, band } of drawing().lines) {
    const [stroke, points] = [colour(`line-${style}`), { show: false }];
    series.push({
      stroke,
      width: style === "expected" ? 1.25 : 1.75,
      dash: style === "expected" ? [6, 4] : [],
      points,
    });
    if (!band) continue;
    bands.push({ series: [series.length + 1, series.length], fill: `${stroke}2b` });
    series.push({ stroke: "transparent", points }, { stroke: "transparent", points });
  }
  const axis = {
    stroke: colour("muted"),
    font: `12px ${colour("font")}`,
    grid: { stroke: colour("grid"), width: 1 },
    ticks: { show: false },
  };
  const inks = Object.fromEntries(
    ["ink", "muted", "advice", "card", ...Object.keys(PRIORITIES)].map((name) => [name, colour(name)]),
  );
  /** @type {import("uplot").Options} */
  const options = {
    width: holder.clientWidth,
    height: holder.clientHeight,
    padding: [14, 16, 0, 0],
    legend: { show: false },
    tzDate: (time) => uPlot.tzDate(new Date(time * 1000), settings.zone),
    cursor: {
      y: false,
      points: { show: false },
      drag: { x: Boolean(drawing().onZoom), setScale: false, dist: 8 },
      sync: { key: "page", filters: { pub: (type) => type === "mousemove" } },
    },
    scales: { x: { range: () => drawing().ends }, y: { range: (_, low, high) => range(low, high, drawing().reach) } },
    axes: [
      { ...axis, size: 26, space: 72, values: (_, ticks, __, ___, step) => ticks.map((tick) => tickText(tick, step)) },
      {
        ...axis,
        size: 56,
        space: (_, __, ___, ____, height) => (height < 80 ? 12 : 20),
        values: (_, ticks) => ticks.map(plain),
      },
    ],
    series,
    bands,
    hooks: {
      draw: [(plot) => annotate(plot, drawing(), inks)],
      setCursor: [({ cursor: { left = -1 }, posToVal }) => onCursor(left < 0 ? undefined : posToVal(left, "x"))],
      setSelect: [(plot) => zoom(plot, drawing())],
    },
  };
  return new uPlot(options, columns(drawing().lines), holder);
}

/** @param {Maybe} low @param {Maybe} high @param {number} [reach] @returns {Point} */
function range(low, high, reach) {
  const [least, most] = [Math.min(low ?? 0, reach ?? Infinity), Math.max(high ?? 1, reach ?? -Infinity)];
  const half = Math.max(0.56 * (most - least), (LEAST_SPAN / 2) * Math.max(-least, most)) || 0.5;
  return [(least + most) / 2 - half, (least + most) / 2 + half];
}

/** @param {number} time @param {number} step */
function tickText(time, step) {
  if (step >= 28 * DAY) return when(time, "month");
  if (step >= DAY || when(time, "second") === "00:00:00") return when(time, "day");
  return when(time, step < MINUTE ? "second" : "minute");
}

/** @param {import("uplot")} plot @param {Drawing} drawing */
function zoom(plot, { onZoom }) {
  const { left, width } = plot.select;
  plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  if (width > 0) onZoom?.([plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]);
}

/** @param {import("uplot")} plot @param {Drawing} drawing @param {Record<string, string>} inks */
function annotate(plot, { lines, limits = [], events = [] }, inks) {
  const { ctx: pen, bbox } = plot;
  const [dot, right, bottom] = [devicePixelRatio, bbox.left + bbox.width, bbox.top + bbox.height];
  const x = (/** @type {number} */ time) => plot.valToPos(time, "x", true);
  const inside = (/** @type {number} */ time) => x(time) >= bbox.left && x(time) <= right + dot;
  pen.save();
  pen.fillStyle = inks.ink;
  for (const y of limits.map((limit) => plot.valToPos(limit, "y", true))) {
    if (y < bbox.top || y > bottom) continue;
    for (let at = bbox.left; at < right; at += 5 * dot) pen.fillRect(at, y - dot, 2 * dot, 2 * dot);
  }
  pen.fillStyle = inks.muted;
  const { time, value, quality = [] } = lines[0];
  for (const [index, at] of time.entries()) {
    if (!inside(at) || value[index] === null) continue;
    const width = Math.min(x(time[index + 1] ?? at), right) - x(at) + dot;
    if (["uncertain", "estimated"].includes(quality[index])) pen.fillRect(x(at), bottom - 3 * dot, width, 3 * dot);
    // A sample between two gaps has no line to show it.
    if (value[index - 1] == null && value[index + 1] == null) {
      pen.fillRect(x(at) - dot, plot.valToPos(value[index], "y", true) - dot, 3 * dot, 3 * dot);
    }
  }
  for (const event of events.filter(({ time }) => inside(seconds(time)))) {
    const at = x(seconds(event.time));
    const shape = "priority" in event ? PRIORITIES[event.priority].shape : "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0";
    pen.fillStyle = inks["priority" in event ? event.priority : "advice"];
    pen.fillRect(at, bbox.top, dot, bbox.height);
    pen.save();
    pen.transform(0.55 * dot, 0, 0, 0.55 * dot, at - 6.1 * dot, bbox.top - 13 * dot);
    pen.fill(new Path2D(shape));
    pen.restore();
  }
  pen.restore();
}
