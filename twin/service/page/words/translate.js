// The page is written in English. The type check refuses a phrase that portuguese.js lacks.
import { html } from "../core/libraries.js";
import { settings } from "../core/settings.js";
import { PORTUGUESE } from "./portuguese.js";

export const inEnglish = () => settings.language === "en";

/** @param {Phrase} phrase @param {Record<string, string | number>} values */
export function t(phrase, values = {}) {
  return (inEnglish() ? phrase : PORTUGUESE[phrase]).replace(/\{(\w+)\}/g, (_, key) => `${values[key]}`);
}

/** Words that are English in either language. @param {string} text */
export const verbatim = (text) => html`<span lang="en">${text}</span>`;

/** @param {string[]} parts @param {"conjunction" | "disjunction"} type */
export const joined = (parts, type = "conjunction") =>
  new Intl.ListFormat(inEnglish() ? "en-GB" : settings.language, { type }).format(parts);

/** For the middle of a sentence. An abbreviation keeps its capitals. @param {string} text */
export const lowered = (text) => text.replace(/^\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase());
