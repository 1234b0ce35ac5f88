// The views, by their names in the address, in the order of the tabs.
import { AlarmsView } from "./alarms.js";
import { ChillerView } from "./chiller.js";
import { EngineView } from "./engine.js";
import { PlantView } from "./plant.js";
import { SensorsView } from "./sensors.js";
import { SetView } from "./set.js";
import { TrendsView } from "./trends.js";
import { WhatIfView } from "./what-if.js";

/** @type {Record<string, {title: Phrase, ofSet: boolean, draw: import("preact").FunctionComponent<{twin: Twin}>}>} */
export const VIEWS = {
  plant: { title: "Plant", ofSet: false, draw: PlantView },
  alarms: { title: "Alarms", ofSet: false, draw: AlarmsView },
  set: { title: "Overview", ofSet: true, draw: SetView },
  chiller: { title: "Chiller", ofSet: true, draw: ChillerView },
  engine: { title: "Engine", ofSet: true, draw: EngineView },
  trends: { title: "Trends", ofSet: true, draw: TrendsView },
  sensors: { title: "Sensors", ofSet: true, draw: SensorsView },
  "what-if": { title: "What if", ofSet: true, draw: WhatIfView },
};
