// Finds a signal by a part of its label or its name.
import { html, useRef, useState } from "../core/libraries.js";
import { label } from "../words/labels.js";
import { t } from "../words/translate.js";
import { typed } from "./basics.js";

/** Without case or accents. @param {string} text */
const bare = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** @param {{names: string[], title: string, onPick: (name: string) => void}} props */
export function Picker({ names, title, onPick }) {
  const [text, setText] = useState("");
  const [open, setOpen] = useState(false);
  const field = useRef(/** @type {HTMLInputElement | null} */ (null));
  const words = bare(text).split(" ");
  const found = (open ? names : [])
    .filter((name) => words.every((word) => bare(`${label(name)} ${name}`).includes(word)))
    .sort((a, b) => label(a).localeCompare(label(b)));
  /** @param {string} name */
  function pick(name) {
    document.getElementById("picker")?.hidePopover();
    setText("");
    onPick(name);
  }
  /** @param {ToggleEvent} event */
  function toggled(event) {
    setOpen(event.newState === "open");
    if (event.newState === "open") field.current?.focus();
  }
  /** @param {KeyboardEvent} event */
  function enter(event) {
    if (event.key !== "Enter") return;
    event.preventDefault();
    if (found.length) pick(found[0]);
  }
  return html`
    <button type="button" popovertarget="picker">+ ${title}</button>
    <div id="picker" popover="auto" onToggle=${toggled}>
      <input type="search" ref=${field} aria-label=${t("Search")} placeholder=${t("Search")} value=${text} onInput=${typed(setText)} onKeyDown=${enter} />
      <ul>
        ${found.map((name) => html`<li key=${name}><button type="button" onClick=${() => pick(name)}>${label(name)} <small>${name}</small></button></li>`)}
      </ul>
    </div>`;
}
