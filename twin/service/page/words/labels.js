// What people call each signal, in English and in Portuguese. Any other signal is shown by its name.
import { EXPECTED } from "../core/signals.js";
import { inEnglish, lowered, t } from "./translate.js";

/** @type {Record<string, [string, string] | undefined>} */
const LABELS = {
  "ambient.temperature_C": ["Outdoor temperature", "Temperatura externa"],
  "ambient.relative_humidity_pct": ["Outdoor humidity", "Umidade externa"],
  "ambient.pressure_kPa": ["Barometric pressure", "Pressão barométrica"],
  "ambient.humidity_g_kg": ["Vapour in the outdoor air", "Vapor no ar externo"],
  "plant.net_kW": ["Net power", "Potência líquida"],
  "plant.auxiliaries_kW": ["Pumps and fans", "Bombas e ventiladores"],
  "plant.heat_rate_kJ_kWh": ["Heat rate", "Consumo específico"],
  "plant.earnings_USD_h": ["Earnings", "Resultado"],
  "plant.break_even_fuel_USD_kg": ["Break-even fuel price", "Preço de equilíbrio do gás"],
  "prices.electricity_USD_MWh": ["Price of electricity", "Preço da energia"],
  "prices.fuel_USD_kg": ["Price of fuel", "Preço do gás"],
  "prices.water_USD_t": ["Price of water", "Preço da água"],
  "engine.demand_kW": ["Engine load setpoint", "Setpoint de carga do motor"],
  "engine.electric_kW": ["Generator power", "Potência do gerador"],
  "engine.derating_kW": ["Derating", "Redução de potência"],
  "engine.fuel_kg_s": ["Fuel flow", "Vazão de gás"],
  "engine.manifold_C": ["Manifold temperature", "Temperatura do coletor"],
  "engine.manifold_dew_point_C": ["Manifold dew point", "Ponto de orvalho no coletor"],
  "engine.dew_point_clearance_K": ["Manifold above its dew point", "Coletor acima do orvalho"],
  "engine.charge_air_kPa": ["Charge air pressure", "Pressão do ar de admissão"],
  "engine.exhaust_C": ["Exhaust after the turbine", "Escape após a turbina"],
  "engine.knock_headroom_kW": ["Headroom to knock", "Folga até a detonação"],
  "engine.peak_pressure_bar": ["Peak cylinder pressure", "Pressão de pico no cilindro"],
  "engine.excess_air": ["Excess air ratio", "Razão de excesso de ar"],
  "engine.intake_loss_kPa": ["Intake pressure loss", "Perda de carga na admissão"],
  "engine.exhaust_loss_kPa": ["Exhaust pressure loss", "Perda de carga no escape"],
  "engine.below_range_kW": ["Load below the engine's range", "Carga abaixo da faixa do motor"],
  "turbocharger.speed_rpm": ["Turbocharger speed", "Rotação do turbo"],
  "turbocharger.pressure_ratio": ["Compressor pressure ratio", "Razão de pressão do compressor"],
  "turbocharger.waste_gate_kg_s": ["Waste-gate flow", "Vazão na wastegate"],
  "turbocharger.compressor_out_C": ["Air after the compressor", "Ar após o compressor"],
  "turbocharger.compressor_efficiency_pct": ["Compressor efficiency", "Eficiência do compressor"],
  "coil.air_out_C": ["Air after the coil", "Ar após a serpentina"],
  "coil.air_out_g_kg": ["Vapour after the coil", "Vapor após a serpentina"],
  "coil.heat_kW": ["Heat in the coil", "Calor na serpentina"],
  "coil.cleanliness_pct": ["Coil cleanliness", "Limpeza da serpentina"],
  "charge_air_cooler.water_in_C": ["LT water supply", "Entrada da água LT"],
  "jacket.liquid_in_C": ["HT water supply", "Entrada da água HT"],
  "jacket.liquid_out_C": ["HT water return", "Retorno da água HT"],
  "jacket_water.setpoint_C": ["HT water setpoint", "Setpoint da água HT"],
  "radiator.water_in_C": ["Radiator water in", "Entrada do radiador"],
  "radiator.water_out_C": ["Radiator water out", "Saída do radiador"],
  "radiator.water_kg_s": ["Radiator water flow", "Vazão no radiador"],
  "radiator.fan_pct": ["Radiator fans", "Ventiladores do radiador"],
  "radiator.heat_kW": ["Heat in the radiator", "Calor no radiador"],
  "radiator.cleanliness_pct": ["Radiator cleanliness", "Limpeza do radiador"],
  "auxiliary.opening_pct": ["Auxiliary exchanger's valve", "Válvula do trocador auxiliar"],
  "auxiliary_hx.heat_kW": ["Heat in the auxiliary exchanger", "Calor no trocador auxiliar"],
  "exhaust_hx.gas_out_C": ["Stack temperature", "Temperatura da chaminé"],
  "exhaust_hx.heat_kW": ["Heat from the exhaust", "Calor do escape"],
  "tower.fan_pct": ["Tower fan", "Ventilador da torre"],
  "tower.heat_kW": ["Heat in the tower", "Calor na torre"],
  "tower.make_up_kg_s": ["Make-up water", "Água de reposição"],
  "tower.cleanliness_pct": ["Tower cleanliness", "Limpeza da torre"],
  "chilled_water.setpoint_C": ["Chilled water setpoint", "Setpoint da água gelada"],
  "cooling_water.setpoint_C": ["Cooling water setpoint", "Setpoint da água de resfriamento"],
  "hot_water.setpoint_C": ["Hot water setpoint", "Setpoint da água quente"],
  "chiller.enabled": ["Chiller", "Chiller"],
  "chiller.powered": ["Chiller's power supply", "Alimentação do chiller"],
  "chiller.crystallization_margin_K": ["Crystallization margin", "Margem de cristalização"],
  "chiller.margin_ahead_K": ["Least margin in the next 30 min", "Menor margem em 30 min"],
  "chiller.time_to_limit_s": ["Time to the limit", "Tempo até o limite"],
  "chiller.trip_margin_K": ["Margin after a trip", "Margem após um desarme"],
  "chiller.cooling_kW": ["Cooling", "Refrigeração"],
  "chiller.driving_heat_kW": ["Driving heat", "Calor de acionamento"],
  "chiller.rejected_heat_kW": ["Rejected heat", "Calor rejeitado"],
  "chiller.cop": ["Chiller COP", "COP do chiller"],
  "chiller.hot_water_in_C": ["Hot water in", "Entrada de água quente"],
  "chiller.hot_water_out_C": ["Hot water out", "Saída de água quente"],
  "chiller.hot_water_kg_s": ["Hot water flow", "Vazão de água quente"],
  "chiller.cooling_water_in_C": ["Cooling water in", "Entrada de água de resfriamento"],
  "chiller.cooling_water_out_C": ["Cooling water out", "Saída de água de resfriamento"],
  "chiller.cooling_water_kg_s": ["Cooling water flow", "Vazão de água de resfriamento"],
  "chiller.chilled_water_in_C": ["Chilled water in", "Entrada de água gelada"],
  "chiller.chilled_water_out_C": ["Chilled water out", "Saída de água gelada"],
  "chiller.chilled_water_kg_s": ["Chilled water flow", "Vazão de água gelada"],
  "evaporator.temperature_C": ["Evaporator temperature", "Temperatura do evaporador"],
  "evaporator.pressure_kPa": ["Evaporator pressure", "Pressão do evaporador"],
  "evaporator.cleanliness_pct": ["Evaporator cleanliness", "Limpeza do evaporador"],
  "absorber.temperature_C": ["Absorber temperature", "Temperatura do absorvedor"],
  "absorber.fraction_pct": ["Weak solution, LiBr", "Solução diluída, LiBr"],
  "absorber.air_kPa": ["Air in the absorber", "Ar no absorvedor"],
  "absorber.air_loss_K": ["Absorber loss", "Perda do absorvedor"],
  "absorber.cleanliness_pct": ["Absorber cleanliness", "Limpeza do absorvedor"],
  "desorber.temperature_C": ["Desorber temperature", "Temperatura do dessorvedor"],
  "desorber.fraction_pct": ["Strong solution, LiBr", "Solução concentrada, LiBr"],
  "desorber.cleanliness_pct": ["Desorber cleanliness", "Limpeza do dessorvedor"],
  "condenser.temperature_C": ["Condenser temperature", "Temperatura do condensador"],
  "condenser.pressure_kPa": ["Condenser pressure", "Pressão do condensador"],
  "condenser.cleanliness_pct": ["Condenser cleanliness", "Limpeza do condensador"],
  "solution_hx.strong_out_C": ["Strong solution after its exchanger", "Solução concentrada após o trocador"],
  "solution_valve.outlet_C": ["Solution after the flash", "Solução após o flash"],
  "solution_valve.outlet_pct": ["Solution after the flash, LiBr", "Solução após o flash, LiBr"],
  // A what-if's totals
  "plant.net_MWh": ["Net energy", "Energia líquida"],
  "plant.auxiliaries_MWh": ["Pumps and fans", "Bombas e ventiladores"],
  "plant.fuel_cost_USD": ["Cost of the fuel", "Custo do gás"],
  "plant.earnings_USD": ["Earnings: electricity less fuel and water", "Resultado: energia menos gás e água"],
  "engine.fuel_t": ["Fuel", "Gás"],
  "engine.co2_t": ["CO₂ from the fuel", "CO₂ do gás"],
  "engine.derating_MWh": ["Demand not met", "Demanda não atendida"],
  "engine.derated_h": ["Time derated", "Tempo com potência reduzida"],
  "tower.water_t": ["Make-up water", "Água de reposição"],
  "chiller.cooling_MWh": ["Cooling", "Refrigeração"],
  "chiller.least_margin_K": ["Least crystallization margin", "Menor margem de cristalização"],
  "chiller.near_crystallization_h": ["Time below the margin's limit", "Tempo abaixo do limite da margem"],
  "replay.counted_h": ["Time counted", "Tempo contado"],
  "replay.left_out_h": ["Left out for lack of data", "Excluído por falta de dados"],
};

