// The frame of a property chart, in SVG.
import { html } from "../core/libraries.js";
import { plain } from "../core/numbers.js";

const [WIDTH, HEIGHT] = [940, 540];
const BOX = { left: 62, right: WIDTH - 62, top: 24, bottom: HEIGHT - 48 };

/** @typedef {{from: number, to: number, step: number, title: string}} Axis */

/** On the straight line through the neighbouring points, or through the last two. @param {Point[]} points @param {number} at */
export function interpolate(points, at) {
  const after = points.findIndex(([x]) => x > at);
  const index = after < 0 ? points.length - 1 : Math.max(after, 1);
  const [[x0, y0], [x1, y1]] = [points[index - 1], points[index]];
  return y0 + ((y1 - y0) * (at - x0)) / (x1 - x0);
}

/** @param {Axis} across @param {Axis} up */
export function axes(across, up) {
  const { left, right, top, bottom } = BOX;
  const x = (/** @type {number} */ at) => left + ((right - left) * (at - across.from)) / (across.to - across.from);
  const y = (/** @type {number} */ at) => bottom - ((bottom - top) * (at - up.from)) / (up.to - up.from);
  /** @param {Axis} axis */
  const ticks = ({ from, to, step }) => {
    const first = Math.ceil(from / step);
    return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => (first + index) * step);
  };
  return {
    x,
    y,
    ...BOX,
    /** @param {string} style @param {Point[]} points */
    path: (style, points) =>
      html`<path class=${style} d="M${points.map(([a, b]) => `${x(a).toFixed(1)} ${y(b).toFixed(1)}`).join("L")}" />`,
    /** @param {string} style @param {Point} point @param {string} text Moved by `dx` and `dy` pixels */
    text: (style, [a, b], text, dx = 0, dy = 0) =>
      html`<text class=${style} x=${x(a) + dx} y=${y(b) + dy}>${text}</text>`,
    /** @param {Point} point @param {string} name */
    dot: ([a, b], name) => html`<circle class="state" data-state=${name} cx=${x(a)} cy=${y(b)} r="4.5" />`,
    /** @param {string} name @param {string} style @param {Markup} inside Cut off at the frame @param {Markup} around */
    frame: (name, style, inside, around) => html`
      <svg class="property ${style}" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label=${name}>
        <clipPath id="frame"><rect x=${left} y=${top} width=${right - left} height=${bottom - top} /></clipPath>
        ${ticks(across).map((at) => html`<path class="grid" d="M${x(at)} ${top}V${bottom}" /><text class="middle" x=${x(at)} y=${bottom + 18}>${plain(at)}</text>`)}
        ${ticks(up).map((at) => html`<path class="grid" d="M${left} ${y(at)}H${right}" /><text class="end" x=${left - 8} y=${y(at) + 4}>${plain(at)}</text>`)}
        <g clip-path="url(#frame)">${inside}</g>
        <rect class="edge" x=${left} y=${top} width=${right - left} height=${bottom - top} />
        <text class="middle" x=${(left + right) / 2} y=${HEIGHT - 8}>${across.title}</text>
        <text class="middle" transform="translate(16 ${(top + bottom) / 2}) rotate(-90)">${up.title}</text>
        ${around}
      </svg>`,
  };
}
