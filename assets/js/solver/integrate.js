// Time stepping: restarted at every switch, and in logs for states that must survive deep troughs.

import { SHARPNESS, findMoments } from "./moments.js";
import { applyPulse, findFirings, switchesOf } from "./pulses.js";
import { isOnRamp, risesAt, shareAllowed } from "./ramps.js";
import { Rodas } from "./rodas.js";
import { Solution } from "./solution.js";
import { LoggedSystem } from "./system.js";

/** @import { Machine, Setting } from "./machine.js" */
/** @import { Firing } from "./pulses.js" */

/** The solver cannot vouch for a curve. The server may yet, or will say what is wrong. */
export class TooHard extends Error {}

/** Arithmetic operations for one curve, which is some tens of milliseconds. */
const MOST_WORK = 3e7;
/** Below this share of its group, a state that can regrow is carried as a log. */
const TINY = 1e-3;
/** Of its peak. Times the tolerance, this is well under the bottom of a log axis. */
const DEEPEST_TAIL = 1e-12;

/**
 * @param {Machine} machine
 * @param {Setting} setting
 * @param {number} tolerance
 * @param {number} [end]
 */
export function integrate(machine, setting, tolerance, end = setting.horizon) {
  const firings = findFirings(machine, setting.parameters, end);
  if (!firings) throw new TooHard("Too many pulses");
  const run = new Run(machine, setting, tolerance);
  let [fired, parameters] = [0, setting.parameters];
  for (const stop of new Set([0, ...switchesOf(setting, firings).filter((time) => time < end), end])) {
    if (stop) run.stretchTo(stop, parameters);
    for (; firings[fired]?.time === stop; fired += 1) {
      run.fire(firings[fired]);
      parameters = firings[fired].after;
    }
  }
  // The curves hold what a pulse leaves only from the step after it.
  if (firings.at(-1)?.time === end) run.stretchTo(end * (1 + 1e-6), parameters);
  return run.solution;
}

class Run {
  /**
   * @param {Machine} machine
   * @param {Setting} setting
   * @param {number} tolerance
   */
  constructor(machine, setting, tolerance) {
    const { program } = machine;
    const size = program.size + 1;
    this.machine = machine;
    this.setting = setting;
    this.tolerance = tolerance;
    this.system = new LoggedSystem(machine, program.usesTime || setting.seasons.length > 0);
    this.rodas = new Rodas(machine.pattern);
    this.solution = new Solution(size);
    this.time = 0;
    this.values = startOf(machine, setting);
    this.scales = groupTotals(program, this.values);
    this.highest = this.values.slice();
    this.isFragile = new Uint8Array(size);
    for (const state of program.fragile) this.isFragile[state] = 1;
    // Time that is mixed with states, as in exp(−(t − I)²), gives no moments, so steps are kept short as well.
    this.longest = this.system.isForced ? program.year / (program.usesTime ? 365 : 12) : Infinity;
    const operations = (6 * machine.change.code.length + machine.jacobian.code.length) / 4;
    this.stepsLeft = MOST_WORK / (500 + 2 * operations + 12 * machine.pattern.places.length);
  }

  /** @param {Firing} firing */
  fire(firing) {
    this.machine.take(firing.before, this.setting, firing.time);
    if (!applyPulse(firing, this.system, this.values, this.scales)) throw new TooHard("A pulse leaves no plain number");
    this.solution.jumps.push(firing.time);
  }

  /**
   * @param {number} end
   * @param {number[]} parameters As the pulses have left them.
   */
  stretchTo(end, parameters) {
    this.machine.take(parameters, this.setting, this.time);
    const moments = findMoments(this.machine, this.time, end);
    if (!moments) throw new TooHard("Too many events");
    const { system } = this;
    const margin = this.machine.program.hasJumps ? 8 * SHARPNESS * end : 0;
    let length = 0;
    for (const stop of [...moments, end]) {
      [system.earliest, system.latest] = [this.time + margin, margin ? stop - margin : Infinity];
      if (!length || margin) length = this.restart(end - this.time);
      length = this.stepTo(stop, length);
    }
  }

  /**
   * Land exactly on a time, and return the length for the step after it.
   * @param {number} end
   * @param {number} length Of the first step to try.
   */
  stepTo(end, length) {
    const { system, rodas, values } = this;
    while (this.time < end) {
      rodas.linearise(system, this.time, values);
      let error;
      const rises = risesAt(system, this.time, values);
      let mostGrowth = isOnRamp(rises) ? 2 : 6;
      for (;;) {
        length = Math.min(length, this.longest);
        if (this.time + 1.01 * length >= end) length = end - this.time;
        if ((this.stepsLeft -= 1) < 0 || !(this.time + length > this.time)) throw new TooHard("Too many steps");
        rodas.step(system, this.time, values, length);
        error = this.error();
        const share = rises ? shareAllowed(rises, risesAt(system, this.time + length, rodas.next) ?? rises) : 1;
        if (error <= 1 && share === 1) break;
        if (error <= 1) length *= share;
        else length *= error < Infinity ? Math.max(0.2, 0.8 / Math.sqrt(Math.sqrt(error))) : 0.1;
        mostGrowth = 1;
        // A leak that starts while its state is at the ceiling makes the log of their distance jump.
        if (length < 1e-11 * this.time && system.ceilings.releaseLeaking(values))
          rodas.linearise(system, this.time, values);
      }
      this.accept(length === end - this.time ? end : this.time + length);
      length *= Math.min(mostGrowth, 0.9 / Math.sqrt(Math.sqrt(error)));
    }
    return length;
  }

