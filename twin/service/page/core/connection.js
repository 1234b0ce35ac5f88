// Listens to the twin's stream, notices when the twin or the plant goes quiet, and connects again by itself.
import { get } from "./api.js";
import { useEffect, useLayoutEffect, useState } from "./libraries.js";
import { glanced } from "./signals.js";

const [LOOK_MS, RETRY_MS, SILENCE_MS, GIVE_UP_MS] = [400, 1000, 3000, 10_000];
const EVENTS = { overview: "overview", set: "state", advice: "advice", diagnosis: "diagnosis" };

/** Whether the plant's clock has stopped. One that is seen to move only in long steps is given that long. */
class ClockWatch {
  /** @type {string | null} */
  time = null;
  #moved = 0;
  /** @type {number[]} */
  #steps = [];

  /** @param {string | null} time */
  see(time) {
    if (time === this.time) return;
    const now = performance.now();
    if (this.time) this.#steps = [now - this.#moved, ...this.#steps].slice(0, 3);
    [this.time, this.#moved] = [time, now];
  }

  get stopped() {
    const step = this.#steps.length > 1 ? Math.min(...this.#steps) : 0;
    return this.time !== null && performance.now() - this.#moved > Math.max(SILENCE_MS, 1.5 * step);
  }
}

class Connection {
  /** @type {EventSource | undefined} */
  #source;
  /** @type {Partial<Heard> | undefined} Held back, so that the page is drawn at a pace that can be read. */
  #news;
  /** @type {Link | undefined} */
  #link;
  /** @type {boolean | undefined} Unknown until the stream's first overview. */
  #plantHeard;
  #clock = new ClockWatch();
  #heardAt = performance.now();
  #attemptAt = 0;
  #attempt = 0;
  #failed = false;
  #timer = setInterval(() => this.#look(), LOOK_MS);

  /** @param {string | null} setId @param {(news: Partial<Heard>) => void} tell */
  constructor(setId, tell) {
    this.setId = setId;
    this.tell = tell;
    this.#open();
  }

  close() {
    clearInterval(this.#timer);
    this.#drop();
  }

  #drop() {
    this.#attempt += 1;
    this.#source?.close();
    this.#attemptAt = performance.now();
  }

  #fail() {
    this.#drop();
    [this.#failed, this.#plantHeard] = [true, undefined];
  }

  /** All is asked for anew, since the twin may come back with other logins or as another plant. */
  async #open() {
    this.#drop();
    this.#failed = false;
    const attempt = this.#attempt;
    try {
      /** @type {Session} */
      const session = await get("api/session");
      const [plant, demo, all] = session.name
        ? await Promise.all(["api/plant", "api/demo", "api/sets"].map((path) => get(path)))
        : [];
      if (attempt !== this.#attempt) return;
      const sets = all?.map((/** @type {SetState} */ set) => set.id);
      this.tell({ session, plant, demo, sets });
      if (plant) return this.#listen(plant, sets);
      this.close();
      this.tell({ link: "connecting", clock: null, overview: undefined, state: undefined });
    } catch {
      if (attempt === this.#attempt) this.#fail();
    }
  }

  /** @param {Plant} plant @param {string[]} sets */
  #listen(plant, sets) {
    const query = new URLSearchParams(glanced(plant).map((name) => ["signal", name]));
    if (sets.includes(this.setId ?? sets[0])) query.set("set", this.setId ?? sets[0]);
    const source = new EventSource(`api/stream?${query}`);
    this.#source = source;
    source.addEventListener("error", () => this.#fail());
    for (const [event, key] of Object.entries(EVENTS)) {
      source.addEventListener(event, ({ data }) => {
        this.#news = { ...this.#news, [key]: JSON.parse(data) };
      });
    }
    source.addEventListener("heartbeat", ({ data }) => {
      const first = this.#plantHeard === undefined;
      this.#heardAt = performance.now();
      this.#clock.see(JSON.parse(data).plant_time ?? null);
      this.#news = { ...this.#news, clock: this.#clock.time };
      this.#plantHeard = this.#news.overview?.link ?? this.#plantHeard;
      if (first) this.#look();
    });
  }

  #look() {
    const now = performance.now();
    this.#plantHeard = this.#news?.overview?.link ?? this.#plantHeard;
    const link = this.#judge(now);
    if (this.#news || link !== this.#link) this.tell({ ...this.#news, ...(link && { link }) });
    [this.#news, this.#link] = [undefined, link];
    const waited = now - Math.max(this.#heardAt, this.#attemptAt);
    if (waited > (this.#failed ? RETRY_MS : GIVE_UP_MS)) this.#open();
  }

  /** @param {number} now @returns {Link | undefined} */
  #judge(now) {
    if (now - this.#heardAt > SILENCE_MS) return "no-twin";
    if (this.#plantHeard === undefined) return undefined;
    if (!this.#plantHeard) return "no-plant";
    return this.#clock.stopped ? "quiet" : "live";
  }
}

/**
 * What has been heard, and a function that connects anew. A hidden tab lets go of its stream, since a browser keeps
 * only six connections to one server.
 * @param {string | null} setId Null for the first
 * @returns {[Heard, () => void]}
 */
export function useConnection(setId) {
  const [heard, setHeard] = useState(/** @type {Heard} */ ({ link: "connecting" }));
  const [round, setRound] = useState(0);
  const again = () => setRound((count) => count + 1);
  useEffect(() => {
    document.addEventListener("visibilitychange", again);
    return () => document.removeEventListener("visibilitychange", again);
  }, []);
  useLayoutEffect(() => {
    /** @param {Partial<Heard>} news */
    const tell = (news) => setHeard((before) => ({ ...before, ...news }));
    if (document.hidden) return tell({ link: "connecting" });
    const connection = new Connection(setId, tell);
    return () => connection.close();
  }, [setId, round]);
  const ours = heard.state?.id === (setId ?? heard.sets?.[0]);
  return [ours ? heard : { ...heard, state: undefined, advice: undefined, diagnosis: undefined }, again];
}
