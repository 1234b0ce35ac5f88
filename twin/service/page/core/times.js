// Times in the chosen zone. In the page they are seconds since 1970, and in the API ISO 8601.
import { plain } from "./numbers.js";
import { settings } from "./settings.js";

export const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];

/** @satisfies {Record<string, Intl.DateTimeFormatOptions>} */
const STYLES = {
  minute: { hour: "2-digit", minute: "2-digit" },
  second: { hour: "2-digit", minute: "2-digit", second: "2-digit" },
  day: { day: "numeric", month: "short" },
  month: { month: "short", year: "numeric" },
  date: { day: "2-digit", month: "2-digit", year: "numeric" },
  zone: { timeZoneName: "longOffset" },
};
/** @type {Map<string, Intl.DateTimeFormat>} */
const formats = new Map();

/** @param {string} text */
export const seconds = (text) => Date.parse(text) / 1000;
/** @param {number} time */
export const iso = (time) => new Date(time * 1000).toISOString().replace(".000", "");

/** @param {number | string} time @param {keyof typeof STYLES} style */
export function when(time, style) {
  const locale = settings.language === "en" || style === "zone" ? "en-GB" : settings.language;
  const key = `${locale} ${settings.zone} ${style}`;
  /** @type {Intl.DateTimeFormatOptions} */
  const options = locale === "en-GB" && style === "date" ? { dateStyle: "medium" } : STYLES[style];
  const format = formats.get(key) ?? new Intl.DateTimeFormat(locale, { ...options, timeZone: settings.zone });
  formats.set(key, format);
  return format.format(typeof time === "string" ? Date.parse(time) : time * 1000).replaceAll(" de ", " ");
}

/** @param {number | string} time */
export const moment = (time) => `${when(time, "date")} ${when(time, "second")}`;

/** Seconds by which the zone is ahead of UTC. @param {number | string} time */
function offset(time) {
  const [, sign, hours, minutes] = when(time, "zone").match(/GMT(.)(\d\d):(\d\d)/) ?? ["", "+", "0", "0"];
  return (sign === "+" ? 1 : -1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}

/** As in UTC−3. @param {number | string} time */
export function zoneName(time) {
  const ahead = offset(time);
  const minutes = (Math.abs(ahead) % HOUR) / MINUTE;
  const size = `${Math.floor(Math.abs(ahead) / HOUR)}${minutes ? `:${minutes}` : ""}`;
  return ahead ? `UTC${ahead > 0 ? "+" : "−"}${size}` : "UTC";
}

/** For a date-and-time field. @param {number} time */
export const toField = (time) => iso(time + offset(time)).slice(0, 16);

/** @param {string} text */
export function fromField(text) {
  const shown = seconds(`${text}Z`);
  return Number.isNaN(shown) ? undefined : shown - offset(shown - offset(shown));
}

/** @param {number} length In seconds */
export function duration(length) {
  if (length < 2 * MINUTE) return `${Math.round(length)}\u00a0s`;
  if (length < 2 * HOUR && length !== HOUR) return `${Math.round(length / MINUTE)}\u00a0min`;
  const [size, unit] = length < 2 * DAY ? [HOUR, "h"] : [DAY, "d"];
  return `${plain(Math.round((10 * length) / size) / 10)}\u00a0${unit}`;
}
