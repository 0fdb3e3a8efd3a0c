// An equilibrium's eigenvalues.

import { rounded } from "../markup.js";

/** @import { Equilibrium } from "../types.js" */
/** @typedef {[re: number, im: number]} Value */

export const FEW = 3;

/** @param {Equilibrium} equilibrium */
export const valuesOf = ({ re, im }) =>
  re.map((real, index) => /** @type {Value} */ ([real, im[index]])).filter((value) => value.every(Number.isFinite));

/**
 * Only nearly, as the first of an equilibrium's has more digits than the rest.
 * @param {Value} one
 * @param {Value} other
 */
export const isSame = (one, other) => one.every((part, at) => Math.abs(part - other[at]) <= 1e-3 * Math.abs(part));

/**
 * Leading first. A pair counts once, by its upper member.
 * @param {Equilibrium} equilibrium
 * @returns {Value[]}
 */
export function leadingFew(equilibrium) {
  const values = valuesOf(equilibrium).map(([re, im]) => /** @type {Value} */ ([re, Math.abs(im)]));
  return values.filter((value, at) => !values.slice(0, at).some((other) => isSame(value, other))).slice(0, FEW);
}

/**
 * @param {Value} value
 * @param {number} [digits]
 */
export const inWords = ([re, im], digits) => rounded(re, digits) + (im ? ` ± ${rounded(Math.abs(im), digits)}i` : "");
