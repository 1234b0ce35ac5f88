// Where everything stands in the process diagram, in the units of its picture.
export const SIZE = [1300, 650];

/** @type {[medium: string, path: string][]} Each ends in an arrow. A later one passes over an earlier one. */
export const PIPES = [
  ["air", "M14 130H170"],
  ["air", "M270 130H385"],
  ["air", "M435 130H545"],
  ["air", "M645 130H755"],
  ["exhaust", "M905 130H945"],
  ["exhaust", "M995 130H1094"],
  ["exhaust", "M1206 130H1290"],
  ["coolant", "M865 190V295H720"],
  ["coolant", "M620 295H470"],
  ["coolant", "M420 265V228H575V162"],
  ["coolant", "M615 162V210H795V190"],
  ["hot", "M867 240H1125V162"],
  ["hot", "M1175 162V465H980"],
  ["hot", "M905 400V295H867"],
  ["chilled", "M370 310H197"],
  ["chilled", "M195 162V492H380"],
  ["chilled", "M380 445H245V162"],
  ["chilled", "M247 280H370"],
  ["cooling", "M630 605H605V520"],
  ["cooling", "M755 520V605H730"],
];

/** @type {[medium: string, name: Phrase][]} */
export const MEDIA = [
  ["air", "Intake air"],
  ["exhaust", "Exhaust"],
  ["coolant", "Engine water"],
  ["hot", "Hot water"],
  ["chilled", "Chilled water"],
  ["cooling", "Cooling water"],
];

/** @type {{part: string, name: Phrase, box: number[], shows?: string}[]} `part` begins the names of its signals. */
export const EQUIPMENT = [
  { part: "coil", name: "Coil", box: [170, 98, 100, 64], shows: "coil.heat_kW" },
  { part: "charge_air_cooler", name: "Air cooler", box: [545, 98, 100, 64] },
  { part: "engine", name: "Engine", box: [755, 70, 150, 120] },
  { part: "exhaust_hx", name: "Recovery", box: [1094, 98, 112, 64], shows: "exhaust_hx.heat_kW" },
  { part: "auxiliary_hx", name: "Auxiliary", box: [370, 265, 100, 60], shows: "auxiliary_hx.heat_kW" },
  { part: "radiator", name: "Radiator", box: [620, 265, 100, 60], shows: "radiator.heat_kW" },
  { part: "evaporator", name: "Evaporator", box: [380, 432, 150, 88], shows: "evaporator.temperature_C" },
  { part: "absorber", name: "Absorber", box: [530, 432, 150, 88], shows: "absorber.temperature_C" },
  { part: "condenser", name: "Condenser", box: [680, 432, 150, 88], shows: "condenser.temperature_C" },
  { part: "desorber", name: "Desorber", box: [830, 432, 150, 88], shows: "desorber.temperature_C" },
  { part: "tower", name: "Tower", box: [630, 573, 100, 64], shows: "tower.heat_kW" },
];

/** @type {[signal: string, name: Phrase, x: number, y: number][]} The middle of the top of three lines. */
export const TAGS = [
  ["ambient.temperature_C", "Outdoors", 85, 96],
  ["ambient.relative_humidity_pct", "Humidity", 85, 156],
  ["coil.air_out_C", "After the coil", 327, 78],
  ["turbocharger.compressor_out_C", "Compressed", 490, 78],
  ["engine.manifold_C", "Manifold", 700, 78],
  ["engine.charge_air_kPa", "Pressure", 700, 156],
  ["engine.electric_kW", "Generator", 830, 124],
  ["engine.exhaust_C", "Exhaust", 1044, 78],
  ["exhaust_hx.gas_out_C", "Stack", 1252, 78],
  ["charge_air_cooler.water_in_C", "LT supply", 505, 176],
  ["radiator.water_in_C", "Radiator in", 792, 320],
  ["radiator.water_out_C", "Radiator out", 545, 320],
  ["radiator.fan_pct", "Fans", 670, 346],
  ["chiller.hot_water_in_C", "Hot in", 1075, 413],
  ["chiller.hot_water_kg_s", "Flow", 1075, 490],
  ["chiller.hot_water_out_C", "Hot out", 962, 320],
  ["chiller.chilled_water_out_C", "Chilled out", 312, 393],
  ["chiller.chilled_water_in_C", "Chilled in", 312, 517],
  ["chiller.chilled_water_kg_s", "Flow", 135, 393],
  ["chiller.cooling_water_in_C", "Cooling in", 535, 570],
  ["chiller.cooling_water_kg_s", "Flow", 425, 570],
  ["chiller.cooling_water_out_C", "Cooling out", 825, 570],
  ["tower.fan_pct", "Tower fan", 945, 570],
];
