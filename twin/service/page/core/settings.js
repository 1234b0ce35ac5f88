// Language, theme and time zone, which each browser keeps for itself.
import { useEffect, useState } from "./libraries.js";

const KEY = "plant-twin settings 1";
const darkSystem = matchMedia("(prefers-color-scheme: dark)");

const OWN_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC";
export const CHOICES = {
  language: ["en", "pt-BR"],
  theme: ["system", "light", "dark"],
  zone: [...new Set([OWN_ZONE, "UTC", ...Intl.supportedValuesOf("timeZone")])],
};
export const settings = {
  language: navigator.language.startsWith("pt") ? "pt-BR" : "en",
  theme: "system",
  zone: OWN_ZONE,
};

function apply() {
  const root = document.documentElement;
  root.lang = settings.language;
  root.dataset.theme = settings.theme === "system" ? (darkSystem.matches ? "dark" : "light") : settings.theme;
  dispatchEvent(new Event("settings"));
}

/** @param {keyof typeof settings} key @param {string} value */
export function choose(key, value) {
  settings[key] = value;
  apply();
  try {
    localStorage.setItem(`${KEY} ${key}`, value);
  } catch {
    // A browser that stores nothing keeps the choice until the page is closed.
  }
}

/** Draws the page again when a setting changes. */
export function useSettings() {
  const [, setDrawn] = useState({});
  useEffect(() => {
    const draw = () => setDrawn({});
    addEventListener("settings", draw);
    return () => removeEventListener("settings", draw);
  }, []);
}

try {
  for (const key of /** @type {const} */ (["language", "theme", "zone"])) {
    settings[key] = CHOICES[key].find((value) => value === localStorage.getItem(`${KEY} ${key}`)) ?? settings[key];
  }
} catch {
  // The defaults stand.
}
darkSystem.addEventListener("change", apply);
apply();
