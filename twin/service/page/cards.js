// The margin, the performance figures, the advice and the sensors.
import { clock, element, label, number } from "./format.js";

export const MARGIN = "chiller.crystallization_margin_K";
const SCALE = [-10, 60];
const FIGURES = {
  "plant.net_kW": "Net power",
  "plant.heat_rate_kJ_kWh": "Net heat rate",
  "chiller.cop": "Chiller COP",
  "chiller.cooling_kW": "Cooling",
  "chiller.driving_heat_kW": "Driving heat",
  "chiller.rejected_heat_kW": "Rejected heat",
};

const INSIDE = {
  "desorber.fraction_pct": "Strong solution",
  "absorber.fraction_pct": "Weak solution",
  "evaporator.temperature_C": "Evaporator",
};

const byId = (id) => document.getElementById(id);
const place = (kelvin) => `${Math.min(Math.max((kelvin - SCALE[0]) / (SCALE[1] - SCALE[0]), 0), 1) * 100}%`;

function shown(tag, name, signals, plant) {
  const reading = signals[name] ?? { value: null, quality: "bad" };
  const about = plant.signals[name] ?? {};
  const made = element(tag, `${about.origin} ${reading.quality}`, number(reading.value, about.unit));
  made.title = `${name}: ${reading.quality}${reading.source_time ? `, measured ${clock(reading.source_time)}` : ""}`;
  return made;
}

export function showMargin(signals, plant) {
  const { value = null, quality = "bad" } = signals[MARGIN] ?? {};
  const limit = plant.signals[MARGIN].min ?? 0;
  byId("margin").textContent = value === null ? "unknown" : `${number(value, "K")} K`;
  byId("margin").className = `model ${quality}`;
  const short = value !== null && value < limit;
  const state = !short ? `limit ${limit} K` : value < 0 ? "▲ Crystallizing" : `▲ Below the limit of ${limit} K`;
  byId("margin-state").textContent = state + ({ uncertain: "; uncertain", stale: "; old value" }[quality] ?? "");
  byId("margin-state").className = short ? "alarm" : "";
  byId("short").style.width = place(limit);
  byId("pointer").hidden = value === null;
  byId("pointer").style.left = place(value ?? 0);
  const marks = [0, 10, 20, 30, 40, 50].filter((at) => Math.abs(at - limit) > 3);
  byId("marks").replaceChildren(...[...marks, limit].map(mark));
  byId("inside").replaceChildren(...tiles(INSIDE, signals, plant));
}

function mark(kelvin) {
  const made = element("span", "", kelvin);
  made.style.left = place(kelvin);
  return made;
}

export function showPerformance(signals, plant) {
  byId("performance").replaceChildren(...tiles(FIGURES, signals, plant));
}

function tiles(titles, signals, plant) {
  return Object.entries(titles)
    .filter(([name]) => name in plant.signals)
    .map(([name, title]) => {
      const expected = `${name}.expected`;
      const beside = expected in plant.signals ? ["expected ", shown("span", expected, signals, plant)] : [];
      const unit = element("small", "", ` ${plant.signals[name].unit}`);
      const figure = element("dd", "", shown("b", name, signals, plant), unit, element("small", "", ...beside));
      return element("div", "", element("dt", "", title), figure);
    });
}

export function showAdvice(advice, plant) {
  byId("advice").hidden = !advice.status || advice.status === "withdrawn";
  if (byId("advice").hidden) {
    byId("gain").textContent = `No advice. ${advice.reason}`;
    byId("binding").textContent = "";
    return;
  }
  byId("gain").textContent = advice.reason;
  const rows = Object.entries(advice.setpoints).map(([name, advised]) => {
    const unit = plant.signals[name]?.unit ?? "";
    const text = (value) => (name === "chiller.enabled" ? (value ? "run" : "stop") : number(value, unit));
    const cells = [element("td", "", text(advice.present[name])), element("td", "model", text(advised))];
    return element("tr", "", element("td", "", label(name)), ...cells, element("td", "", unit));
  });
  byId("advice").tBodies[0].replaceChildren(...rows);
  const limits = advice.binding.length ? `At a limit: ${advice.binding.map(label).join(", ").toLowerCase()}. ` : "";
  byId("binding").textContent = `${limits}Steady state of the model at ${clock(advice.time).slice(11)}; move gradually.`;
}

export function showSensors(signals, plant) {
  const rows = Object.entries(plant.signals)
    .filter(([name, about]) => about.origin === "measured" && (`${name}.expected` in plant.signals || name.startsWith("ambient.")))
    .map(([name, { unit }]) => {
      const compared = `${name}.expected` in plant.signals;
      const [measured, expected] = [signals[name]?.value ?? null, signals[`${name}.expected`]?.value ?? null];
      const difference = measured === null || expected === null ? "" : number(measured - expected, unit, measured);
      const model = compared ? shown("td", `${name}.expected`, signals, plant) : element("td", "");
      const cells = [shown("td", name, signals, plant), model, element("td", "", difference), element("td", "", unit)];
      return element("tr", "", element("td", "", label(name)), ...cells);
    });
  byId("sensors").tBodies[0].replaceChildren(...rows);
}
