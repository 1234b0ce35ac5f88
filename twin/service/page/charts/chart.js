// A plot with its title, and a legend that shows the values under the cursor.
import { html, useLayoutEffect, useRef, useState } from "../core/libraries.js";
import { number } from "../core/numbers.js";
import { settings } from "../core/settings.js";
import { when } from "../core/times.js";
import { t } from "../words/translate.js";
import { columns, makePlot } from "./plot.js";

/** @typedef {import("./plot.js").Drawing & {title: Markup, name: string, unit: string, stale?: boolean, aside?: Markup}} Props */

/** @param {Props} props */
export function Chart(props) {
  const { title, name, unit, lines, ends, events, stale, aside } = props;
  const holder = useRef(/** @type {HTMLElement | null} */ (null));
  const plot = useRef(/** @type {import("uplot") | null} */ (null));
  const latest = useRef(props);
  const [cursor, setCursor] = useState(/** @type {number | undefined} */ (undefined));
  latest.current = props;

  const shape = lines.map(({ style, band }) => `${style} ${Boolean(band)}`).join();
  useLayoutEffect(() => {
    const element = holder.current;
    if (!element || !lines.length) return;
    const made = makePlot(element, () => latest.current, setCursor);
    const sizer = new ResizeObserver(() => made.setSize({ width: element.clientWidth, height: element.clientHeight }));
    sizer.observe(element);
    plot.current = made;
    return () => {
      sizer.disconnect();
      made.destroy();
      plot.current = null;
    };
  }, [shape, settings.language, settings.zone, document.documentElement.dataset.theme]);
  useLayoutEffect(() => plot.current?.setData(columns(lines)), [lines, ...ends, events]);

  const key = (/** @type {import("./plot.js").Line} */ line) => html`<span class="key ${line.style}">
    ${line.label} <b>${number(valueAt(line, cursor, ends), unit)}</b>
  </span>`;
  const empty = lines.length > 0 && lines.every((line) => line.value.every((value) => value === null));
  return html`<figure class="chart ${stale && cursor === undefined ? "stale" : ""}">
    <figcaption>
      <span class="title">${title}${unit && html`<span class="unit">, ${unit}</span>`}</span>
      <time>${cursor !== undefined && `${when(cursor, "day")} ${when(cursor, "second")}`}</time>
      ${lines.map(key)}${aside}
    </figcaption>
    <div class="plot" ref=${holder} role="img" aria-label=${t("Trend of {name}", { name })} />
    ${empty && html`<p class="note empty">${t("No data in this period")}</p>`}
  </figure>`;
}

/**
 * The value nearest to the cursor, or else the last. In a gap there is none.
 * @param {import("./plot.js").Line} line @param {number | undefined} cursor @param {Point} ends
 */
function valueAt({ time, value }, cursor, [from, to]) {
  if (cursor === undefined) return value.at(-1);
  const before = time.findLastIndex((at) => at <= cursor);
  const nearest = before < 0 || time[before + 1] - cursor < cursor - time[before] ? before + 1 : before;
  const joined = value[before] != null && value[before + 1] != null;
  return joined || Math.abs(time[nearest] - cursor) < (to - from) / 200 ? value[nearest] : null;
}
