// Line numbers and the mark of a mistake. They are on an unseen copy of the text, which lies under the textarea.

import { blocksOf, difference, rangeOf } from "./text.js";

/** @import { Span } from "./text.js" */

/** @param {string} text The last line of a block has a height only if it is ended. */
const ended = (text) => `${text}\n`;

export class Lines {
  /**
   * @param {HTMLTextAreaElement} area
   * @param {HTMLElement} copy
   */
  constructor(area, copy) {
    this.area = area;
    this.copy = copy;
    /** @type {string[]} */
    this.blocks = [];
    this.step = 1;
    /** @type {HTMLElement | null} */
    this.marked = null;
  }

  /** Only the lines that changed are written again. */
  follow() {
    const { copy } = this;
    const { blocks, step, digits } = blocksOf(this.area.value);
    const { start, removed, added } = difference(this.blocks, blocks);
    const fresh = added.map((text) => Object.assign(document.createElement("div"), { textContent: ended(text) }));
    for (let count = 0; count < removed; count += 1) copy.children[start].remove();
    const following = copy.children[start];
    if (following) following.before(...fresh);
    else copy.append(...fresh);
    Object.assign(this, { blocks, step });
    copy.style.setProperty("--step", String(step));
    copy.parentElement?.style.setProperty("--digits", String(Math.max(digits, 2)));
    this.align();
  }

  /** The copy wraps as the textarea does only if it leaves the same room for a scroll bar. */
  align() {
    const { area, copy } = this;
    copy.style.right = `${area.offsetWidth - area.clientWidth}px`;
    copy.style.translate = `0 ${-area.scrollTop}px`;
  }

  /** @param {Span | null} span */
  mark(span) {
    const old = this.marked?.parentElement;
    old?.replaceChildren(old.textContent ?? "");
    old?.removeAttribute("class");
    this.marked = null;
    if (!span) return;
    const index = Math.min(Math.floor((span.line - 1) / this.step), this.blocks.length - 1);
    const [text, block] = [this.blocks[index], this.copy.children[index]];
    const [start, end] = rangeOf(text, { ...span, line: span.line - index * this.step });
    this.marked = Object.assign(document.createElement("mark"), { textContent: text.slice(start, end) });
    block.replaceChildren(text.slice(0, start), this.marked, ended(text.slice(end)));
    block.className = "faulty";
  }

  /** How far the mark is below the top of what is in sight, in pixels. */
  markTop() {
    return this.marked?.isConnected ? this.marked.offsetTop - this.area.scrollTop : null;
  }

  reveal() {
    const [top, { area }] = [this.markTop(), this];
    if (top !== null && (top < 0 || top > area.clientHeight - 30)) area.scrollTop += top - area.clientHeight / 3;
  }
}
