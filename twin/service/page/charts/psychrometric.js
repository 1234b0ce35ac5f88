// The intake air's way on a psychrometric chart. Compressed air holds less vapour, so the manifold has its own curve.
import { get } from "../core/api.js";
import { useLoaded } from "../core/hooks.js";
import { html, useRef } from "../core/libraries.js";
import { amount } from "../core/numbers.js";
import { isLive, see } from "../core/signals.js";
import { t } from "../words/translate.js";
import { axes, interpolate } from "./axes.js";

const [WARMEST, WETTEST] = [60, 30];
const STANDARD_KPA = 101.3;
/** A curve is asked for again when the pressure has moved by this share, which is a tenth of a kelvin. */
const STEP = 0.005;

/** @param {Twin} twin @param {Maybe} pressure @returns {Psychrometric | undefined} */
function useCurves(twin, pressure) {
  const asked = useRef(0);
  if (pressure !== null && Math.abs(pressure - asked.current) > STEP * pressure) asked.current = pressure;
  const known = pressure !== null && pressure >= 50 && pressure <= 600;
  return useLoaded(twin, known ? "curves" : null, asked.current, () =>
    get("api/charts/psychrometric", { pressure_kPa: asked.current.toFixed(1) }),
  ).found;
}

/** @param {{twin: Twin}} props */
export function PsychrometricChart({ twin }) {
  const value = (/** @type {string} */ name) => see(twin, name).value;
  const [barometer, boost] = [value("ambient.pressure_kPa") ?? STANDARD_KPA, value("engine.charge_air_kPa")];
  const [outdoors, inside] = [useCurves(twin, barometer), useCurves(twin, boost)?.lines.at(-1)?.points];
  const draw = axes(
    { from: 0, to: WARMEST, step: 10, title: t("Air temperature, °C") },
    { from: 0, to: WETTEST, step: 5, title: t("Vapour, g per kg of dry air") },
  );
  /** Where a curve leaves the chart. @param {Point[]} line @returns {Point} */
  const exit = (line, top = WETTEST) => {
    const across = Math.min(
      interpolate(
        line.map(([x, y]) => [y, x]),
        top,
      ),
      WARMEST,
    );
    return [across, interpolate(line, across)];
  };
  const background = html`
    ${inside && draw.path("solid faint", [...inside, [70, 99], [0, 99]])}
    ${outdoors?.lines.map(({ pct, points }) => draw.path(pct === 100 ? "boundary" : "thin", points))}
    ${inside && draw.path("boundary dashed", inside)}
    ${inside && draw.text("end strong", exit(inside, 0.9 * WETTEST), t("Saturated in the manifold, at {pressure}", { pressure: amount(boost, "kPa") }), -14, 0)}`;
  const names = outdoors?.lines.map(({ pct: relative, points }) => {
    const point = exit(points);
    return point[0] < WARMEST
      ? draw.text("middle", point, `${relative} %`, 0, -7)
      : draw.text("", point, `${relative} %`, 6, 4);
  });
  return draw.frame(
    t("Psychrometric chart"),
    isLive(twin) ? "" : "stale",
    html`${background}${way(twin, draw)}`,
    names,
  );
}

/** @param {Twin} twin @param {ReturnType<typeof axes>} draw */
function way(twin, draw) {
  const value = (/** @type {string} */ name) => see(twin, name).value;
  /** @param {string} temperature @returns {Point | undefined} */
  const state = (temperature, vapour = "coil.air_out_g_kg") => {
    const [x, y] = [value(temperature), value(vapour)];
    return x === null || y === null ? undefined : [x, y];
  };
  const outdoor = state("ambient.temperature_C", "ambient.humidity_g_kg");
  const [coil, manifold, dew] = ["coil.air_out_C", "engine.manifold_C", "engine.manifold_dew_point_C"].map((name) =>
    state(name),
  );
  if (!(outdoor && coil && manifold && dew))
    return draw.text("middle strong", [40, 3], t("The air's way is not known now."));
  const hot = t("Compressor: {temperature} and back", {
    temperature: amount(value("turbocharger.compressor_out_C"), "°C"),
  });
  const clearance = value("engine.dew_point_clearance_K");
  const cooled = outdoor[0] - coil[0] > 2;
  return html`
    ${draw.path("way", [outdoor, coil])}
    ${draw.path("refrigerant", [coil, [WARMEST, coil[1]]])}
    ${draw.path(`distance ${(clearance ?? 1) < 0 ? "short" : ""}`, [dew, manifold])}
    ${draw.dot(outdoor, "outdoor")}${draw.dot(coil, "coil")}${draw.dot(manifold, "manifold")}
    ${draw.text("named middle", outdoor, `${t("Outdoors")} ${amount(outdoor[0], "°C")}`, 30, -12)}
    ${cooled && draw.text("named", coil, `${t("After the coil")} ${amount(coil[0], "°C")}`, 2, 22)}
    ${draw.text("named", manifold, `${t("Manifold")} ${amount(manifold[0], "°C")}`, -6, 22)}
    ${draw.text("", manifold, t("{size} above its dew point", { size: amount(clearance, "K") }), -6, 39)}
    ${draw.text("end", [WARMEST, coil[1]], `${hot} ⇄`, -6, -8)}`;
}
