// The chiller's cycle on the Dühring chart. The twin gives the lines, and this only reads between them.
import { get } from "../core/api.js";
import { useLoaded } from "../core/hooks.js";
import { html } from "../core/libraries.js";
import { amount, plain } from "../core/numbers.js";
import { isLive, MARGIN, see } from "../core/signals.js";
import { problem } from "../parts/basics.js";
import { marginShort } from "../parts/margin.js";
import { t } from "../words/translate.js";
import { axes, interpolate } from "./axes.js";

const [HOTTEST, LOWEST, HIGHEST] = [100, -20, 50];
const DRAWN = [0, 40, 45, 50, 55, 60, 65, 70];
/** Where the solution has a state: its temperature and its share of LiBr. */
const STATES = {
  absorber: ["absorber.temperature_C", "absorber.fraction_pct"],
  desorber: ["desorber.temperature_C", "desorber.fraction_pct"],
  exchanger: ["solution_hx.strong_out_C", "desorber.fraction_pct"],
  flash: ["solution_valve.outlet_C", "solution_valve.outlet_pct"],
};

/** @type {Record<string, Phrase>} The further shells of a half-effect or double-lift machine. */
const FURTHER = {
  auxiliary_absorber: "Auxiliary absorber",
  auxiliary_desorber: "Auxiliary desorber",
  high_desorber: "High desorber",
};

/** @typedef {ReturnType<typeof axes>} Axes */
/** @typedef {{point: Point, share: number}} State */

/** @param {Duhring} chart @param {number} temperature @param {number} fraction @returns {Point} */
function place(chart, temperature, fraction) {
  return [
    temperature,
    interpolate(
      chart.lines.map(({ pct, points }) => [pct, interpolate(points, temperature)]),
      fraction,
    ),
  ];
}

/** The point of that solution at this height. @param {Duhring} chart @param {number} height @param {number} fraction @returns {Point} */
function boiling(chart, height, fraction) {
  /** @type {Point[]} */
  const inverse = [0, HOTTEST].map((temperature) => [place(chart, temperature, fraction)[1], temperature]);
  return [interpolate(inverse, height), height];
}

/** @param {{twin: Twin}} props */
export function DuhringChart({ twin }) {
  /** @type {{found?: Duhring, error?: Error}} */
  const { found: chart, error } = useLoaded(twin, "duhring", null, () => get("api/charts/duhring"));
  const draw = axes(
    { from: 0, to: HOTTEST, step: 10, title: t("Solution temperature, °C") },
    { from: LOWEST, to: HIGHEST, step: 10, title: t("Refrigerant's saturation temperature, °C") },
  );
  const pressures = chart?.pressures.map(([kPa, height]) => draw.text("", [HOTTEST, height], plain(kPa), 8, 4));
  const names =
    chart &&
    DRAWN.map((share) => {
      const [point, text] = [boiling(chart, HIGHEST, share), share ? `${share} %` : t("Water")];
      return point[0] < HOTTEST ? draw.text("middle", point, text, 0, -7) : null;
    });
  const around = html`${names}${pressures}${draw.text("", [HOTTEST, LOWEST], "kPa", 8, 4)}`;
  const inside = chart && html`${background(chart, draw)}${cycle(twin, chart, draw)}`;
  return html`${problem(error)}${draw.frame(t("Dühring chart"), isLive(twin) ? "" : "stale", inside, around)}`;
}

/** @param {Duhring} chart @param {Axes} draw */
function background(chart, draw) {
  const shifted = (/** @type {number} */ sigmas) =>
    chart.solubility
      .filter(([share]) => share > 55)
      .map(([share, at]) => place(chart, at + sigmas * chart.solubility_sigma_K, share));
  const line = shifted(0);
  const [last] = line.slice(-1);
  return html`
    ${DRAWN.map((share) => draw.path("thin", [place(chart, 0, share), place(chart, HOTTEST, share)]))}
    ${draw.path("solid", [...line, [last[0], line[0][1]]])}
    ${draw.path("band", [...shifted(2), ...shifted(-2).reverse()])}
    ${draw.path("boundary", line)}
    ${draw.text("middle strong bare", [80, -4], t("Crystallization"))}
    ${draw.text("middle", [80, -4], t("The band is ± {size} of solubility", { size: amount(2 * chart.solubility_sigma_K, "K") }), 0, 19)}`;
}

