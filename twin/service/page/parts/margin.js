// The crystallization margin, as a card and as a small gauge.
import { stands } from "../core/alarms.js";
import { html } from "../core/libraries.js";
import { amount, plain } from "../core/numbers.js";
import { MARGIN, MARGIN_AHEAD, see, TIME_TO_LIMIT, TRIP_MARGIN } from "../core/signals.js";
import { duration } from "../core/times.js";
import { label } from "../words/labels.js";
import { t } from "../words/translate.js";
import { card, figure, mark, reading } from "./basics.js";
import { gauge } from "./gauge.js";

/** @type {Point} */
const SCALE = [-5, 45];
/** Seconds. The twin looks no further ahead. */
const HORIZON = 1800;

/** @param {Twin} twin */
export const marginLimit = (twin) => Math.max(twin.plant.signals[MARGIN]?.min ?? 0, 0);

/** Whether the limit lies within two sigmas, which is how the alarm judges. @param {Twin} twin */
export function marginShort(twin, state = twin.state) {
  const { value, sigma, kind } = see(twin, MARGIN, state);
  return kind !== "stale" && value !== null && value - 2 * (sigma ?? 0) < marginLimit(twin);
}

/** The chosen set's first of these that stands. @param {Twin} twin */
export function marginAlarm(twin, names = ["low-margin", "falling-margin"]) {
  const alarms = twin.overview?.sets.find((set) => set.id === twin.setId)?.alarms;
  return alarms?.find((alarm) => stands(alarm) && names.includes(alarm.name));
}

/** @param {Twin} twin @param {SetState} state */
export const marginGauge = (twin, state) =>
  gauge({ seen: see(twin, MARGIN, state), scale: SCALE, limit: marginLimit(twin), short: marginShort(twin, state) });

/** @param {Twin} twin */
function verdict(twin) {
  const { value, sigma, kind } = see(twin, MARGIN);
  if (value === null || kind === "stale") return t(value === null ? "Unknown" : "Stale");
  if (value < marginLimit(twin)) return t("Below its limit");
  if (marginShort(twin)) return t("Near its limit");
  const ahead = see(twin, MARGIN_AHEAD).value ?? value;
  return t(ahead - 2 * (sigma ?? 0) < marginLimit(twin) ? "Falling" : "Normal");
}

/** @param {Twin} twin */
export function marginCard(twin) {
  const [seen, time, limit] = [see(twin, MARGIN), see(twin, TIME_TO_LIMIT), marginLimit(twin)];
  const [alarm, trip] = [marginAlarm(twin), marginAlarm(twin, ["unsafe-to-trip"])];
  const left = time.value === null ? undefined : `${time.value < HORIZON ? "" : "> "}${duration(time.value)}`;
  const ticks = [...new Set([0, limit, 10, 20, 30, 40])];
  const content = html`
    <p class="headline">
      <span id="margin">${figure(seen)}</span>
      ${seen.sigma !== null && html`<small>± ${amount(2 * seen.sigma, "K")} (2σ)</small>`}
      <b class="verdict">${alarm && mark(alarm.priority)}${verdict(twin)}</b>
    </p>
    ${gauge({ seen, scale: SCALE, limit, short: marginShort(twin), ahead: see(twin, MARGIN_AHEAD).value, ticks })}
    <dl class="facts">
      <div>
        <dt>${t("Time to the limit of {limit} K", { limit: plain(limit) })}</dt>
        <dd>${figure({ ...time, unit: "" }, left)}</dd>
      </div>
      <div><dt>${label(MARGIN_AHEAD)} <span aria-hidden="true">△</span></dt><dd>${reading(twin, MARGIN_AHEAD)}</dd></div>
      <div><dt>${label(TRIP_MARGIN)}</dt><dd>${trip && mark(trip.priority)} ${reading(twin, TRIP_MARGIN)}</dd></div>
    </dl>`;
  return card(`margin ${alarm ? `alarmed ${alarm.priority}` : ""}`, label(MARGIN), content);
}
