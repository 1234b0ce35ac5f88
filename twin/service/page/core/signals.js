// The signals that the page knows by name, and how far each value can be trusted.
import { seconds } from "./times.js";

export const MARGIN = "chiller.crystallization_margin_K";
export const MARGIN_AHEAD = "chiller.margin_ahead_K";
export const TRIP_MARGIN = "chiller.trip_margin_K";
export const TIME_TO_LIMIT = "chiller.time_to_limit_s";
export const NET = "plant.net_kW";
export const POWER = "engine.electric_kW";
export const DEMAND = "engine.demand_kW";
export const ENABLED = "chiller.enabled";
export const POWERED = "chiller.powered";
export const EXPECTED = ".expected";

/** @type {Record<string, string | undefined>} The signal that an alarm watches. */
export const WATCHED = {
  "low-margin": MARGIN,
  "falling-margin": MARGIN_AHEAD,
  "unsafe-to-trip": TRIP_MARGIN,
  freezing: "evaporator.temperature_C",
  condensation: "engine.dew_point_clearance_K",
  derating: POWER,
};

const GENERATING_KW = 100;

/** @param {Plant} plant */
export const lossesOf = (plant) => Object.keys(plant.signals).filter((name) => /^loss\..*_USD_h$/.test(name));

/** The signals that are wanted of every set. @param {Plant} plant */
export function glanced(plant) {
  const names = [NET, TIME_TO_LIMIT, ENABLED, POWERED, ...Object.values(WATCHED), ...lossesOf(plant)];
  return Object.keys(plant.signals).filter((name) => names.includes(name));
}

/** @param {Twin} twin */
export const isLive = (twin, state = twin.state) => twin.link === "live" && Boolean(state?.live);

/** The time of the set's newest sample. @param {Twin} twin */
export function newest(twin) {
  const time = twin.state?.time ?? twin.clock;
  return time ? seconds(time) : Date.now() / 1000;
}

/** @param {Twin} twin @param {string} name */
export const unitOf = (twin, name) => twin.plant.signals[name]?.unit ?? "";

/** @typedef {"measured" | "estimated" | "substitute" | "stale" | "bad"} Kind */
/** @typedef {{value: Maybe, sigma: Maybe, unit: string, kind: Kind, uncertain: boolean}} Seen */

/** @param {Twin} twin @param {string} name @returns {Seen} */
export function see(twin, name, state = twin.state) {
  const { value = null, sigma = null, quality = "bad" } = state?.signals[name] ?? {};
  const metered = ["measured", "calculated"].includes(twin.plant.signals[name]?.origin);
  /** @type {Kind} */
  let kind = !metered ? "estimated" : quality === "estimated" ? "substitute" : "measured";
  if (quality === "stale" || !isLive(twin, state)) kind = "stale";
  if (value === null) kind = "bad";
  return { value, sigma, unit: unitOf(twin, name), kind, uncertain: quality === "uncertain" };
}

/** @param {Twin} twin */
export const engineStopped = (twin, state = twin.state) => (see(twin, POWER, state).value ?? Infinity) < GENERATING_KW;

/** Whether a loss stands out from its noise. @param {Maybe} value @param {Maybe} sigma */
export const notable = (value, sigma) => value !== null && value > Math.max(2 * (sigma ?? 0), 0.05);
