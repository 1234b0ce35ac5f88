// The address holds all that chooses what is shown, as in #trends?set=3&signal=chiller.cop, so that it can be shared.
import { useEffect, useState } from "./libraries.js";

/** @param {string} view @param {Record<string, string | number | string[] | undefined | null>} query */
export function address(view, query = {}) {
  const pairs = Object.entries(query).flatMap(([key, given]) => [given ?? []].flat().map((value) => [key, `${value}`]));
  return pairs.length ? `#${view}?${new URLSearchParams(pairs).toString().replaceAll("%3A", ":")}` : `#${view}`;
}

/** @type {(...to: Parameters<typeof address>) => void} */
export function go(view, query) {
  location.hash = address(view, query);
}

export function useRoute() {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  const [view, query] = hash.slice(1).split("?");
  return { view, query: new URLSearchParams(query) };
}
