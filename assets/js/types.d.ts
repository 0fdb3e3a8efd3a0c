// The shapes of what the server sends. layouts/markup.py, plotting.py and live/records.py write them.

import type { Program, Setting } from "./solver/machine.js";

/** `[tag, attributes, ...children]`, a string, or nothing. */
export type Tree = any;

/** A list, in which null is a gap, or Plotly's packed single precision. */
export type Numbers = ArrayLike<number | null> | { dtype: string; bdata: string };

export interface Trace {
  x?: Numbers;
  y: Numbers;
  xaxis: string;
  line?: { color: string; width: number; dash: "solid" | "dash" | "dot" };
  marker?: { color: string; symbol: string; size: number };
  opacity?: number;
  /** What takes its place during a drag. */
  follows?: string;
  state?: number;
  states?: number[];
  [more: string]: any;
}

export interface Axis {
  /** For a log axis, in powers of ten. */
  range: number[];
  type?: string;
  [more: string]: any;
}

/** A Plotly figure. Traces without `x` take `times`. */
export interface Figure {
  data: Trace[];
  layout: Record<string, any>;
  times?: Numbers | null;
}

/** A pair of axes, and their box in pixels. */
export interface Panel {
  suffix: string;
  x: Axis;
  y: Axis;
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Theme {
  colour: (text: string) => string;
  zoom: number;
  weight: number;
  isStrip: boolean;
}

export interface Scale {
  left: number;
  right: number;
  log: boolean;
  /** Whether position 0 is a stop at exactly 0. */
  zero: boolean;
}

export interface Control {
  name: string;
  label: string;
  unit: string;
  about: string;
  value: number;
  scale: Scale;
  marks: number[];
  reach?: object;
}

export type Field = HTMLInputElement & { isBeingEdited?: boolean };

export type Slider = Field & { control: Control };

/** A part of the page that arrives later. */
export interface Slot {
  tree?: Tree;
  banner?: Tree;
  status?: "" | "behind" | "outdated" | "dragged";
  /** By which the server knows that the page has it. */
  key?: string | null;
  /** For a job: the values that its result is for. */
  madeFor?: string;
  isRunning?: boolean;
}

export interface Scenario {
  model?: string;
  source?: string;
  preset?: string;
  /** Text, until the server has read it. */
  set?: Record<string, number | string>;
  days?: number | string;
  campaigns?: object[];
  seasons?: object[];
}

export interface Workspace {
  scenario: Scenario;
  pins: { name: string; scenario: Scenario }[];
  display: Record<string, any>;
}

export interface Points {
  measures: string;
  rows: [time: number, value: number, previous: number][];
}

export interface Problem {
  error: string;
  field?: string | null;
  isStale?: boolean;
  isWaiting?: boolean;
}

export interface Equilibrium {
  name: string;
  verdict: "stable" | "marginal" | "unstable";
  look: [colour: string, symbol: string, size: number];
  /** The eigenvalues, leading first, without the structural `zeros`. */
  re: number[];
  im: number[];
  zeros: number;
  /** Set for a cycle, whose eigenvalues are those of its Floquet exponents that are known. */
  period?: number;
  /** Its state, if the charts show it as a level. */
  level: (number | null)[] | null;
}

/** What is known of a scenario without time stepping. */
export interface Outlook {
  r0: number | null;
  text: string;
  aside: string;
  gauge: number | null;
  outcomes: { tone: string; word: string; sentence: string; when: string }[];
  advice: string;
  hasR: boolean;
  isEndemic: boolean;
  equilibria: Equilibrium[];
}

export interface Cases {
  times: Numbers;
  headline: Numbers;
  peak: number;
  peakTime: number;
  infections: number;
}

/** The result of time stepping, by the browser or by the server. */
export interface Curves extends Cases {
  states: Numbers[];
  effectiveR: Numbers | null;
  revivedFrom: number | null;
  observed: Numbers | null;
  predicted: Numbers | null;
  misfit: number | null;
  withoutCampaigns: Cases | null;
}

export interface Stepping {
  /** Null for a model that is too large for the browser. */
  program: Program | null;
  setting: Setting;
  parameters: string[];
  states: string[];
  infected: number[];
  /** What the data measures, if any is shown. */
  measures: number | "new-infections" | "cumulative-infections" | null;
  timeUnit: string;
  countsShares: boolean;
  countsInfections: boolean;
  infections: number;
}

/** A part of a view. Without a tree, the one that the page has still holds. */
export interface Part {
  slot: string;
  tree?: Tree;
  /** A fuller one follows. */
  draft?: boolean;
  key?: string | null;
}

/** The answer to a release. */
export interface Page {
  regions: Record<string, Tree>;
  workspace: Workspace;
  link: string;
  values: Record<string, number>;
  outlook: Outlook;
  stepping: Stepping;
  /** The open view, unless it must be asked for. */
  view: Part[] | null;
  title: string;
  caption: string;
  announcement: string;
  /** Added by the page: the data that it was asked with. */
  points: Points | null;
}

declare global {
  interface Window {
    React: typeof import("react");
    ReactDOM: typeof import("react-dom") & typeof import("react-dom/client");
    Plotly: any;
    dash_clientside: any;
  }
  interface DocumentEventMap {
    "epiheed-answered": CustomEvent<{ number: number; page: string }>;
    "epiheed-failed": CustomEvent<number | undefined>;
    "epiheed-accepted": CustomEvent<Page | null>;
  }
}
