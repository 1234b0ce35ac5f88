// Every tag of a set: its quality, its age, and how far it is from what the other sensors and the model make of it.
import { get, ofSet } from "../core/api.js";
import { every, useLoaded } from "../core/hooks.js";
import { html } from "../core/libraries.js";
import { decimalsFor, differenceUnit, fixed } from "../core/numbers.js";
import { isLive, newest, see } from "../core/signals.js";
import { duration, moment, seconds } from "../core/times.js";
import { card, figure, mark, table, trendOf, valueText } from "../parts/basics.js";
import { findingsCard } from "../parts/diagnosis.js";
import { label } from "../words/labels.js";
import { SENSOR_STATES } from "../words/sentences.js";
import { t } from "../words/translate.js";

/** A residual's bar is full at this many of the sensor's sigmas. */
const FULL = 6;

/** @param {Twin} twin @param {string} name @param {Reading | undefined} tag */
function row(twin, name, tag) {
  const [seen, live, sensor] = [see(twin, name), isLive(twin), twin.diagnosis?.sensors[name]];
  const value = sensor?.reading ?? tag?.value ?? null;
  const state = live ? (sensor?.state ?? tag?.quality) : "stale";
  const uncertain = tag?.quality === "uncertain";
  const word = state === "good" && uncertain ? "Uncertain" : SENSOR_STATES[/** @type {Sensor["state"]} */ (state)];
  const suspect = live && state !== undefined && state !== "good";
  const now = Math.max(newest(twin), seconds(twin.clock ?? "") || 0);
  const age = live && tag?.source_time ? duration(Math.max(now - seconds(tag.source_time), 0)) : "–";
  const { residual = null, estimate = null } = sensor ?? {};
  const share = residual !== null && seen.sigma ? Math.max(Math.min(residual / seen.sigma / FULL, 1), -1) : null;
  const bar = share !== null && { left: `${50 + 50 * Math.min(share, 0)}%`, width: `${50 * Math.abs(share)}%` };
  const decimals = decimalsFor(value ?? 0, seen.unit) + 1;
  /** @param {Maybe} shown @param {"measured" | "estimated"} kind */
  const cell = (shown, kind) =>
    figure(
      { ...seen, uncertain: false, kind: shown === null ? "bad" : live ? kind : "stale" },
      valueText(name, shown, seen.unit),
    );
  return html`<tr key=${name} class=${suspect ? "calling low" : ""}>
    <th scope="row"><a href=${trendOf(twin, name)}>${label(name)}</a> <small>${name}</small></th>
    <td class="tight" title=${suspect && sensor?.since ? t("Since {time}", { time: moment(sensor.since) }) : undefined}>
      ${suspect && mark("low")} ${t(word ?? "Unknown")}
    </td>
    <td class="number age">${age}</td>
    <td class="number">${cell(value, "measured")}</td>
    <td class="number">${estimate !== null && cell(estimate, "estimated")}</td>
    <td class="number residual">${residual !== null && live && `${fixed(residual, decimals, true)} ${differenceUnit(seen.unit)}`}</td>
    <td class="deviation">${bar && live && html`<span><i style=${bar} /></span>`}</td>
  </tr>`;
}

/** @param {{twin: Twin}} props */
export function SensorsView({ twin }) {
  /** @type {Record<string, Reading> | undefined} */
  const tags = useLoaded(twin, twin.setId, every(1), () => get(`${ofSet(twin.setId)}/tags`)).found;
  const names = Object.keys(twin.plant.signals).filter((name) => twin.plant.signals[name].origin === "measured");
  const balance = twin.diagnosis?.balance;
  const closing =
    balance &&
    t(balance.holds ? "The meters' balances closed at {time}." : "The meters' balances did not close at {time}.", {
      time: moment(balance.time),
    });
  /** @type {(string | [string])[]} */
  const heads = [t("Tag"), t("Quality"), [t("Age")], [t("Reading")], [t("Estimate")], [t("Residual")], `± ${FULL}σ`];
  const content = html`
    ${table(
      t("Sensors"),
      heads,
      names.map((name) => row(twin, name, tags?.[name])),
    )}
    <p class="note">${t("The age is the time since the plant's server last gave a new value. A tag that nothing checks has no residual.")}</p>`;
  return html`
    ${card("sensors", t("Sensors"), content, html`<p class="note">${closing}</p>`)}
    ${findingsCard(twin, ["sensor", "balance"])}`;
}