/** @type {Record<string, Phrase | undefined>} By the word in the name of its loss. */
const CAUSES = {
  air: "Air in the absorber",
  absorber: "Absorber fouling",
  condenser: "Condenser fouling",
  desorber: "Desorber fouling",
  evaporator: "Evaporator fouling",
  coil: "Coil fouling",
  tower: "Tower fouling",
  radiator: "Radiator fouling",
  turbocharger: "Compressor wear",
};

/** A further stage's part is called after the first stage's. @param {string} name @param {(name: string) => string} call */
function staged(name, call) {
  const [, stage, first] = name.match(/^(auxiliary|high)_((?:absorber|desorber).*)/) ?? [];
  return stage && t(stage === "high" ? "{name}, high stage" : "{name}, auxiliary loop", { name: call(first) });
}

/** The worsening of a health parameter, in words. @param {string} subject @returns {string} */
export function cause(subject) {
  const phrase = CAUSES[subject.endsWith(".air_kPa") ? "air" : subject.split(".")[0]];
  return phrase ? t(phrase) : (staged(subject, cause) ?? subject);
}

/** @param {string} name @returns {string} */
export function label(name) {
  if (name.endsWith(EXPECTED)) return `${label(name.slice(0, -EXPECTED.length))}, ${t("expected")}`;
  const loss = name.match(/^loss\.(\w+?)_(kW|USD_h)$/);
  if (loss)
    return t(loss[2] === "kW" ? "Power lost: {cause}" : "Money lost: {cause}", { cause: lowered(cause(loss[1])) });
  return LABELS[name]?.[inEnglish() ? 0 : 1] ?? staged(name, label) ?? name;
}
