// What the twin says in its own words, in the page's language.
import { label } from "./labels.js";
import { MESSAGES } from "./messages.js";
import { inEnglish, lowered, verbatim } from "./translate.js";

const SIGNAL = /(?<![\w./])[a-z_]+\.[a-z]\w*/g;
const DECIMAL = /(?<=(?:^|[\s(-])\d+)\.(?=\d+(?![\d.]))/g;
const PATTERNS = MESSAGES.map(([english, portuguese]) => {
  const parts = english.split("{}").map((part) => part.replace(/[[\])]/g, "\\$&"));
  return { pattern: new RegExp(`^${parts.join("(.*?)")}$`, "i"), portuguese };
});

/** Undefined for words that are not known. @param {string} words @returns {string | undefined} */
function translated(words) {
  for (const { pattern, portuguese } of PATTERNS) {
    const holes = words.match(pattern)?.slice(1).map(filling);
    if (holes) return portuguese.replace(/\{\}/g, () => holes.shift() ?? "");
  }
}

/** With each signal called by its label. @param {string} words */
export const labelled = (words) => words.replace(SIGNAL, (name) => lowered(label(name)));

/** @param {string} words @returns {string} */
const filling = (words) => translated(words) ?? labelled(words.replace(DECIMAL, ","));

/** A sentence that has no Portuguese stays English. @param {string} text */
export function told(text) {
  if (inEnglish()) return text;
  return text.split(/(?<=\.) (?=\p{Lu})/u).flatMap((sentence, place) => {
    const own = translated(sentence.replace(/\.$/, ""))?.replace(/^./, (first) => first.toUpperCase());
    return [place ? " " : "", own ? own + (sentence.endsWith(".") ? "." : "") : verbatim(sentence)];
  });
}
