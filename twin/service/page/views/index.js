// The views, by their names in the address, in the order of the tabs.
import { useEffect, useState } from "../core/libraries.js";

/** @typedef {import("preact").FunctionComponent<{twin: Twin}>} View */

/** @type {Record<string, {title: Phrase, ofSet: boolean, load: () => Promise<View>}>} */
export const VIEWS = {
  plant: { title: "Plant", ofSet: false, load: async () => (await import("./plant.js")).PlantView },
  alarms: { title: "Alarms", ofSet: false, load: async () => (await import("./alarms.js")).AlarmsView },
  set: { title: "Overview", ofSet: true, load: async () => (await import("./set.js")).SetView },
  chiller: { title: "Chiller", ofSet: true, load: async () => (await import("./chiller.js")).ChillerView },
  engine: { title: "Engine", ofSet: true, load: async () => (await import("./engine.js")).EngineView },
  trends: { title: "Trends", ofSet: true, load: async () => (await import("./trends.js")).TrendsView },
  sensors: { title: "Sensors", ofSet: true, load: async () => (await import("./sensors.js")).SensorsView },
  "what-if": { title: "What if", ofSet: true, load: async () => (await import("./what-if.js")).WhatIfView },
};

/**
 * The view that is wanted is loaded first. All follow once the page is drawn, since the twin may be away later.
 * @param {string} name @param {boolean} drawn
 */
export function useView(name, drawn) {
  const [loaded, setLoaded] = useState(/** @type {Record<string, View | undefined>} */ ({}));
  const all = drawn && name in loaded;
  useEffect(() => {
    for (const wanted of (all ? Object.keys(VIEWS) : [name]).filter((other) => !loaded[other])) {
      VIEWS[wanted].load().then((view) => setLoaded((before) => ({ ...before, [wanted]: view })));
    }
  }, [name, all]);
  return loaded[name];
}
