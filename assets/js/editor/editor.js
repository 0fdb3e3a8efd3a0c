// The editor: keeps its text, the user's answers and the preview together, and applies them.

import { all, field, one } from "../dom.js";
import { editOf, keepEdit, originOf } from "../edits.js";
import { openFile, runModel } from "../files.js";
import { stream } from "../network.js";
import { report } from "../notice.js";
import { whileWaiting } from "../release.js";
import { isSbml } from "../sniff.js";
import { state } from "../state.js";
import { Lines } from "./lines.js";
import { Reader } from "./reader.js";
import { Sketch } from "./sketch.js";
import { clearSlots, showMistake, showReading, showStatus } from "./slots.js";
import { rangeOf } from "./text.js";

/** @import { Answers, Origin } from "../edits.js" */
/** @import { Reading } from "./reader.js" */

/** Enough for the server to say that it is too long, but not so much that it refuses the request. */
const MOST_SENT = 500000;
/** Browsers take seconds to insert more than this as if it were typed. */
const MOST_INSERTED = 5000;

export class Editor {
  /** @param {HTMLElement} host */
  constructor(host) {
    this.host = host;
    const area = (this.area = /** @type {HTMLTextAreaElement} */ (one("textarea", host)));
    /** @type {string | null} */
    this.model = null;
    /** @type {Origin} What is running. */
    this.origin = originOf(null, "");
    /** @type {Answers} */
    this.answers = {};
    this.structure = "";
    this.typedAt = -Infinity;
    this.isEnded = false;
    this.lines = new Lines(area, one(".numbered", host));
    this.lines.follow();
    const quietFor = () => (document.activeElement === area ? performance.now() - this.typedAt : Infinity);
    this.sketch = new Sketch(one(".sketch", host), quietFor);
    this.reader = new Reader(
      (request, signal) => stream("preview", request, signal),
      (reading) => this.isEnded || this.take(reading),
      (status) => this.isEnded || showStatus(status),
    );
    this.sizes = new ResizeObserver(() => (this.align(), this.sketch.show()));
    for (const element of [area, this.sketch.host]) this.sizes.observe(element);
    area.addEventListener("scroll", () => this.align());
    area.addEventListener("blur", () => this.sketch.show());
    area.addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text/plain") ?? "";
      if (!isSbml(text)) return;
      event.preventDefault();
      openFile(new Blob([text]));
    });
    host.addEventListener("input", ({ target }) => this.onInput(/** @type {HTMLInputElement} */ (target)));
    host.addEventListener("keydown", ({ key, ctrlKey, metaKey, isComposing, target }) => {
      const isInBox = /** @type {HTMLElement} */ (target).matches("[data-blank]");
      if (key === "Enter" && !isComposing && (isInBox || ctrlKey || metaKey)) this.apply();
    });
  }

  get edit() {
    return { text: this.area.value, answers: this.answers };
  }

  get isEdited() {
    const { text, answers } = this.origin;
    const isSameText = this.area.value === text.replace(/\r\n?/g, "\n");
    return !isSameText || JSON.stringify(this.answers) !== JSON.stringify(answers);
  }

  /**
   * Take the running model, which is mostly the same as before. The textarea is then left alone.
   * @param {string | null} model
   * @param {string} source
   */
  show(model, source) {
    const origin = originOf(model, source);
    const { text, answers } = editOf(model) ?? origin;
    const isSame = JSON.stringify([this.origin, this.edit]) === JSON.stringify([origin, { text, answers }]);
    Object.assign(this, { model, origin, answers });
    this.area.readOnly = false;
    if (isSame) return;
    if (text !== this.area.value) this.replaceText(text);
    this.read(0);
  }

  /** @param {string} text */
  replaceText(text) {
    Object.assign(this.area, { value: text, selectionEnd: 0, scrollTop: 0 });
    this.typedAt = -Infinity;
    this.lines.follow();
  }

  /** @param {HTMLInputElement} target */
  onInput(target) {
    const { blank, mark } = target.dataset;
    if (blank) {
      this.answers = { ...this.answers, values: { ...this.answers.values, [target.name]: target.value } };
    } else if (mark) {
      const ticked = (/** @type {string} */ kind) =>
        all(`[data-mark=${kind}]:checked`, this.host).map((box) => box.getAttribute("name") ?? "");
      // Other states bring a new proposal for the flows.
      const infections = mark === "infections" ? ticked(mark).map(Number) : undefined;
      this.answers = { ...this.answers, infected: ticked("infected"), infections, structure: this.structure };
    } else if (target.matches("textarea")) {
      this.typedAt = performance.now();
      this.lines.follow();
    } else return;
    if ([":file", "source"].includes(state.problem?.field ?? "")) report(null);
    keepEdit(this.model, this.isEdited ? this.edit : null);
    this.read(mark ? 0 : undefined);
  }

  /** @param {number} [delay] */
  read(delay) {
    const { area, answers, origin, isEdited } = this;
    const text = area.value.slice(0, MOST_SENT).replace(/\p{Surrogate}/gu, "\uFFFD");
    const wasProposed = text === origin.text && origin.isProposed;
    this.host.dataset.read = "false";
    this.reader.read({ text, answers, is_running: !isEdited, was_proposed: wasProposed }, delay);
  }

  /** @param {Reading} reading */
  take(reading, isRefusal = false) {
    const { mistake, error } = reading;
    const [message, isEmpty] = [mistake?.message ?? error, !this.area.value.trim()];
    Object.assign(this.host.dataset, { read: "true", stale: String(Boolean(message)) });
    this.area.setAttribute("aria-invalid", String(Boolean(mistake) && !isEmpty));
    this.lines.mark(mistake?.span ?? null);
    if (message) {
      showMistake(isEmpty && !isRefusal ? "" : message, mistake?.span?.line, isRefusal);
      if (isRefusal || this.typedAt === -Infinity) this.lines.reveal();
      return this.align();
    }
    this.structure = reading.structure;
    showReading(reading, reading.kind === "toml" ? (this.origin.notes ?? []) : [], !this.isEdited);
    this.sketch.show(reading.sketch);
  }

  align() {
    this.lines.align();
    const top = Math.min(Math.max(this.lines.markTop() ?? 0, 0), this.area.clientHeight - 30);
    one(".callout", this.host).style.setProperty("--top", `${top}px`);
  }

  /** Run the edit. If it cannot be run, go to what is in the way. */
  apply() {
    return whileWaiting(async () => this.run(await this.reader.now()));
  }

  /** @param {Reading} reading */
  async run(reading) {
    const { model, edit } = this;
    if (!reading.source) return this.isEnded || this.pointAt(reading);
    const { kind, source, notes } = reading;
    const kept = this.isEdited && edit.text !== this.origin.text ? [] : this.origin.notes;
    const origin = kind === "text" ? edit : { text: source, answers: {}, notes: kind === "sbml" ? notes : kept };
    if (!(await runModel({ ...origin, source }))) return;
    // What was typed meanwhile is an edit of the new model.
    const isNewer = JSON.stringify(this.edit) !== JSON.stringify(edit);
    keepEdit(model, null);
    keepEdit(null, isNewer ? this.edit : null);
    if (!this.isEnded) this.show(null, source);
  }

  /** @param {Reading} reading */
  pointAt(reading) {
    const span = reading.mistake?.span;
    if (reading.mistake || reading.error) {
      const [start, end] = span ? rangeOf(this.area.value, span) : [];
      if (span) this.area.setSelectionRange(end ?? start, end);
      this.area.focus();
      return this.take(reading, true);
    }
    const open = ["[aria-invalid=true]", "[data-blank=value]:placeholder-shown", "[data-blank=start]"];
    open
      .map((selector) => field(`.questions ${selector}`, this.host))
      .find(Boolean)
      ?.focus();
  }

  discard() {
    report(null);
    keepEdit(this.model, null);
    this.show(this.model, this.origin.source);
  }

  /**
   * As if the user had typed it, so that undo brings their own text back.
   * @param {string} text
   */
  startFrom(text) {
    const { area } = this;
    this.answers = {};
    area.focus();
    area.select();
    if (text.length > MOST_INSERTED || !document.execCommand("insertText", false, text)) {
      this.replaceText(text);
      this.onInput(/** @type {any} */ (area));
    }
    Object.assign(area, { selectionEnd: 0, scrollTop: 0 });
  }

  /** Ready for a paste, with an example unless the text is the user's own. */
  invite() {
    if (this.model && !this.isEdited) this.startFrom(JSON.parse(one("[data-action=edit]").dataset.value ?? "").text);
    this.area.focus();
    this.area.select();
  }

  /** The model file of edits that are not applied, or their text if they make none. */
  async unappliedFile() {
    if (!this.isEdited) return null;
    const [{ source }, { text }] = [await this.reader.now(), this.edit];
    return { name: source || /^\s*format\s*=/m.test(text) ? "model.toml" : "model.txt", text: source ?? text };
  }

  end() {
    this.isEnded = true;
    this.reader.end();
    this.sketch.end();
    this.sizes.disconnect();
    clearSlots();
  }
}
