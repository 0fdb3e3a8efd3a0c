// Markup as plain data, as layouts/markup.py writes it, and the numbers in it.

/** @import { Numbers, Tree } from "./types.js" */

const SUBSCRIPT = /(\p{L})_([\p{L}\p{N}]+(?:,[\p{L}\p{N}]+)*)|(^R|[^\p{L}\p{N}_]R)(0)(?![\p{L}\p{N}_])/gu;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/**
 * Text as children: backticks mark code, and `μ_1` and `R0` get real subscripts.
 * @param {string} text
 * @returns {Tree[]}
 */
export function rich(text) {
  return text.split("`").flatMap((part, index) => (index % 2 ? [["code", {}, part]] : withSubscripts(part)));
}

/** @param {string} text */
function withSubscripts(text) {
  const children = [];
  let done = 0;
  for (const match of text.matchAll(SUBSCRIPT)) {
    children.push(text.slice(done, match.index) + (match[1] ?? match[3]), ["sub", {}, match[2] ?? match[4]]);
    done = match.index + match[0].length;
  }
  return [...children, text.slice(done)];
}

/**
 * @param {string} label
 * @param {string} action An entry of actions.js.
 * @param {unknown} value
 * @returns {Tree}
 */
export const button = (label, action, value = null, kind = "plain") => [
  "button",
  { type: "button", class: kind, "data-action": action, "data-value": JSON.stringify(value) },
  label,
];

/** @param {number} power */
export const raised = (power) =>
  String(power)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);

/**
 * A number for a sentence, as models/numbers.py writes it.
 * @param {number} value
 */
export function rounded(value, digits = 3) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "–" : "∞";
  if (value === 0) return "0";
  const [size, sign] = [Math.abs(value), value < 0 ? "−" : ""];
  if (size < 1e-4 || size >= 1e7) {
    const [mantissa, power] = size.toExponential(digits - 1).split("e");
    return `${sign}${Number(mantissa)}×10${raised(Number(power))}`;
  }
  const [whole, decimals = ""] = size.toFixed(Math.max(0, digits - 1 - Math.floor(Math.log10(size)))).split(".");
  return sign + whole.replace(/\B(?=(\d{3})+$)/g, ",") + `.${decimals}`.replace(/\.?0*$/, "");
}

/** @type {WeakMap<object, Float32Array | Float64Array>} */
const unpacked = new WeakMap();

/**
 * The same numbers as a typed array, with NaN for a gap.
 * @param {Numbers} numbers
 */
export function unpack(numbers) {
  if (numbers instanceof Float64Array) return numbers;
  let array = unpacked.get(numbers);
  if (!array) {
    array =
      "bdata" in numbers
        ? new Float32Array(Uint8Array.from(atob(numbers.bdata), (letter) => letter.charCodeAt(0)).buffer)
        : Float64Array.from(numbers, (value) => value ?? NaN);
    unpacked.set(numbers, array);
  }
  return array;
}
