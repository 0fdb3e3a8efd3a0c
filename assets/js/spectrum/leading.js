// The leading eigenvalues in words.

import { rich, rounded } from "../markup.js";
import { inWords } from "./values.js";

/** @import { Equilibrium, Outlook, Stepping, Tree } from "../types.js" */

/**
 * The list under the spectrum.
 * @param {Outlook} outlook
 * @param {Stepping} stepping
 * @param {string | undefined} along The symbol of the slider whose trail is drawn.
 * @param {number} unseen How many the chart leaves out.
 * @returns {Tree}
 */
export function leadingList({ equilibria }, stepping, along, unseen) {
  const lines = equilibria.map((each) => {
    const [color, symbol] = each.look;
    const words = [
      "span",
      {},
      ["b", {}, `${each.name}${each.period ? " cycle" : ""}, ${each.verdict}. `],
      leadingInWords(each, stepping),
    ];
    return ["li", {}, ["i", { class: `swatch ${symbol}`, style: { color } }], words];
  });
  const none = ["li", {}, "There is no equilibrium, so there are no eigenvalues."];
  const entries = [
    along && [
      ["i", { class: "swatch dot" }],
      ["span", {}, "trail as ", ...rich(along), " moves"],
    ],
    equilibria.some(({ zeros }) => zeros) && ["× always 0 (total or tally)"],
    unseen > 0 && [`${unseen} more under “Show all”`],
  ];
  const key = [
    "li",
    { class: "keys" },
    ...entries.flatMap((entry) => (entry ? [["span", { class: "key" }, ...entry]] : [])),
  ];
  return ["ul", { class: "leading", tabindex: "0" }, ...(lines.length ? [...lines, key] : [none])];
}

/**
 * @param {Equilibrium} equilibrium
 * @param {Stepping} stepping
 */
function leadingInWords({ re, im, zeros, verdict, period: cycle }, { states, timeUnit }) {
  if (!cycle && re.length + zeros < states.length) return "A rate has no finite slope here.";
  const [growth, turning] = [re[0] ?? 0, Math.abs(im[0] ?? 0)];
  const leading = `Leading ${inWords([growth, turning])}`;
  if (verdict === "marginal" || Math.abs(growth) < 1e-12) return `${leading}: a nudge neither grows nor fades.`;
  const pace = `${growth > 0 ? "doubles" : "halves"} in ${rounded(Math.LN2 / Math.abs(growth))} ${timeUnit}s`;
  const period = turning ? `, period ${rounded((2 * Math.PI) / turning)} ${timeUnit}s` : "";
  return `${leading}: a nudge ${pace}${period}.`;
}
