// A value on its scale: the pointer, two sigmas either side of it, and the stretch that is short of the limit.
import { html } from "../core/libraries.js";
import { plain } from "../core/numbers.js";

/**
 * @param {object} gauge
 * @param {import("../core/signals.js").Seen} gauge.seen
 * @param {Point} gauge.scale A value beyond it is shown at its end
 * @param {number} gauge.limit
 * @param {boolean} [gauge.short] Whether to colour what is short of the limit
 * @param {Maybe} [gauge.ahead] Where it is going
 * @param {number[]} [gauge.ticks]
 */
export function gauge({ seen: { value, sigma, kind }, scale: [low, high], limit, short, ahead, ticks }) {
  /** @param {number} at */
  const place = (at) => Math.min(Math.max((100 * (at - low)) / (high - low), 0), 100);
  /** @param {string} name @param {number} from @param {number} [to] */
  const piece = (name, from, to) => {
    const width = to === undefined ? undefined : `${place(to) - place(from)}%`;
    return html`<i class=${name} style=${{ left: `${place(from)}%`, width }} />`;
  };
  const spread = 2 * (sigma ?? 0);
  return html`<div class="gauge ${kind} ${short ? "short" : ""} ${ticks ? "large" : ""}" aria-hidden="true">
    ${piece("outside", low, limit)}
    ${value !== null && piece("spread", value - spread, value + spread)}
    ${piece("limit", limit)}
    ${ahead != null && piece("ahead", ahead)}
    ${value !== null && piece("pointer", value)}
    ${ticks?.map((tick) => html`<span style=${{ left: `${place(tick)}%` }}>${plain(tick)}</span>`)}
  </div>`;
}