/** Each loop of solution, and each way of the refrigerant. @param {Duhring} chart @param {State[]} states @param {Point[]} condensed */
function paths(chart, [absorber, desorber, exchanger, flash, absorbing, boilingOff, high], condensed) {
  /** @param {State} solution @param {State} shell */
  const entering = (solution, shell) => boiling(chart, shell.point[1], solution.share);
  const heated = high
    ? [entering(absorber, high), high.point, entering(high, desorber)]
    : [entering(absorber, desorber)];
  const main = [absorber.point, ...heated, desorber.point, exchanger.point, flash.point, absorber.point];
  if (!absorbing) return { loops: [main], ways: [[heated[0], ...condensed, absorber.point]] };
  const boils = entering(absorbing, boilingOff);
  return {
    loops: [main, [absorbing.point, boils, boilingOff.point, entering(boilingOff, absorbing), absorbing.point]],
    ways: [
      [desorber.point, absorbing.point],
      [high ? heated[0] : boils, ...condensed, absorber.point],
    ],
  };
}

/** @param {Twin} twin @param {Duhring} chart @param {Axes} draw */
function cycle(twin, chart, draw) {
  const further = Object.keys(FURTHER).filter((part) => `${part}.cleanliness_pct` in twin.plant.signals);
  /** @type {[string, string[]][]} */
  const wanted = Object.entries(STATES);
  for (const part of further) wanted.push([part, [`${part}.temperature_C`, `${part}.fraction_pct`]]);
  const [evaporating, condensing] = ["evaporator", "condenser"].map((part) => see(twin, `${part}.temperature_C`).value);
  const states = wanted.flatMap(([name, signals]) => {
    const [{ value: temperature, sigma }, { value: share, sigma: shareSigma }] = signals.map((signal) =>
      see(twin, signal),
    );
    if (temperature === null || share === null) return [];
    const [wide, tall] = [2 * (sigma ?? 0), 2 * (shareSigma ?? 0)];
    const corners = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([a, b]) => place(chart, temperature + a * wide, share + b * tall));
    const solid = interpolate(chart.solubility, share);
    return [{ name, share, corners, point: place(chart, temperature, share), solid, margin: temperature - solid }];
  });
  if (states.length < wanted.length || evaporating === null || condensing === null) {
    return draw.text("middle strong", [30, 40], t("The cycle is not known now."));
  }
  const [absorber, desorber, exchanger, flash, ...others] = states;
  /** @type {Point[]} */
  const [evaporator, condenser] = [
    [evaporating, evaporating],
    [condensing, condensing],
  ];
  const { loops, ways } = paths(chart, states, [condenser, evaporator]);
  const closest = states.reduce((least, state) => (state.margin < least.margin ? state : least));
  const foot = place(chart, closest.solid, closest.share);
  /** A stopped machine's states lie on top of one another, and their names would too. */
  const apart = desorber.point[0] - absorber.point[0] > 10;
  const short = marginShort(twin) ? "short" : "";
  const beside = place(chart, closest.point[0] - 5, closest.share);
  return html`
    ${ways.map((way) => draw.path("refrigerant", way))}
    ${loops.map((loop) => draw.path("cycle", loop))}
    ${states.map(({ corners }) => draw.path("doubt", corners))}
    ${draw.path(`distance ${short}`, [closest.point, foot])}
    ${draw.text(`strong ${short}`, beside, `${t("Margin")} ${amount(see(twin, MARGIN).value, "K")}`, 10, 30)}
    ${states.map(({ point, name }) => draw.dot(point, name))}
    ${draw.dot(evaporator, "evaporator")}${draw.dot(condenser, "condenser")}
    ${
      apart &&
      html`
        ${draw.text("end named", condenser, t("Condenser"), -10, -6)}
        ${draw.text("middle named", evaporator, t("Evaporator"), 16, 22)}
        ${draw.text("end named", absorber.point, t("Absorber"), -10, 16)}
        ${draw.text("named", desorber.point, t("Desorber"), 10, -6)}
        ${others.map(({ name, point }, index) => draw.text("end named", point, t(FURTHER[name]), index ? 20 : -10, index ? -12 : -6))}
        ${draw.text("named", exchanger.point, t("After the exchanger"), 12, 8)}
        ${draw.text("named", flash.point, t("After the flash"), 14, 8)}`
    }`;
}
