// Two fields for the ends of a period, in the chosen time zone.
import { html, useState } from "../core/libraries.js";
import { fromField, toField, zoneName } from "../core/times.js";
import { t } from "../words/translate.js";
import { typed } from "./basics.js";

/**
 * The ends may move with the present, so a field keeps what is being typed until it is left.
 * @param {{ends: Point, onChange: (ends: Point) => void}} props
 */
export function PeriodFields({ ends, onChange }) {
  const [draft, setDraft] = useState(/** @type {string[] | undefined} */ (undefined));
  const [edited, setEdited] = useState(false);
  const shown = draft ?? ends.map(toField);
  function commit() {
    const [from, to] = shown.map(fromField);
    if (edited && from !== undefined && to !== undefined && from < to) onChange([from, to]);
  }
  function leave() {
    commit();
    setDraft(undefined);
    setEdited(false);
  }
  /** @param {number} index @param {Phrase} name */
  const field = (index, name) => {
    const edit = typed((text) => {
      setDraft(shown.with(index, text));
      setEdited(true);
    });
    return html`<label>
      ${t(name)}
      <input type="datetime-local" min="1971-01-01T00:00" max="2200-01-01T00:00" value=${shown[index]}
        onFocus=${() => setDraft(shown)} onInput=${edit} onBlur=${leave}
        onKeyDown=${(/** @type {KeyboardEvent} */ event) => event.key === "Enter" && commit()} />
    </label>`;
  };
  return html`<span class="period">${field(0, "From")}${field(1, "To")}<span>${zoneName(ends[1])}</span></span>`;
}
