// The edit's flow diagram, standing still. Laying one out blocks the page, so it is done seldom and between keystrokes.

import { drawCells, layOut } from "../flows/layout.js";
import { brief, Picture } from "../flows/picture.js";
import { measurer } from "../flows/room.js";

/** @import { Drawing, Network } from "../flows/layout.js" */
/** @typedef {{ network: Network | null, starts: number[] | null }} Subject */

/** With more arrows than the first, a diagram waits for a lull; with more than the second, until typing is over. */
const [FEW_ARROWS, MANY_ARROWS] = [10, 24];
const LULL_MILLISECONDS = 900;
const GRADE = 5;

/** @param {Network} network What decides where the boxes go. */
const structureOf = ({ boxes, arrows }) =>
  JSON.stringify([boxes.map(({ group }) => group), arrows.map(({ from, to }) => [from, to])]);

/** @param {Network} network What can be seen of it. */
const looksOf = (network) => JSON.stringify(network, (key, value) => (key === "parameters" ? undefined : value));

export class Sketch {
  /**
   * @param {HTMLElement} host
   * @param {() => number} quietFor Milliseconds since the last keystroke; Infinity once the text has lost the focus.
   */
  constructor(host, quietFor) {
    this.host = host;
    this.quietFor = quietFor;
    this.measure = measurer(host);
    /** @type {Subject | null} */
    this.subject = null;
    /** @type {{ looks: string, structure: string, room: string, picture: Picture } | null} */
    this.drawn = null;
    this.timer = 0;
  }

  /** @param {Subject | null} subject */
  show(subject = this.subject) {
    this.subject = subject;
    clearTimeout(this.timer);
    // The rest of the preview is painted first.
    this.timer = window.setTimeout(() => this.update(), 30);
  }

  update() {
    const { host, subject, drawn } = this;
    if (!subject || !host.offsetWidth) return;
    const { network, starts } = subject;
    if (!network) {
      this.drawn = null;
      return this.say("This model is too large to draw.", true);
    }
    if (drawn?.looks !== looksOf(network) || drawn.room !== this.roomKey()) {
      const count = network.arrows.length;
      const wait = (count > FEW_ARROWS ? LULL_MILLISECONDS : 0) - this.quietFor();
      if (count > MANY_ARROWS && wait > -Infinity) return this.say("Click here to draw the diagram.", !drawn);
      if (wait > 0) return void (this.timer = window.setTimeout(() => this.update(), wait));
      this.draw(network);
    }
    this.say("", false);
    this.drawn?.picture.boxes.forEach(({ amount }, box) => (amount.data = starts ? brief(starts[box]) : "–"));
  }

  /**
   * @param {string} words
   * @param {boolean} isAlone
   */
  say(words, isAlone) {
    this.host.dataset.words = words;
    if (isAlone) this.host.replaceChildren();
  }

  /** A little more or less height, as when a note comes, is not worth a new drawing. */
  roomKey() {
    return `${this.host.clientWidth} ${Math.round(this.host.clientHeight / 40)}`;
  }

  /** @param {Network} network */
  draw(network) {
    const { host, drawn, measure } = this;
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    const room = { width: host.clientWidth, height: host.clientHeight, rem, measure };
    const structure = structureOf(network);
    const kept = drawn?.structure === structure && drawCells(network, drawn.picture.drawing.cells, room);
    /** @type {Drawing} */
    const drawing = kept && kept.grid.flaws < Infinity ? kept : layOut(network, room);
    const picture = new Picture(network, drawing);
    for (const arrow of picture.arrows) picture.regrade(arrow, GRADE);
    for (const arrow of picture.arrows) arrow.element.removeAttribute("opacity");
    picture.light({ arrows: [], boxes: [] }, drawing.labels);
    host.replaceChildren(picture.element);
    this.drawn = { looks: looksOf(network), structure, room: this.roomKey(), picture };
  }

  end() {
    clearTimeout(this.timer);
  }
}
