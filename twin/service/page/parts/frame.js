// What stands above and below every view.
import { send } from "../core/api.js";
import { html } from "../core/libraries.js";
import { fixed } from "../core/numbers.js";
import { address, go } from "../core/route.js";
import { CHOICES, choose, settings } from "../core/settings.js";
import { moment, when, zoneName } from "../core/times.js";
import { told } from "../words/told.js";
import { t, verbatim } from "../words/translate.js";
import { figure, KINDS, select } from "./basics.js";

/** @typedef {{twin: Twin, shown: string, views: Record<string, {title: Phrase, ofSet: boolean}>, onLogOut: () => void}} Place */

/** @type {Record<Link, Phrase>} */
const LINKS = {
  connecting: "Connecting",
  live: "Live",
  quiet: "No data from the plant",
  "no-plant": "No data from the plant",
  "no-twin": "No answer from the twin",
};

/** By the plant's clock. @param {Heard} heard */
const lastHeard = ({ clock, overview }) =>
  clock ??
  overview?.sets
    .flatMap((set) => set.time ?? [])
    .sort()
    .at(-1);

/** @param {Heard} heard @param {Place} [place] Absent before the login */
export function header(heard, place) {
  const time = lastHeard(heard);
  const loggedOut = heard.session?.name === null;
  const logOut = () => send("DELETE", "api/session").then(place?.onLogOut, place?.onLogOut);
  return html`<header>
    ${place && html`<button type="button" class="skip" onClick=${() => document.querySelector("main")?.focus()}>${t("Skip to the view")}</button>`}
    <span class="brand">plant-twin</span>
    ${place && navigation(place)}
    <span class="clock" title=${`${t("The plant's clock")}, ${settings.zone}`}>
      ${time && html`${when(time, "date")} <b>${when(time, "second")}</b> `}
      <span id="zone">${zoneName(time ?? Date.now() / 1000)}</span>
    </span>
    ${!loggedOut && html`<span id="link" class=${heard.link} role="status">${t(LINKS[heard.link])}</span>`}
    <button type="button" popovertarget="settings">${t("Settings")}</button>
    ${place && heard.session?.logins && html`<button type="button" onClick=${logOut}>${t("Log out {name}", { name: heard.session.name ?? "" })}</button>`}
    <div id="settings" popover="auto">
      <label>${t("Language")}${select(
        settings.language,
        [
          ["en", "English"],
          ["pt-BR", "Português (Brasil)"],
        ],
        (value) => choose("language", value),
      )}</label>
      <label>${t("Theme")}${select(
        settings.theme,
        [
          ["system", t("As the system")],
          ["light", t("Light")],
          ["dark", t("Dark")],
        ],
        (value) => choose("theme", value),
      )}</label>
      <label>${t("Time zone")}${zones()}</label>
    </div>
  </header>`;
}

/** @type {{zone: string, markup: Markup} | undefined} */
let zoneList;

/** Made once, since there are hundreds. */
function zones() {
  if (zoneList?.zone !== settings.zone) {
    const markup = select(
      settings.zone,
      CHOICES.zone.map((zone) => [zone, zone]),
      (value) => choose("zone", value),
    );
    zoneList = { zone: settings.zone, markup };
  }
  return zoneList.markup;
}

/** @param {Place} place */
function navigation({ twin, shown, views }) {
  const tabs = (/** @type {boolean} */ ofSet) =>
    Object.keys(views)
      .filter((name) => views[name].ofSet === ofSet)
      .map(
        (
          name,
        ) => html`<a href=${address(name, { set: twin.query.get("set") })} aria-current=${name === shown ? "page" : undefined}>
          ${t(views[name].title)}
        </a>`,
      );
  /** Another set keeps the view, and the signals and period of the trends. @param {string} set */
  const change = (set) => {
    const kept = [...twin.query.keys()].filter((key) => key !== "run").map((key) => [key, twin.query.getAll(key)]);
    go(views[shown].ofSet ? shown : "set", { ...Object.fromEntries(kept), set });
  };
  /** @type {[string, string][]} */
  const sets = twin.sets.map((id) => [id, t("Set {id}", { id })]);
  return html`<nav aria-label=${t("Views")}>
    ${tabs(false)}<span class="chooser">${select(twin.setId, sets, change, t("Generating set"))}</span>${tabs(true)}
  </nav>`;
}

/** @param {Heard} heard */
export function linkBanner(heard) {
  if (heard.link === "live" || heard.link === "connecting") return null;
  const time = lastHeard(heard);
  const why = heard.link === "no-plant" && heard.overview?.problems.find((text) => text.startsWith("no link"));
  return html`<section class="link-banner" aria-label=${t("Link")}>
    <p role="alert">
      <b>✕ ${t(LINKS[heard.link])}.</b>${" "}
      ${time && `${t("The values are those of {time}.", { time: moment(time) })} `}
      ${t("The page goes on by itself when data come again.")} ${why && html`(${told(why)})`}
    </p>
  </section>`;
}

/** How each kind of value looks. @param {Twin} twin */
export function footer(twin) {
  /** @param {import("../core/signals.js").Kind} kind @param {string} text */
  const sample = (kind, text, uncertain = false, style = "") =>
    html`<li class=${style}>${figure({ value: null, sigma: null, unit: "", kind, uncertain }, fixed(kind === "bad" ? null : 12.3, 1))} ${text}</li>`;
  const kinds = /** @type {const} */ (["measured", "estimated", "substitute", "stale", "bad"]);
  return html`<footer>
    <ul aria-label=${t("How values look")}>
      ${twin.plant.simulated && sample("measured", t("Simulated measurement"), false, "simulated")}
      ${kinds.map((kind) => sample(kind, t(KINDS[kind])))}
      ${sample("estimated", t("Uncertain"), true)}
      <li>${t("± is one sigma, unless it says two")}</li>
    </ul>
    <span>${verbatim(twin.plant.title)}</span>
  </footer>`;
}
