// Requests to the page's own routes.

export const BASE = new URL("../../", import.meta.url);
export const OFFLINE = "The connection to the server is lost. Trying again…";
export const BUG =
  "Something went wrong in EpiHeed itself, through no mistake of yours. The server’s log has the details.";
/** The server shares its queues fairly among pages by this. It is new at each load, and is not stored or logged. */
export const PAGE_NAME = Math.random().toString(36).slice(2);

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * Longer each time, and scattered, so that a class does not return all at once.
 * @param {number} attempt
 */
export const backOff = (attempt) => pause(Math.min(300 * 2 ** attempt, 3000) * (0.7 + 0.6 * Math.random()));

/**
 * @param {string} route
 * @param {object} body
 * @param {AbortSignal} [signal]
 */
export function post(route, body, signal) {
  const headers = { "Content-Type": "application/json", "EpiHeed-Page": PAGE_NAME };
  return fetch(new URL(`page/${route}`, BASE), { method: "POST", headers, body: JSON.stringify(body), signal });
}

/** @param {Response} response */
async function* lines(response) {
  if (!response.body) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const whole = (rest + chunk.value).split("\n");
    rest = whole.pop() ?? "";
    for (const line of whole) if (line) yield JSON.parse(line);
  }
}

/**
 * Each message of a job. A failure ends it with { error }, after a few tries if the server was busy or away.
 * @param {string} route
 * @param {object} body
 * @param {AbortSignal} [signal]
 * @returns {AsyncGenerator<any>}
 */
export async function* stream(route, body, signal) {
  for (let attempt = 0; !signal?.aborted; attempt += 1) {
    let failure = { error: "The server could not be reached.", busy: true };
    try {
      for await (const message of lines(await post(route, body, signal))) {
        if (message.done || signal?.aborted) return;
        if (message.error) failure = message;
        else yield message;
      }
    } catch {
      // `failure` already says so.
    }
    if (signal?.aborted) return;
    if (!failure.busy || attempt === 5) return yield failure;
    await backOff(attempt);
  }
}

/**
 * The one result of a job.
 * @param {string} route
 * @param {object} body
 */
export async function ask(route, body) {
  let result;
  for await (const message of stream(route, body)) result = message;
  return result;
}
