// Names and numbers as an operator reads them.

const NAMES = {
  "engine.demand_kW": "Engine load",
  "chiller.enabled": "Chiller",
  "chilled_water.setpoint_C": "Chilled water",
  "cooling_water.setpoint_C": "Cooling water",
  "hot_water.setpoint_C": "Hot water",
  "auxiliary.opening_pct": "Auxiliary exchanger",
  "engine.electric_kW": "Generator power",
  "engine.charge_air_kPa": "Manifold pressure",
  "engine.manifold_C": "Manifold temperature",
  "engine.knock_headroom_kW": "Knock limit",
  "plant.auxiliaries_kW": "Auxiliary power",
  "turbocharger.compressor_out_C": "Compressor air out",
  "charge_air_cooler.water_in_C": "LT water supply",
  "jacket.liquid_in_C": "HT water supply",
  "jacket.liquid_out_C": "HT water return",
  "exhaust_hx.gas_out_C": "Stack",
};
const DECIMALS = { kW: 0, rpm: 0, "kJ/kWh": 0, "": 2 };

export function label(name) {
  if (name in NAMES) return NAMES[name];
  const words = name
    .replace(/^chiller\.(?=\w+_water)/, "")
    .replace(/_water_kg_s$/, "_water_flow")
    .replace(/_(C|K|kW|kPa|bar|kg_s|pct|rpm)$/, "")
    .replace(/[._]/g, " ");
  return words[0].toUpperCase() + words.slice(1);
}

// A difference is given the decimals of the value that it is a difference of.
export function number(value, unit, like = value) {
  if (value === null || value === undefined) return "unknown";
  const decimals = unit === "kg/s" && Math.abs(like) < 2 ? 3 : (DECIMALS[unit] ?? 1);
  return (Number(value.toFixed(decimals)) + 0).toFixed(decimals).replace("-", "−");
}

export const clock = (iso) => `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC`;

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(4000) });
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  return response.json();
}
