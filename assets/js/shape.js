// What the curve of the infected does, by the same rules as in models/analysis/shape.py.

import { unpack } from "./markup.js";
import { oneIndividual } from "./solver/observed.js";

/** @import { Curves, Stepping } from "./types.js" */
/** @typedef {Float32Array | Float64Array} Series */
/** @typedef {ReturnType<typeof readShape>} Shape */

/** A rise or a fall counts once it is this share of the curve's top. */
const VISIBLE = 0.05;

/**
 * @param {Curves} curves
 * @param {Stepping} stepping
 */
export function readShape(curves, stepping) {
  const { infected, setting } = stepping;
  const [times, cases, states] = [unpack(curves.times), unpack(curves.headline), curves.states.map(unpack)];
  const last = cases.length - 1;
  const [top, end] = [extremes(cases)[1], cases[last]];
  const individual = oneIndividual(stepping, states);
  const few = Math.min(1, 100 * individual);
  const campaignEnds = setting.campaigns.map((campaign) => campaign.end);
  const left = infected.reduce((sum, state) => sum + states[state][last], 0);
  return {
    opening: openingOf(times, cases, top, campaignEnds),
    ending: end <= 0.01 * top && end < few ? "gone" : endingOf(times, cases),
    start: cases[0],
    end,
    isLow: end <= VISIBLE * top,
    isEmpty: !infected.some((state) => states[state].some(Boolean)),
    hasVanished: curves.peak > individual && left < 0.01 * individual,
  };
}

/**
 * The points between which the curve visibly rises and falls by turns. Empty if it does neither.
 * @param {Series} cases
 * @param {number} least
 */
function turnsOf(cases, least) {
  const turns = [];
  let [low, high, way] = [0, 0, 0];
  for (let point = 0; point < cases.length; point += 1) {
    const value = cases[point];
    if (value > cases[high]) high = point;
    if (value < cases[low]) low = point;
    if (way <= 0 && value - cases[low] > least) {
      turns.push(low);
      [way, high] = [1, point];
    } else if (way >= 0 && cases[high] - value > least) {
      turns.push(high);
      [way, low] = [-1, point];
    }
  }
  return way ? [...turns, way > 0 ? high : low] : [];
}

/**
 * @param {Series} times
 * @param {Series} cases
 * @param {number} top
 * @param {number[]} campaignEnds
 * @returns {string}
 */
function openingOf(times, cases, top, campaignEnds) {
  const turns = turnsOf(cases, VISIBLE * top);
  if (!turns.length) return top > 0 ? "steady" : "none";
  // A small first rise still shows, as it lifts the top of the chart.
  if (cases[turns[1]] < cases[turns[0]] && cases[turns[0]] > 1.01 * cases[0]) turns.unshift(0);
  const legs = turns
    .slice(1)
    .map((later, leg) => (cases[later] > cases[turns[leg]] ? "+" : "-"))
    .join("");
  if (!legs.includes("-+")) return legs === "+" ? "rise" : legs === "-" ? "fall" : "peak";
  if (legs.indexOf("-+") !== legs.lastIndexOf("-+")) return "waves";
  const [before, bottom, after] = turns.slice(legs.indexOf("-+"));
  const followsCampaign = campaignEnds.some(
    (end) => times[before] < end && end < times[after] && valueAt(end, times, cases) < cases[bottom] + VISIBLE * top,
  );
  const first = legs[0] === "+" ? "peak" : "fall";
  if (followsCampaign) return `${first}-rebound`;
  if (legs === "-+-" && cases[after] === top) return "dip-peak";
  return legs === "+-+-" ? "waves" : `${first}-return`;
}

/**
 * @param {Series} times
 * @param {Series} cases
 */
function endingOf(times, cases) {
  const [horizon, end] = [times[times.length - 1], cases[cases.length - 1]];
  const [earlier, justBefore] = [0.9, 0.99].map((share) => valueAt(share * horizon, times, cases));
  const [bottom, top] = extremes(cases);
  const [low, high] = extremes(cases.subarray(times.findIndex((time) => time > 0.9 * horizon)));
  // A straight line over a short horizon moves little too, but it has not slowed down.
  if (Math.max(high, earlier) - Math.min(low, earlier) <= Math.min(0.02 * end, 0.04 * (top - bottom))) return "level";
  if (earlier < justBefore && justBefore < end) return "rising";
  return earlier > justBefore && justBefore > end ? "falling" : "turning";
}

/**
 * @param {number} moment After the first time, and before the last.
 * @param {Series} times
 * @param {Series} values
 */
function valueAt(moment, times, values) {
  const next = times.findIndex((time) => time > moment);
  const share = (moment - times[next - 1]) / (times[next] - times[next - 1]);
  return values[next - 1] + share * (values[next] - values[next - 1]);
}

/**
 * The least and the greatest finite value.
 * @param {Series} values
 */
export function extremes(values) {
  let [low, high] = [Infinity, -Infinity];
  for (let point = 0; point < values.length; point += 1) {
    if (!Number.isFinite(values[point])) continue;
    low = Math.min(low, values[point]);
    high = Math.max(high, values[point]);
  }
  return [low, high];
}
