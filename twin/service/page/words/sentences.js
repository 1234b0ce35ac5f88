// The twin speaks English. In Portuguese, its alarms, advice and findings are put together here from their fields.
import { amount, differenceUnit, number } from "../core/numbers.js";
import { ENABLED, unitOf } from "../core/signals.js";
import { cause, label } from "./labels.js";
import { inEnglish, joined, lowered, t } from "./translate.js";

/** @type {Record<string, [string, string, string] | undefined>} Title, cause and action. */
const ALARMS = {
  "low-margin": [
    "Margem de cristalização baixa",
    "A solução está concentrada demais para a sua temperatura: ar no absorvedor, calor em excesso ou parada sem diluição.",
    "Siga a recomendação de imediato. Sem ela, baixe a água quente ou pare o chiller com o ciclo de diluição.",
  ],
  "falling-margin": [
    "Margem de cristalização em queda",
    "A previsão chega ao limite da margem dentro de meia hora.",
    "Siga a recomendação. Se o chiller perdeu a alimentação, feche a água quente e restabeleça-a para diluí-lo.",
  ],
  "margin-unknown": [
    "Margem de cristalização desconhecida",
    "Restam poucos sensores, ou o modelo não consegue acompanhar o chiller.",
    "Repare os sensores indicados. Até lá, opere o chiller com a água quente em temperatura baixa.",
  ],
  "unsafe-to-trip": [
    "Risco em caso de desarme",
    "A solução certamente cristalizaria se esfriasse até a temperatura da sala sem diluição.",
    "Garanta a alimentação e só pare com o ciclo de diluição. Menos carga dilui a solução.",
  ],
  freezing: [
    "Risco de congelamento",
    "O refrigerante no evaporador está perto de congelar.",
    "Aumente o setpoint da água gelada e verifique a vazão.",
  ],
  condensation: [
    "Condensação no coletor",
    "O ar de admissão está no ponto de orvalho, ou quase.",
    "Baixe a água gelada para secar o ar de admissão, ou aumente a temperatura do coletor.",
  ],
  derating: [
    "Motor com potência reduzida",
    "O motor está reduzindo a carga, provavelmente por coletor quente ou falta de ar.",
    "Siga a recomendação e veja na lista de perdas o que limpar.",
  ],
  air: [
    "Ar no absorvedor",
    "O chiller absorve menos do que as temperaturas permitem: há entrada de ar, ou a purga falhou.",
    "Acione a purga e procure o vazamento.",
  ],
  fouling: [
    "Incrustação",
    "Um trocador ou o compressor perdeu parte considerável do desempenho.",
    "Programe uma limpeza. A lista de perdas mostra quanto ela vale.",
  ],
  sensor: [
    "Sensor suspeito",
    "Um sensor falhou, travou ou derivou, ou os balanços dos medidores não fecham.",
    "Mande verificá-lo. Enquanto isso, a estimativa o substitui.",
  ],
  link: [
    "Comunicação perdida",
    "Não chegam dados da usina, e o gêmeo não está monitorando nada.",
    "Verifique o servidor OPC UA e a rede. Enquanto isso, acompanhe o chiller pelo sistema de controle.",
  ],
};

/** @type {Record<Sensor["state"], Phrase>} */
export const SENSOR_STATES = {
  good: "Good",
  bad: "Bad",
  stale: "Stale",
  "out of range": "Out of range",
  spike: "Spike",
  stuck: "Stuck",
  drifted: "Drifted",
};

/** @param {Alarm} alarm */
export function alarmWords(alarm) {
  const [title, cause, action] = (!inEnglish() && ALARMS[alarm.name]) || [alarm.title, alarm.cause, alarm.action];
  return { title, cause, action };
}

/** @param {AlarmEvent | Decision} event */
export function eventTitle(event) {
  if ("title" in event) return alarmWords(event).title;
  return t(event.decision === "accepted" ? "Advice accepted" : "Advice rejected");
}

/** Whether two setpoints differ by enough to be typed in. @param {Twin} twin @param {string} name @param {number} a @param {number} b */
export const differ = (twin, name, a, b) => number(a, unitOf(twin, name)) !== number(b, unitOf(twin, name));

/** @param {string[]} names */
export const listed = (names) => joined(names.map((name) => lowered(label(name))));

/** For advice that is in force. @param {Twin} twin @param {AdviceState} advice */
export function adviceReason(twin, { status, reason, present, setpoints, target, broken_now }) {
  if (inEnglish()) return reason;
  if (status === "hold") {
    const blocked = Object.keys(target).some((name) => differ(twin, name, target[name], present[name]));
    return blocked
      ? "Mantenha os setpoints por ora: cada passo rumo a outros melhores passaria por um limite."
      : "Mantenha os setpoints: o que uma mudança poderia render está dentro do ruído.";
  }
  const changed = Object.keys(setpoints).filter((name) => differ(twin, name, setpoints[name], present[name]));
  const steps = changed.map((name) => {
    const up = setpoints[name] > present[name];
    if (name === ENABLED) return up ? "ligar o chiller" : "parar o chiller com o ciclo de diluição";
    const what = `${name.endsWith(".opening_pct") ? "a" : "o"} ${lowered(label(name))}`;
    return `${up ? "aumentar" : "reduzir"} ${what} para ${amount(setpoints[name], unitOf(twin, name))}`;
  });
  const what = joined(steps) || "manter os setpoints";
  if (status === "rescue") {
    return `A margem de cristalização está baixa, ou ficará em meia hora. O caminho mais rápido de volta: ${what}.`;
  }
  const why = broken_now.length ? ` Os setpoints atuais chegam perto demais de um limite: ${listed(broken_now)}.` : "";
  return `Recomenda-se ${what}.${why}`;
}

/** In either language, since the twin's own sentence calls sensors by their names. @param {Twin} twin @param {Finding} finding */
export function findingText(twin, { kind, subject, size, sigma, alternatives }) {
  if (kind === "balance")
    return t("The meters' balances do not close. One of these is wrong: {names}.", { names: listed(alternatives) });
  const unit = kind === "fouling" || kind === "compressor" ? "%" : differenceUnit(unitOf(twin, subject));
  const values = {
    name: kind === "sensor" ? label(subject) : cause(subject),
    size: `${number(Math.abs(size ?? 0), unit)} ± ${amount(sigma, unit)}`,
  };
  let text = kind === "air" ? `${values.name}: ${values.size}.` : t("{name}: {size} lost.", values);
  if (kind === "sensor" && size === null) {
    const state = twin.diagnosis?.sensors[subject]?.state ?? "bad";
    text = t("{name}, sensor: {state}.", {
      ...values,
      state: lowered(t(SENSOR_STATES[state === "good" ? "spike" : state])),
    });
  } else if (kind === "sensor") {
    text = t(
      (size ?? 0) > 0 ? "{name}: the sensor reads {size} too high." : "{name}: the sensor reads {size} too low.",
      values,
    );
  }
  const others = alternatives.map((name) =>
    twin.diagnosis?.sensors[name]
      ? t("a drifting sensor ({name})", { name: lowered(label(name)) })
      : lowered(cause(name)),
  );
  if (!others.length) return text;
  return `${text} ${t("The sensors cannot tell this from {others}.", { others: joined(others, "disjunction") })}`;
}
