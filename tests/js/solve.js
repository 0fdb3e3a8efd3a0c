// Runs the browser's solver for tests/models/test_browser_solver.py: jobs on standard input, curves on standard output.

import { json } from "node:stream/consumers";

import { TooHard } from "../../assets/js/solver/integrate.js";
import { Machine } from "../../assets/js/solver/machine.js";
import { simulate } from "../../assets/js/solver/simulate.js";

/** @param {any} job */
function solve({ program, setting, times, data }) {
  try {
    return simulate(new Machine(program), setting, { times: times && Float64Array.from(times), data, hasR: true });
  } catch (error) {
    if (error instanceof TooHard) return null;
    throw error;
  }
}

const jobs = /** @type {unknown[]} */ (await json(process.stdin));
console.log(JSON.stringify(jobs.map(solve), (_, value) => (value instanceof Float64Array ? [...value] : value)));