  /**
   * Choose the logs anew, and return the length of a first step.
   * @param {number} span
   */
  restart(span) {
    const { system, values, scales, rodas } = this;
    system.ceilings.relevel(this.time, values);
    this.chooseLogs(values, values);
    system.slopes(this.time, values, rodas.slopes);
    // A log that a sudden inflow swamps would rise almost vertically.
    for (const state of [...system.logged]) if (rodas.slopes[state] * span > 1e6) system.toggle(values, state);
    system.ceilings.choose(values, system, true);
    system.slopes(this.time, values, rodas.slopes);
    // After a switch, a curve finds its new place on a ramp in almost no time, and R(t) shows that.
    let pace = (isOnRamp(risesAt(system, this.time, values)) ? 1e7 : 1) / span;
    rodas.slopes.forEach((slope, index) => {
      const isLog = system.isLogged[index] || system.ceilings.sides[index];
      pace = Math.max(pace, Math.abs(slope) / (isLog ? 1 : values[index] + 0.01 * scales[index]));
    });
    return (0.5 * this.tolerance ** 0.25) / pace;
  }

  /** The last step's error, where 1 is just tolerable. NaN if a rate was undefined. */
  error() {
    const { values, scales, highest, isFragile } = this;
    const { next, errors } = this.rodas;
    const { isLogged } = this.system;
    const { sides } = this.system.ceilings;
    // An infected state that starts from nothing must be right in proportion to the others, however few they are.
    let prevalence = 1e-290;
    for (const state of this.machine.program.infected)
      prevalence = Math.max(prevalence, (isLogged[state] ? Math.exp(next[state]) : next[state]) / scales[state]);
    let worst = 0;
    for (let index = 0; index < values.length; index += 1) {
      const size = Math.max(Math.abs(values[index]), Math.abs(next[index]));
      let negligible = isFragile[index]
        ? 0.01 * Math.min(TINY, prevalence) * scales[index]
        : 0.01 * highest[index] + 1e-6 * scales[index];
      if (this.setting.showsTails && size < 0.5 * highest[index])
        negligible = Math.min(negligible, DEEPEST_TAIL * highest[index]);
      // An absolute error in a log is a relative error in the state.
      worst = Math.max(worst, Math.abs(errors[index]) / (isLogged[index] || sides[index] ? 1 : size + negligible));
    }
    return worst / this.tolerance;
  }

  /** @param {number} end */
  accept(end) {
    const { system, values, scales, highest } = this;
    const { next } = this.rodas;
    const { isLogged, ceilings } = system;
    this.solution.add(end, values, this.rodas, system);
    this.time = end;
    this.chooseLogs(values, next);
    ceilings.choose(next, system, false);
    for (let index = 0; index < values.length; index += 1) {
      const value = (values[index] = next[index]);
      if (isLogged[index] || ceilings.sides[index]) continue;
      highest[index] = Math.max(highest[index], value);
      const isNegative = value < -1e-6 * Math.max(highest[index], 1e-5 * scales[index]);
      if (isNegative || value > 1e50) throw new TooHard("A curve falls below zero or explodes");
    }
  }

  /**
   * Fragile states become logs together once one is tiny, since a mixture takes many more steps. One that is still
   * shooting up from nothing waits.
   * @param {Float64Array} before
   * @param {Float64Array} values
   */
  chooseLogs(before, values) {
    const { system, scales } = this;
    const { fragile } = this.machine.program;
    const { isLogged } = system;
    const canBeLog = (/** @type {number} */ state) =>
      isLogged[state] === 1 ||
      (!system.ceilings.sides[state] && values[state] > 0 && values[state] < 2 * before[state]);
    const wantsLogs = fragile.some(
      (state) => canBeLog(state) && (isLogged[state] ? Math.exp(values[state]) : values[state]) < TINY * scales[state],
    );
    for (const state of fragile)
      if (Boolean(isLogged[state]) !== (wantsLogs && canBeLog(state))) system.toggle(values, state);
  }
}

/**
 * The states, and no infections yet.
 * @param {Machine} machine
 * @param {Setting} setting
 */
function startOf(machine, { parameters, starts }) {
  const values = new Float64Array(starts.length + 1);
  machine.take(parameters);
  machine.evaluate(machine.starts, values);
  starts.forEach((start, state) => (values[state] = start ?? values[state]));
  if (!values.every((value) => value >= 0 && value < Infinity)) throw new TooHard("The start is not possible");
  return values;
}

/**
 * The total of each value's group, or 1 where that is empty.
 * @param {Machine["program"]} program
 * @param {Float64Array} start
 */
export function groupTotals({ groups, headline, size }, start) {
  const totals = new Float64Array(size + 1);
  for (const group of groups) {
    const total = group.reduce((sum, state) => sum + start[state], 0) || 1;
    for (const state of group) totals[state] = total;
  }
  totals[size] = totals[headline[0]];
  return totals;
}
