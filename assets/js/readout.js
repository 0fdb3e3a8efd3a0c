// The words and numbers round the live charts. Every verdict is worded by the server; this lays it out.

import { rich, rounded, unpack } from "./markup.js";

/** @import { Curves, Equilibrium, Outlook, Stepping, Tree } from "./types.js" */

/**
 * The first outcome that suits the curves, by the same tests as in layouts/live/verdict.py.
 * @param {Outlook} outlook
 * @param {Curves | null} curves
 * @param {Stepping} stepping
 */
export function outcomeOf({ outcomes }, curves, { infected }) {
  const suits = (/** @type {string} */ when) => {
    if (when === "always" || !curves) return when === "always";
    if (when === "no-cases") return !infected.some((state) => unpack(curves.states[state]).some(Boolean));
    if (when === "rises") return curves.peak > 1.5 * unpack(curves.headline)[0];
    return unpack(curves.effectiveR ?? [])[0] < 1;
  };
  return /** @type {Outlook["outcomes"][number]} */ (outcomes.find(({ when }) => suits(when)));
}

/**
 * R0 with its gauge, and the verdict.
 * @param {Outlook} outlook
 * @param {Curves | null} curves
 * @param {Stepping} stepping
 * @returns {Tree}
 */
export function reading(outlook, curves, stepping) {
  const { tone, word, sentence } = outcomeOf(outlook, curves, stepping);
  const symbol = ["i", { class: "symbol" }, ...rich("R_0")];
  const aside = outlook.aside && ["small", {}, ...rich(outlook.aside)];
  const number = ["p", {}, symbol, ["b", { "data-testid": "r0" }, outlook.text], aside];
  return [
    "div",
    { class: `reading ${tone}` },
    ["div", { class: "r0" }, number, gauge(outlook.gauge)],
    ["p", { class: "outcome" }, ["b", {}, word], " ", ["span", {}, ...rich(sentence)]],
  ];
}

/**
 * 1 is in the middle, and a value and its reciprocal lie equally far from it.
 * @param {number | null} value
 */
function gauge(value) {
  if (value === null) return null;
  const at = (/** @type {number} */ number) => ({ left: `${((100 * number) / (1 + number)).toFixed(1)}%` });
  const needle = value >= 0 ? ["i", { class: "needle", style: at(value) }] : null;
  const ticks = [0, 1, 4].map((tick) => ["span", { style: at(tick) }, String(tick)]);
  return ["div", { class: "gauge", "aria-hidden": "true" }, needle, ...ticks];
}

/**
 * The advice, and the leading eigenvalues in words, by region.
 * @param {Outlook} outlook
 * @param {Stepping} stepping
 * @returns {Record<string, Tree>}
 */
export function outlookInWords({ advice, equilibria }, stepping) {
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
  return {
    advice: ["p", { class: "advice" }, ...rich(advice)],
    leading: ["ul", { class: "leading", tabindex: "0" }, ...(lines.length ? lines : [none])],
  };
}

/**
 * @param {Equilibrium} equilibrium
 * @param {Stepping} stepping
 */
function leadingInWords({ re, im, zeros, verdict, period: cycle }, { states, timeUnit }) {
  if (!cycle && re.length + zeros < states.length) return "A rate has no finite slope here.";
  const [growth, turning] = [re[0] ?? 0, Math.abs(im[0] ?? 0)];
  const leading = `Leading ${rounded(growth)}${turning ? ` ± ${rounded(turning)}i` : ""}`;
  if (verdict === "marginal" || Math.abs(growth) < 1e-12) return `${leading}: a nudge neither grows nor fades.`;
  const pace = `${growth > 0 ? "doubles" : "halves"} in ${rounded(Math.LN2 / Math.abs(growth))} ${timeUnit}s`;
  const period = turning ? `, period ${rounded((2 * Math.PI) / turning)} ${timeUnit}s` : "";
  return `${leading}: a nudge ${pace}${period}.`;
}

/**
 * The small print on the curves, by region, as layouts/live/figures.py writes it at rest.
 * @param {Curves} curves
 * @param {Outlook | null} outlook
 * @param {Stepping} stepping
 * @returns {Record<string, Tree>}
 */
export function curvesInWords(curves, outlook, stepping) {
  const { peak, peakTime, infections, withoutCampaigns, misfit } = curves;
  const [height, each] = stepping.countsShares ? [`${rounded(100 * peak)}%`, " a head"] : [rounded(peak), ""];
  const isPeak = peakTime > 0 && peakTime < (1 - 1e-6) * Number(unpack(curves.times).at(-1));
  const rows = [[isPeak ? "Peak" : "Highest", `${height}, ${stepping.timeUnit} ${rounded(peakTime)}`]];
  if (stepping.countsInfections) {
    rows.push(["Infections", rounded(infections) + each]);
    if (withoutCampaigns) rows.push(["Averted", rounded(withoutCampaigns.infections - infections) + each]);
  }
  if (misfit !== null) rows.push(["Misfit (RMS)", rounded(misfit, 4)]);
  const entries = rows.map(([name, value]) => ["div", {}, ["dt", {}, name], ["dd", {}, value]]);
  return { figures: ["dl", { class: "figures" }, ...entries], caution: caution(curves, outlook, stepping) };
}

/**
 * @param {Curves} curves
 * @param {Outlook | null} outlook
 * @param {Stepping} stepping
 */
function caution({ revivedFrom, peak, states }, outlook, { infected }) {
  const warning = (/** @type {Tree[]} */ ...words) => ["span", { class: "warning" }, ...words];
  if (revivedFrom !== null) {
    const power = ["span", {}, "10", ["sup", {}, String(Math.round(revivedFrom)).replace("-", "−")]];
    return warning("Cases return from ", power, " of an individual; a real disease would be gone.");
  }
  const atTheEnd = infected.reduce((sum, state) => sum + Number(unpack(states[state]).at(-1)), 0);
  if (outlook?.isEndemic && peak > 1 && atTheEnd < 0.01)
    return warning("Cases fall far below one individual; a real outbreak would end here.");
  return null;
}
