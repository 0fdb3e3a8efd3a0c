// Frames from the server, for where the browser cannot draw its own. They are paced, since a class shares the server.

import { OFFLINE, post } from "./network.js";

/** @import { Curves, Outlook } from "./types.js" */
/** @typedef {{ outlook: Outlook, curves: Curves, error?: undefined } | { error: string, busy?: boolean }} Answer */
/** @typedef {{ body: object, isWanted: () => boolean, take: (answer: Answer) => void }} Order */

const MOST_IN_FLIGHT = 3;
const SHORTEST_GAP_MILLISECONDS = 66;
const pace = { allowed: MOST_IN_FLIGHT, inFlight: 0, roundTrip: 0, notBefore: 0, failures: 0, timer: 0 };
/** @type {Order | null} */
let due = null;

/**
 * Ask for a frame. It takes the place of one that is still waiting for its turn.
 * @param {Order} order
 */
export function askForFrame(order) {
  due = order;
  send();
}

async function send() {
  const [order, now] = [due, performance.now()];
  clearTimeout(pace.timer);
  if (!order?.isWanted() || pace.inFlight >= pace.allowed) return;
  if (now < pace.notBefore) {
    pace.timer = window.setTimeout(send, pace.notBefore - now + 1);
    return;
  }
  due = null;
  pace.inFlight += 1;
  // Evenly spaced requests give evenly spaced answers.
  pace.notBefore = now + Math.min(250, Math.max(SHORTEST_GAP_MILLISECONDS, pace.roundTrip / pace.allowed));
  const answer = await post("drag", order.body)
    .then((response) => response.json())
    .catch(() => ({ error: OFFLINE, busy: true }));
  pace.inFlight -= 1;
  if (answer.busy) {
    due ??= order;
    pace.failures += 1;
    pace.allowed = 1;
    pace.notBefore = performance.now() + Math.min(100 * pace.failures, 1000) * (0.5 + Math.random());
  } else {
    pace.failures = 0;
    pace.allowed = Math.min(MOST_IN_FLIGHT, pace.allowed + 0.25);
    pace.roundTrip += 0.3 * (performance.now() - now - pace.roundTrip);
  }
  if (!answer.busy || pace.failures > 2) order.take(answer);
  send();
}
