// What the page reads of the API, under the names of /openapi.json, and then its own shared types.

type Quality = "good" | "uncertain" | "estimated" | "bad" | "stale";
type Priority = "high" | "medium" | "low";
type Status = "move" | "rescue" | "hold" | "withdrawn";
type Numbers = Record<string, number>;
type Maybe = number | null;
type Point = [number, number];

type Session = { logins: boolean; name: string | null; role: "viewer" | "operator" | null };
type SignalInfo = { unit: string; description: string; origin: string; min: Maybe; max: Maybe };
type Plant = {
  title: string;
  simulated: string | null;
  groups: Record<string, string[]>;
  signals: Record<string, SignalInfo>;
};
type Reading = { value: Maybe; sigma: Maybe; quality: Quality; source_time: string | null };
type SetState = {
  id: string;
  time: string | null;
  live: boolean;
  signals: Record<string, Reading | undefined>;
  warnings: string[];
};
type Alarm = {
  set: string;
  name: string;
  title: string;
  priority: Priority;
  cause: string;
  action: string;
  text: string;
  active: boolean;
  acknowledged: boolean;
  since: string | null;
  shelved_until: string | null;
};
type AlarmEvent = Alarm & {
  id: number;
  event: "raised" | "cleared" | "acknowledged" | "shelved" | "unshelved";
  time: string;
  who: string | null;
  comment: string;
};
type Glance = SetState & { advice: Status; gain_USD_h: Maybe; alarms: Alarm[] };
type Overview = { link: boolean; problems: string[]; sets: Glance[] };
type AdviceState = {
  status: Status;
  reason: string;
  time: string;
  expires: string;
  present: Numbers;
  setpoints: Numbers;
  target: Numbers;
  predicted: Numbers;
  gain_USD_h: Maybe;
  gain_sigma_USD_h: Maybe;
  binding: string[];
  broken_now: string[];
};
type Decision = {
  set: string;
  decision: "accepted" | "rejected";
  who: string;
  time: string;
  comment: string;
  advice: AdviceState;
};
type Finding = {
  kind: "fouling" | "air" | "compressor" | "sensor" | "balance";
  subject: string;
  since: string;
  text: string;
  size: Maybe;
  sigma: Maybe;
  alternatives: string[];
};
type Sensor = {
  state: "good" | "bad" | "stale" | "out of range" | "spike" | "stuck" | "drifted";
  since: string | null;
  reading: Maybe;
  estimate: Maybe;
  residual: Maybe;
};
type Loss = { subject: string; value: number; clean: number; kW: number; USD_h: Maybe; sigma_USD_h: Maybe };
type Diagnosis = {
  known: boolean;
  findings: Finding[];
  sensors: Record<string, Sensor | undefined>;
  losses: Loss[];
  balance: { time: string; holds: boolean } | null;
};
type SignalHistory = { time: string[]; value: Maybe[]; sigma: Maybe[]; quality: Quality[]; thinned: boolean };
type Curve = { pct: number; points: Point[] };
type Duhring = { lines: Curve[]; solubility: Point[]; solubility_sigma_K: number; pressures: Point[] };
type Psychrometric = { lines: Curve[] };
type Lever = { unit: string; min: Maybe; max: Maybe; switch: boolean; now: Maybe };
type Choices = { levers: Record<string, Lever>; kept_from: string | null };
type Question = { hours?: Maybe; from?: string | null; to?: string | null; values: Numbers; offsets: Numbers };
type Side = { courses: Record<string, { least: Maybe[]; mean: Maybe[]; most: Maybe[] }>; warnings: string[] };
type Answer = {
  totals: Record<string, { label: string; unit: string; baseline: number; scenario: number }>;
  time: string[];
  baseline: Side;
  scenario: Side;
  notes: string[];
};
type WhatIf = {
  id: string;
  set: string;
  question: Question;
  state: "waiting" | "running" | "done" | "failed" | "cancelled";
  progress: number;
  problem: string | null;
  answer: Answer | null;
};
type Meddling = { faults: string[]; orders: Numbers };
type Demo = { speed: number; faults: string[]; story: Meddling; sets: Record<string, Meddling> };

/** "quiet" is a plant whose clock has stopped, before the twin has given its link up. */
type Link = "connecting" | "live" | "quiet" | "no-plant" | "no-twin";

/** All that the page has heard. `state`, `advice` and `diagnosis` are of the chosen set. */
type Heard = {
  link: Link;
  session?: Session;
  plant?: Plant;
  demo?: Demo | null;
  sets?: string[];
  clock?: string | null;
  overview?: Overview;
  state?: SetState;
  advice?: AdviceState;
  diagnosis?: Diagnosis;
};

/** What a view is drawn from. */
type Twin = Heard & { session: Session; plant: Plant; sets: string[]; setId: string; query: URLSearchParams };

/** Seconds since 1970. Without `to`, it is the `span` up to the newest sample. */
type Period = { span: number; to?: number };

type Markup = import("preact").ComponentChildren;
type Phrase = keyof typeof import("./words/portuguese.js").PORTUGUESE;
type FieldEvent = Event & { currentTarget: HTMLInputElement };

interface Window {
  preact: typeof import("preact");
  preactHooks: typeof import("preact/hooks");
  htm: typeof import("htm").default;
  uPlot: typeof import("uplot");
}
