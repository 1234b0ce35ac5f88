// Any of a set's signals over any period. The address holds both.
import { Trend } from "../charts/trend.js";
import { download } from "../core/csv.js";
import { endsOf, useEvents } from "../core/history.js";
import { useAction } from "../core/hooks.js";
import { h, html } from "../core/libraries.js";
import { address, go } from "../core/route.js";
import { EXPECTED, MARGIN, NET, newest } from "../core/signals.js";
import { DAY, duration, HOUR, iso, MINUTE, moment, seconds } from "../core/times.js";
import { card, mark, problem } from "../parts/basics.js";
import { PeriodFields } from "../parts/period.js";
import { Picker } from "../parts/picker.js";
import { label } from "../words/labels.js";
import { eventTitle } from "../words/sentences.js";
import { t } from "../words/translate.js";

const SPANS = [15 * MINUTE, HOUR, 6 * HOUR, DAY, 7 * DAY, 30 * DAY, 365 * DAY];
const [SHORTEST, LONGEST] = [MINUTE, 1830 * DAY];
const USUAL = [MARGIN, NET, "chiller.cooling_kW"];
const MOST_EVENTS = 30;

/** @param {number} span */
const bounded = (span) => Math.round(Math.min(Math.max(span, SHORTEST), LONGEST));

/** @param {URLSearchParams} query @returns {Period} */
function periodOf(query) {
  const [from, to] = ["from", "to"].map((key) => seconds(query.get(key) ?? ""));
  return from < to ? { span: bounded(to - from), to } : { span: bounded(Number(query.get("span")) || 6 * HOUR) };
}

/** @param {Period} period */
const inAddress = ({ span, to }) => (to === undefined ? { span } : { from: iso(to - span), to: iso(to) });

/** @param {{twin: Twin}} props */
export function TrendsView({ twin }) {
  const { query, setId: set, plant } = twin;
  const asked = query.has("signal") ? [...new Set(query.getAll("signal"))].filter(Boolean) : USUAL;
  const names = asked.filter((name) => Object.hasOwn(plant.signals, name));
  const lacking = query.has("signal") ? asked.filter((name) => !names.includes(name)) : [];
  const period = periodOf(query);
  const [from, to] = endsOf(twin, period);
  const events = useEvents(twin, period);
  const { act, error, busy } = useAction();

  /** @param {string[]} signal @param {Period} shown */
  const show = (signal, shown) => go("trends", { set, signal: signal.length ? signal : "", ...inAddress(shown) });
  /** A period that reaches the present follows it. @param {Point} ends */
  const showEnds = ([start, end]) =>
    show(names, { span: bounded(end - start), to: end >= newest(twin) ? undefined : Math.round(end) });
  const half = period.span / 2;
  /** @type {[Phrase, string, Point][]} */
  const moves = [
    ["Earlier", "‹", [from - half, to - half]],
    ["Zoom out", "−", [from - half, to + half]],
    ["Zoom in", "+", period.to === undefined ? [from + half, to] : [from + half / 2, to - half / 2]],
    ["Later", "›", [from + half, to + half]],
  ];
  const withExpected = names.flatMap((name) => [name, name + EXPECTED]).filter((name) => name in plant.signals);
  const chart = (/** @type {string} */ name) => {
    const remove = () =>
      show(
        names.filter((other) => other !== name),
        period,
      );
    const aside = html`<button type="button" class="small" aria-label=${t("Remove {name}", { name: label(name) })} onClick=${remove}>✕</button>`;
    return h(Trend, { key: name, twin, name, period, events, onZoom: showEnds, aside });
  };
  const others = Object.keys(plant.signals).filter((name) => !name.endsWith(EXPECTED) && !names.includes(name));
  return html`
    <div class="card toolbar">
      ${h(Picker, { names: others, title: t("Add a signal"), onPick: (name) => show([...names, name], period) })}
      <span class="joined" role="group" aria-label=${t("Up to now")}>
        ${SPANS.map(
          (
            span,
          ) => html`<button type="button" aria-pressed=${period.to === undefined && span === period.span} onClick=${() => show(names, { span })}>
            ${span === SPANS.at(-1) ? t("1 year") : duration(span)}
          </button>`,
        )}
      </span>
      <span class="joined">
        ${moves.map(([name, sign, ends]) => html`<button type="button" aria-label=${t(name)} title=${t(name)} onClick=${() => showEnds(ends)}>${sign}</button>`)}
      </span>
      ${h(PeriodFields, { ends: [from, to], onChange: showEnds })}
      <button type="button" disabled=${!names.length} aria-busy=${busy} onClick=${() => act(() => download(twin, [...new Set(withExpected)], period))}>${t("Download CSV")}</button>
      <a href=${address("trends", { set, signal: names, ...inAddress({ span: period.span, to: Math.round(to) }) })}>${t("Link to this period")}</a>
      <a href=${address("what-if", { set, from: iso(Math.round(from)), to: iso(Math.round(to)) })}>${t("What if")}</a>
      ${problem(error)}
    </div>
    <section class="card stack" aria-label=${t("Trends")}>
      ${lacking.length > 0 && html`<p class="problem">${t("This plant has no signal {names}.", { names: lacking.join(", ") })}</p>`}
      ${names.map(chart)}
      <p class="note">${t("Drag to zoom. Long periods keep every peak. Shaded: two sigmas. Dotted: a limit. A bar along the foot: uncertain, or an estimate in a sensor's place.")}</p>
    </section>
    ${eventsCard(events?.filter((event) => seconds(event.time) >= from) ?? [])}`;
}

/** @param {(AlarmEvent | Decision)[]} events */
function eventsCard(events) {
  const item = (/** @type {AlarmEvent | Decision} */ event) => html`<li>
    ${"priority" in event ? mark(event.priority) : html`<i class="decision" />`}
    <span>${eventTitle(event)} <small>${moment(event.time)}</small></span>
  </li>`;
  const more = events.length - MOST_EVENTS;
  const note = events.length ? more > 0 && t("And {count} earlier ones.", { count: more }) : t("None in this period.");
  return card(
    "findings",
    t("Events"),
    html`<ul>${events.slice(0, MOST_EVENTS).map(item)}</ul><p class="note">${note}</p>`,
  );
}
