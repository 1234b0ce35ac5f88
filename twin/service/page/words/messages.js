// The twin speaks English. These are its sentences in Portuguese, without their full stops.
// {} stands for a number, for names, or for another of these. The first that fits is taken.

/** @type {[string, string][]} */
export const MESSAGES = [
  // Why there is no advice
  ["There are no live data", "Não há dados ao vivo"],
  ["The first advice is being worked out", "A primeira recomendação está sendo calculada"],
  [
    "The last advice has expired, and the next is being worked out",
    "A última recomendação expirou, e a próxima está sendo calculada",
  ],
  ["The data allow no advice: {}", "Os dados não permitem uma recomendação: {}"],
  ["The search failed: {}", "A busca falhou: {}"],
  ["The engine is stopped, since {} is zero", "O motor está parado ({}: zero)"],
  ["Advice is for a running engine", "Só há recomendação com o motor em operação"],
  [
    "The chiller has no power, so no setpoint can help it",
    "O chiller está sem alimentação, e nenhum setpoint pode ajudá-lo",
  ],
  ["Restore that, and dilute it", "Restabeleça-a e dilua a solução"],
  [
    "No setpoints in the ranges of [advice] were found that keep every limit",
    "Não foram encontrados setpoints, nas faixas permitidas, que respeitem todos os limites",
  ],
  ["Now at fault: {}", "Fora do limite agora: {}"],

  // Why a result is unknown
  ["Some results are unknown: {}", "Alguns resultados são desconhecidos: {}"],
  ["The reason: {}", "O motivo: {}"],
  ["no usable value of {}", "sem valor utilizável de {}"],
  ["too few sensors are left: none usable for {}", "restam poucos sensores: nenhum utilizável para {}"],
  ["no outlet or inner sensor is mapped", "nenhum sensor de saída ou interno está mapeado"],
  [
    "the chiller stopped undiluted while the twin was not watching",
    "o chiller parou sem diluição enquanto o gêmeo não o monitorava",
  ],
  ["the sample is no later than the one before", "a amostra não é posterior à anterior"],
  ["the look-ahead failed: {}", "a previsão falhou: {}"],
  ["the plant's model is not running", "o modelo da usina não está em execução"],
  ["the calculation took more than {} s, and was stopped", "o cálculo levou mais de {} s e foi interrompido"],
  ["the calculation's process ended with status {}", "o processo de cálculo terminou com o código {}"],
  ["The estimator has started again after a failure", "O estimador foi reiniciado após uma falha"],

  // The link, and the twin's health
  ["no link: {}", "sem comunicação: {}"],
  ["connecting", "conectando"],
  ["{}: nothing listens there", "{}: nada responde nesse endereço"],
  ["{}: the host's name is not known", "{}: o nome do servidor é desconhecido"],
  ["{}: the server does not answer", "{}: o servidor não responde"],
  ["{}: the server closed the connection", "{}: o servidor encerrou a conexão"],
  ["{}: the plant's clock has not been seen to move for {} s", "{}: o relógio da usina não avança há {} s"],
  [
    "The plant is heard, but the twin has no fresh results",
    "Chegam dados da usina, mas o gêmeo não tem resultados recentes",
  ],
  ["tags that cannot be used: {}", "tags que não podem ser usadas: {}"],
  ["results are not being stored: {}", "os resultados não estão sendo gravados: {}"],
  ["set {} has no fresh sample", "a unidade {} não tem amostra recente"],
  ["set {}: {}", "unidade {}: {}"],
  ["the alarms cannot be worked out", "os alarmes não podem ser calculados"],

  // What an alarm saw
  ["The margin is {} K", "A margem é de {} K"],
  [
    "The margin will be {} K within half an hour; its limit is {} min away",
    "A margem será de {} K em meia hora; faltam {} min para o limite",
  ],
  ["After a trip the margin would be {} K", "Após um desarme, a margem seria de {} K"],
  ["The evaporator is at {} °C", "O evaporador está a {} °C"],
  ["The manifold is above its dew point by {} K", "O coletor está {} K acima do ponto de orvalho"],
  ["It makes {} of {} kW", "Gera {} de {} kW"],
  ["The sensor {} reads {} too high", "{}: o sensor indica {} a mais"],
  ["The sensor {} reads {} too low", "{}: o sensor indica {} a menos"],
  ["The sensor {} gives spikes", "{}: o sensor apresenta picos"],
  ["The sensor {} is bad", "{}: o sensor está com falha"],
  ["The sensor {} is stale", "{}: o sensor está desatualizado"],
  ["The sensor {} is out of range", "{}: o sensor está fora da faixa"],
  ["The sensor {} is stuck", "{}: o sensor está travado"],
  ["The meters' balances do not close", "Os balanços dos medidores não fecham"],
  ["One of these is wrong: {}", "Um destes está errado: {}"],
  ["The sensors cannot tell this from {}", "Os sensores não distinguem isso de {}"],
  ["{}), or {}", "{}) ou {}"],
  ["a drift of {}, or {}", "uma deriva de {} ou {}"],
  ["a drift of {}", "uma deriva de {}"],
  ["{}: {} % lost", "{}: perda de {} %"],
  ["air in the absorber{}", "ar no absorvedor{}"],
  ["a loss of the compressor's efficiency{}", "desgaste do compressor{}"],
  ["fouling of the absorber{}", "incrustação no absorvedor{}"],
  ["fouling of the condenser{}", "incrustação no condensador{}"],
  ["fouling of the desorber{}", "incrustação no dessorvedor{}"],
  ["fouling of the evaporator{}", "incrustação no evaporador{}"],
  ["fouling of the coil{}", "sujeira na serpentina{}"],
  ["fouling of the tower{}", "incrustação na torre{}"],
  ["fouling of the radiator{}", "sujeira no radiador{}"],

  // A what-if's warnings
  ["For {} h, first at {}: {}", "Por {} h, a partir de {}: {}"],
  ["{} is {}, below its limit of {}", "{} em {}, abaixo do limite de {}"],
  ["{} is {}, above its limit of {}", "{} em {}, acima do limite de {}"],
  ["{} is {}: the solution crystallizes", "{} em {}: a solução cristaliza"],
  ["The other results assume that it still flows", "Os demais resultados supõem que ela continua a circular"],
  [
    "{} is {}: the refrigerant would freeze, which is not modelled",
    "{} em {}: o refrigerante congelaria, o que não é modelado",
  ],
  [
    "{} is {}: the engine has no data between standstill and 30 % load",
    "{} em {}: não há dados do motor entre a parada e 30 % de carga",
  ],
  [
    "{} is {}: past the end of the solubility data, so the margin is extrapolated; past 75 all properties are",
    "{} em {}: além dos dados de solubilidade, a margem é extrapolada; acima de 75, todas as propriedades também",
  ],
  ["The margin falls below zero", "A margem cai abaixo de zero"],
  [
    "A real chiller would then block, but the model runs on as if nothing had {}",
    "Um chiller real entupiria, mas o modelo segue como se nada tivesse {}",
  ],
  [
    "crystallized, so its energy and money from then on are too good",
    "cristalizado; daí em diante, a energia e o resultado são otimistas",
  ],
  ["{} is held at the end of its range for part of the time", "{} fica no fim da faixa durante parte do tempo"],
  [
    "The period has no estimate of {}, so the model file's values stand",
    "O período não tem estimativa de {}; valem os valores do arquivo do modelo",
  ],
  ["{} is missing for {} h, in gaps of over {} h", "{}: faltam {} h, em lacunas de mais de {} h"],
  [
    "{} values of {} are interpolated, in gaps of up to {} h",
    "{} valores de {} são interpolados, em lacunas de até {} h",
  ],
  [
    "{} has no rows for {} h in short gaps, which are interpolated",
    "{} não tem dados por {} h em lacunas curtas, que são interpoladas",
  ],
  ["The period", "O período"],
  ["{} values of {} are outside the model's range, {}", "{} valores de {} estão fora da faixa do modelo, {}"],
  ["That time is left out", "Esse tempo é excluído"],
  ["No time of the period can be replayed", "Nenhum trecho do período pode ser simulado"],
  ["{} is unknown: {}", "{} sem valor: {}"],

  // Refusals
  ["Only an operator may do this", "Somente um operador pode fazer isso"],
  ["Too many failed logins", "Muitas tentativas de acesso sem sucesso"],
  ["Try again in {} min", "Tente de novo em {} min"],
  ["This advice no longer stands", "Esta recomendação não vale mais"],
  ["This advice asks for no change", "Esta recomendação não pede nenhuma mudança"],
  ["There is no such run", "Essa simulação não existe"],
  ["Only the last ones are kept, and none over a restart", "Só as últimas são guardadas, e nenhuma após um reinício"],
  ["{} runs are under way", "Há {} simulações em andamento"],
  ["Wait for one to end, or cancel it", "Aguarde o fim de uma delas, ou cancele-a"],
  ["The set's present state is unknown", "O estado atual da unidade é desconhecido"],
  ["Wait for live data, or choose a past period", "Aguarde dados ao vivo, ou escolha um período passado"],
  ["The store holds under two minutes of this period", "Há menos de dois minutos gravados desse período"],
  ["Choose another", "Escolha outro"],
];
