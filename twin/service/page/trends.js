// Trend charts with a shared cursor. A gap in the data is drawn as a gap.
import { MARGIN } from "./cards.js";
import { element, get, number } from "./format.js";

const pair = (name) => [[name, "measured"], [`${name}.expected`, "expected"]];
const CHARTS = [
  ["Crystallization margin", [[MARGIN, "model"]]],
  ["Net power", pair("plant.net_kW")],
  ["Cooling", pair("chiller.cooling_kW")],
  ["Chiller COP", pair("chiller.cop")],
  ["Manifold", [...pair("engine.manifold_C"), ["engine.manifold_dew_point_C", "dew point"]]],
  ["Intake air", [["ambient.temperature_C", "outdoors"], ["coil.air_out_C", "after the coil"]]],
];
const STROKES = {
  expected: { stroke: "#5b9bd5", dash: [6, 3] },
  "dew point": { stroke: "#737a81", dash: [2, 3] },
  "after the coil": { stroke: "#8b9298" },
};
const HEIGHT = 150;

const two = (value) => String(value).padStart(2, "0");
const date = (seconds) => new Date(seconds * 1000);
const hour = (seconds) => `${two(date(seconds).getUTCHours())}:${two(date(seconds).getUTCMinutes())}`;
const tick = (seconds) => (seconds % 86400 ? hour(seconds) : date(seconds).toISOString().slice(5, 10));

function chart(holder, title, lines, plant) {
  const { unit, min: limit } = plant.signals[lines[0][0]];
  const series = lines.map(([, label]) => ({
    label,
    width: 1.4,
    points: { show: false },
    value: (_, value) => (value == null ? "" : number(value, unit)),
    ...(STROKES[label] ?? { stroke: "#1e2226" }),
  }));
  const axis = { stroke: "#565d64", grid: { stroke: "#e2e4e6", width: 1 }, ticks: { show: false } };
  // The margin's scale always reaches its limit, so that a small wobble does not look like a fall.
  const range = (_, low, high) => uPlot.rangeNum(Math.min(low ?? 0, limit ?? Infinity), high ?? 1, 0.1, true);
  const options = {
    title: unit ? `${title}, ${unit}` : title,
    width: holder.clientWidth,
    height: HEIGHT,
    tzDate: (seconds) => uPlot.tzDate(date(seconds), "Etc/UTC"),
    cursor: { sync: { key: "trends" }, drag: { x: false } },
    scales: { y: { range } },
    axes: [
      { ...axis, size: 26, space: 60, values: (_, ticks) => ticks.map(tick) },
      { ...axis, size: 52, space: 22, values: (_, ticks) => ticks.map(String) },
    ],
    series: [{ label: "UTC", value: (_, seconds) => (seconds == null ? "" : hour(seconds)) }, ...series],
  };
  const plot = new uPlot(options, [[], ...lines.map(() => [])], holder);
  new ResizeObserver(() => plot.setSize({ width: holder.clientWidth, height: HEIGHT })).observe(holder);
  return plot;
}

export function createTrends(parent, plant) {
  const charts = CHARTS.map(([title, lines]) => [title, lines.filter(([name]) => name in plant.signals)])
    .filter(([, lines]) => lines.length)
    .map(([title, lines]) => ({ lines, plot: chart(parent.appendChild(element("div", "")), title, lines, plant) }));

  return async function update(set, now, hours) {
    const from = new Date(Date.parse(now) - hours * 3600e3).toISOString();
    const history = async ([signal]) => {
      const { time, value } = await get(`api/sets/${set}/history?${new URLSearchParams({ signal, from, points: 900 })}`);
      return [time.map((text) => Date.parse(text) / 1000), value];
    };
    for (const { lines, plot } of charts) plot.setData(uPlot.join(await Promise.all(lines.map(history))));
  };
}
