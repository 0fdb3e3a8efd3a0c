// Has the server read the edit: after a pause in typing, one request at a time, and only the newest answer counts.

/** @import { Tree } from "../types.js" */
/**
 * @typedef {object} Reading As callbacks/jobs/editor.py writes it. A mistake or an error comes alone.
 * @property {{ message: string, span: import("./text.js").Span | null }} [mistake]
 * @property {string} [error]
 * @property {"toml" | "text" | "sbml"} kind
 * @property {string | null} source
 * @property {string} structure
 * @property {string[]} notes
 * @property {string[]} warnings
 * @property {Tree} equations
 * @property {import("./sketch.js").Subject} sketch
 * @property {Tree} blanks
 * @property {Tree} marks
 * @property {Tree} status
 */
/** @typedef {(request: object, signal: AbortSignal) => AsyncIterable<any>} Send */

export const [TYPING_MILLISECONDS, IDLE_MILLISECONDS] = [120, 600];

export class Reader {
  /**
   * @param {Send} send
   * @param {(reading: Reading) => void} onReading
   * @param {(status: Tree) => void} onStatus
   */
  constructor(send, onReading, onStatus) {
    this.send = send;
    this.onReading = onReading;
    this.onStatus = onStatus;
    /** @type {{ request: object, isDue: boolean, isPatient?: boolean, reading?: Reading } | null} */
    this.newest = null;
    /** @type {{ ending: AbortController, isPatient?: boolean } | null} */
    this.sent = null;
    /** @type {((reading: Reading) => void)[]} */
    this.waiting = [];
    /** @type {any} */
    this.timer = 0;
  }

  /** @param {object} request */
  read(request, delay = TYPING_MILLISECONDS) {
    this.newest = { request, isDue: false };
    // A quick answer is left to finish, since a helper that is interrupted may lose its caches.
    if (this.sent?.isPatient) this.sent.ending.abort();
    this.dueIn(delay);
  }

  /** @returns {Promise<Reading>} Of the newest edit. */
  now() {
    if (this.newest?.reading && !this.newest.reading.error) return Promise.resolve(this.newest.reading);
    if (this.newest?.reading) this.read(this.newest.request);
    if (this.timer) this.dueIn(0);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  /** @param {number} delay */
  dueIn(delay) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.timer = 0;
      if (this.newest) this.newest.isDue = true;
      this.next();
    }, delay);
  }

  async next() {
    const own = this.newest;
    if (this.sent || !own?.isDue) return;
    own.isDue = false;
    this.sent = { ending: new AbortController(), isPatient: own.isPatient };
    for await (const message of this.send({ ...own.request, is_patient: own.isPatient }, this.sent.ending.signal)) {
      if (own !== this.newest) continue;
      if (!own.reading) {
        own.reading = message;
        this.onReading(message);
        for (const resolve of this.waiting.splice(0)) resolve(message);
      } else if (message.status || message.error) this.onStatus(message.status ?? ["p", {}, message.error]);
      if (message.isSlow) {
        own.isPatient = true;
        this.dueIn(IDLE_MILLISECONDS);
      }
    }
    this.sent = null;
    this.next();
  }

  /** Whoever waits for a reading still gets it. */
  end() {
    if (this.waiting.length) return;
    clearTimeout(this.timer);
    this.newest = null;
    this.sent?.ending.abort();
  }
}
