// Stored signals as a file, in the table format that the twin's commands read.
import { get, ofSet } from "./api.js";
import { queryOf } from "./history.js";

const MOST_ROWS = 100_000;

/**
 * Every sample or, where there are too many or they are no longer kept, each hour's mean. The name says which.
 * @param {Twin} twin @param {string[]} names @param {Period} period
 */
export async function download(twin, names, period) {
  const query = { ...queryOf(twin, period), points: MOST_ROWS };
  /** @param {string} hourly @returns {Promise<SignalHistory[]>} */
  const load = (hourly) =>
    Promise.all(names.map((signal) => get(`${ofSet(twin.setId)}/history`, { ...query, signal, hourly })));
  const samples = await load("false");
  const hourly = samples.some((history) => history.thinned);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(
    new Blob([table(names, hourly ? await load("true") : samples)], { type: "text/csv" }),
  );
  link.download = `set-${twin.setId}-${query.from.slice(0, 10)}${hourly ? "-hourly-means" : ""}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @param {string[]} names @param {SignalHistory[]} histories */
function table(names, histories) {
  const columns = histories.flatMap(({ time, value, sigma }, index) => {
    /** @param {string} name @param {Maybe[]} cells */
    const column = (name, cells) => ({ name, cells: new Map(time.map((moment, row) => [moment, cells[row]])) });
    const sigmas = sigma.some((cell) => cell !== null) ? [column(`${names[index]}.sigma`, sigma)] : [];
    return [column(names[index], value), ...sigmas];
  });
  const times = [...new Set(histories.flatMap((history) => history.time))].sort();
  const rows = times.map((time) => [time, ...columns.map(({ cells }) => cells.get(time) ?? "")]);
  return `${[["time", ...columns.map(({ name }) => name)], ...rows].join("\n")}\n`;
}
