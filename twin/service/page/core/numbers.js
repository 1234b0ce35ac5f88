// Numbers as people read them. Thousands are set off by a space, since the two languages swap point and comma.
import { settings } from "./settings.js";

/** @type {Record<string, number | undefined>} */
const DECIMALS = { "": 2, kW: 0, rpm: 0, s: 0, "kJ/kWh": 0, US$: 0, "US$/kg": 3, "US$/MWh": 2, "US$/t": 2 };
/** @type {Record<string, [number, number] | undefined>} Below a size, these have more decimals. */
const FINER = { "kg/s": [2, 3], kPa: [20, 2], "US$/h": [1, 2], US$: [10, 1], MWh: [100, 2], t: [100, 2] };
/** @type {Map<string, Intl.NumberFormat>} */
const formats = new Map();

const UNKNOWN = "––";

/** @param {number} value @param {string} unit */
export function decimalsFor(value, unit) {
  const finer = FINER[unit];
  return finer && Math.abs(value) < finer[0] ? finer[1] : (DECIMALS[unit] ?? 1);
}

/** @param {Maybe | undefined} value @param {number} decimals */
export function fixed(value, decimals, signed = false) {
  if (value == null) return UNKNOWN;
  const key = `${settings.language} ${decimals} ${signed}`;
  const format =
    formats.get(key) ??
    new Intl.NumberFormat(settings.language, {
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals,
      signDisplay: signed ? "exceptZero" : "negative",
    });
  formats.set(key, format);
  const parts = format.formatToParts(value);
  return parts.map((part) => (part.type === "group" ? "\u202f" : part.value.replace("-", "−"))).join("");
}

/** @param {Maybe | undefined} value @param {string} unit */
export const number = (value, unit, signed = false) => fixed(value, decimalsFor(value ?? 0, unit), signed);

/** @param {Maybe | undefined} value @param {string} unit */
export const amount = (value, unit, signed = false) => `${number(value, unit, signed)}\u00a0${unit}`.trim();

/** With as many decimals as it has, for an axis or a limit. @param {number} value */
export const plain = (value) => fixed(value, `${+value.toPrecision(8)}`.split(".")[1]?.length ?? 0);

/** The unit of a difference of two values. @param {string} unit */
export const differenceUnit = (unit) => (unit === "°C" ? "K" : unit);
