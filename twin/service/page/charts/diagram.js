// The process diagram of one set: measured beside expected, and on each part what its condition costs.
import { html } from "../core/libraries.js";
import { amount, number } from "../core/numbers.js";
import { ENABLED, EXPECTED, isLive, notable, POWERED, see } from "../core/signals.js";
import { flag, KINDS, mark, trendOf } from "../parts/basics.js";
import { priorityOf } from "../parts/diagnosis.js";
import { label } from "../words/labels.js";
import { t } from "../words/translate.js";
import { EQUIPMENT, MEDIA, PIPES, SIZE, TAGS } from "./diagram-layout.js";

/** @param {Twin} twin @param {string} name */
function value(twin, name) {
  const seen = see(twin, name);
  return html`<tspan class="reading ${seen.kind}">
    <tspan class="value">${number(seen.value, seen.unit)}</tspan>
    <tspan class="flag">${flag(seen)}</tspan>
    <tspan class="unit"> ${seen.unit}</tspan>
  </tspan>`;
}

/** @param {Twin} twin @param {string} name */
function expected(twin, name) {
  const seen = see(twin, name + EXPECTED);
  return (
    seen.value !== null &&
    html`<tspan class="expected ${seen.kind}">${t("exp.")} ${number(seen.value, seen.unit)}</tspan>`
  );
}

/** @param {Finding | undefined} finding @param {number} x @param {number} y */
const badge = (finding, x, y) =>
  finding && html`<svg x=${x} y=${y} width="22" height="22">${mark(priorityOf(finding))}</svg>`;

/** @param {Twin} twin @param {(typeof TAGS)[number]} tag */
function tag(twin, [name, words, x, y]) {
  if (!(name in twin.plant.signals)) return null;
  const finding = twin.diagnosis?.findings.find(({ kind, subject }) => kind === "sensor" && subject === name);
  return html`<a href=${trendOf(twin, name)} data-signal=${name}>
    <title>${label(name)}: ${t(KINDS[see(twin, name).kind])}</title>
    <text x=${x} y=${y} class="caption">${t(words)}</text>
    <text x=${x} y=${y + 21} class="big">${value(twin, name)}</text>
    <text x=${x} y=${y + 38}>${expected(twin, name)}</text>
    ${badge(finding, x - 62, y + 4)}
  </a>`;
}

/** @param {Twin} twin @param {string} part */
function condition(twin, part) {
  const owns = (/** @type {{subject: string}} */ { subject }) =>
    subject.replace(/^(auxiliary|high)_(?=absorber|desorber)/, "").startsWith(`${part}.`);
  const finding = twin.diagnosis?.findings.find((found) => owns(found) && !["sensor", "balance"].includes(found.kind));
  const losses = isLive(twin) ? (twin.diagnosis?.losses ?? []) : [];
  const cost = losses
    .filter((loss) => owns(loss) && notable(loss.USD_h, loss.sigma_USD_h))
    .reduce((sum, loss) => sum + (loss.USD_h ?? 0), 0);
  return { finding, cost: cost > 0 && amount(-cost, "US$/h") };
}

/** @param {Twin} twin @param {(typeof EQUIPMENT)[number]} equipment */
function equipment(twin, { part, name, box: [x, y, width, height], shows }) {
  const { finding, cost } = condition(twin, part);
  const [middle, tall] = [x + width / 2, height > 80];
  const title = tall ? y + 28 : y + height / 2 + (shows ? -5 : 5);
  return html`<g class="equipment ${finding ? priorityOf(finding) : ""}">
    <rect x=${x} y=${y} width=${width} height=${height} rx=${tall && shows ? 0 : 5} />
    <text x=${middle} y=${title} class="name">${t(name)}</text>
    ${shows && shows in twin.plant.signals && html`<text x=${middle} y=${title + 21}>${value(twin, shows)}</text>`}
    ${cost && html`<text x=${middle} y=${tall ? y + height - 14 : y - 8} class="cost">${cost}</text>`}
    ${badge(finding, x + width - (tall ? 28 : 12), y + (tall ? 5 : -10))}
  </g>`;
}

/** @param {Twin} twin */
function turbocharger(twin) {
  const [speed, { finding, cost }] = ["turbocharger.speed_rpm", condition(twin, "turbocharger")];
  return html`<g class="equipment ${finding ? priorityOf(finding) : ""}">
    <path class="shaft" d="M410 104V36H970V104" />
    <path class="body" d="M385 98 435 114V146L385 162zM945 114 995 98V162L945 146z" />
    <text x="410" y="180" class="caption">${t("Compressor")}</text>
    <text x="970" y="180" class="caption">${t("Turbine")}</text>
    ${cost && html`<text x="410" y="198" class="cost">${cost}</text>`}
    ${badge(finding, 396, 119)}
    <text x="690" y="26"><tspan class="caption">${label(speed)} </tspan>${value(twin, speed)} ${expected(twin, speed)}</text>
  </g>`;
}

/** @param {Twin} twin */
function chillerHead(twin) {
  const staged = "auxiliary_absorber.cleanliness_pct" in twin.plant.signals;
  const off = see(twin, POWERED).value === 0 ? t("without power") : see(twin, ENABLED).value === 0 && t("stopped");
  return html`<g class="equipment">
    <rect x="380" y="400" width="600" height="32" class="head" />
    <text x="394" y="421" class="name start">${t(staged ? "Absorption chiller, first stage shown" : "Absorption chiller")}${off && `: ${off}`}</text>
    <text x="966" y="421" class="end">
      ${value(twin, "chiller.cooling_kW")}<tspan class="caption" dx="16">COP </tspan>${value(twin, "chiller.cop")}
    </text>
  </g>`;
}

/** @param {Twin} twin */
export const diagram = (twin) => html`
  <div class="scrolls">
    <svg class="diagram" viewBox="0 0 ${SIZE[0]} ${SIZE[1]}" role="group" aria-label=${t("Process diagram")}>
      ${MEDIA.map(
        ([medium, name], index) => html`
          <marker id="to-${medium}" class=${medium} viewBox="0 0 10 10" refX="10" refY="5" markerWidth="14" markerHeight="14"
            markerUnits="userSpaceOnUse" orient="auto"><path class="clear" d="M5 2h5v6H5z" /><path d="M0 0 10 5 0 10z" /></marker>
          <path class="pipe ${medium}" d="M14 ${530 + 20 * index}h26" />
          <text x="48" y=${534 + 20 * index} class="caption start">${t(name)}</text>`,
      )}
      ${PIPES.map(([medium, path]) => html`<path class="halo" d=${path} /><path class="pipe ${medium}" d=${path} marker-end="url(#to-${medium})" />`)}
      ${turbocharger(twin)}${chillerHead(twin)}
      ${EQUIPMENT.map((one) => equipment(twin, one))}
      ${TAGS.map((one) => tag(twin, one))}
    </svg>
  </div>`;
