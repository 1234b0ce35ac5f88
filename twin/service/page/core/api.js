// Requests to the twin's public API.
const PATIENCE_MS = 30_000;

/** The twin answered, and said no. */
export class Refusal extends Error {
  /** @param {number} status @param {string} detail */
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

/** How many changes this page has made. What it has loaded is loaded again after each. */
export let changes = 0;

/** @param {string} path @param {RequestInit} options */
async function request(path, options) {
  const response = await fetch(path, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) });
  const content = response.status === 204 ? null : await response.json();
  if (!response.ok) throw new Refusal(response.status, content.detail);
  return content;
}

/** @param {string} path @param {Record<string, string | number | undefined>} query */
export function get(path, query = {}) {
  const given = Object.entries(query).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]]));
  return request(given.length ? `${path}?${new URLSearchParams(given)}` : path, {});
}

/** @param {"POST" | "PATCH" | "DELETE"} method @param {string} path @param {object} [content] */
export async function send(method, path, content) {
  const headers = { "Content-Type": "application/json" };
  const answer = await request(path, content ? { method, headers, body: JSON.stringify(content) } : { method });
  changes += 1;
  return answer;
}

/** @param {string} id */
export const ofSet = (id) => `api/sets/${encodeURIComponent(id)}`;
