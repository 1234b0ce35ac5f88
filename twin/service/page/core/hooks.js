// Loading from the API while a view is shown, and acting on it.
import { changes, Refusal } from "./api.js";
import { useEffect, useRef, useState } from "./libraries.js";

/** A number that changes once in so many seconds. The stream's heartbeat draws the page. @param {number} period */
export const every = (period) => Math.floor(performance.now() / 1000 / period);

/**
 * Loads when the subject changes, and again when `refresh` does, meanwhile keeping what it has.
 * @template T
 * @param {Twin} twin
 * @param {string | null} subject Null for nothing to load
 * @param {unknown} refresh
 * @param {() => Promise<T>} load
 * @returns {{found?: T, error?: Error, busy: boolean}}
 */
export function useLoaded(twin, subject, refresh, load) {
  const [loaded, setLoaded] = useState(/** @type {{subject?: string, key?: string, found?: T, error?: Error}} */ ({}));
  const asking = useRef(/** @type {string | null} */ (null));
  const reachable = twin.link !== "no-twin";
  const retry = loaded.error && !(loaded.error instanceof Refusal && loaded.error.status < 500) ? every(5) : "";
  const key = `${subject} ${refresh} ${changes} ${reachable} ${retry}`;
  useEffect(() => {
    if (subject === null || !reachable || asking.current === subject || loaded.key === key) return;
    asking.current = subject;
    /** @param {{found?: T, error?: Error}} result */
    const finish = (result) => {
      if (asking.current !== subject) return;
      asking.current = null;
      setLoaded((before) => ({
        found: before.subject === subject ? before.found : undefined,
        subject,
        key,
        ...result,
      }));
    };
    load().then(
      (found) => finish({ found }),
      (error) => finish({ error }),
    );
  }, [key, loaded]);
  const { found, error } = loaded.subject === subject ? loaded : {};
  return { found, error, busy: loaded.key !== key };
}

/** `act` runs one request at a time, and keeps its error to be shown. */
export function useAction() {
  const [status, setStatus] = useState(/** @type {{busy?: boolean, error?: Error}} */ ({}));
  /** @param {() => Promise<unknown>} action */
  async function act(action) {
    if (status.busy) return;
    setStatus({ busy: true });
    try {
      await action();
      setStatus({});
    } catch (error) {
      setStatus({ error: /** @type {Error} */ (error) });
    }
  }
  return { ...status, act };
}
