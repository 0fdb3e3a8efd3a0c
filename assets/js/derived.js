// What the words need to know of a drag's curves, beyond what the solver gives.

import { unpack } from "./markup.js";
import { machineFor } from "./solver/machine.js";
import { derivedAlong } from "./solver/observed.js";
import { effectiveR } from "./solver/reproduction.js";

/** @import { Curves, Outlook, Stepping } from "./types.js" */

/**
 * Each derived quantity along the curves. None for a model that is too large for the browser, or without an outlook.
 * @param {Curves} curves
 * @param {Outlook | null} outlook
 * @param {Stepping} stepping
 */
export function derivedCurves(curves, outlook, { program, setting }) {
  if (!program || !outlook) return [];
  const machine = machineFor(program);
  const [times, ...states] = [curves.times, ...curves.states].map((each) => Float64Array.from(unpack(each)));
  const places = [...Array(machine.derived.outputs).keys()];
  const parameters = outlook.parameters ?? setting.parameters;
  return derivedAlong(machine, { ...setting, parameters }, places, times, states);
}

/**
 * R(t) at the horizon, were no campaign on, as `last_r` in models/frame.py defines it.
 * @param {Curves} curves
 * @param {Outlook} outlook
 * @param {Stepping} stepping
 */
export function lastR(curves, { parameters }, { program, setting }) {
  if (!curves.effectiveR) return NaN;
  if (!program || !parameters) return Number(unpack(curves.effectiveR).at(-1));
  const [time, ...state] = [curves.times, ...curves.states].map((each) => Float64Array.from(unpack(each).slice(-1)));
  return effectiveR(machineFor(program), { ...setting, parameters, campaigns: [] }, time, state)[0];
}
