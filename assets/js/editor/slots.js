// Puts a reading on the page. With a mistake, the last good one stays and is marked as stale.

import { button, rich } from "../markup.js";
import { setSlot, state } from "../state.js";
import { EDITOR_SLOTS } from "./component.js";

/** @import { Tree } from "../types.js" */
/** @import { Reading } from "./reader.js" */

const MOST_OPEN_NOTES = 2;

/**
 * What has not changed is not drawn again.
 * @param {string} name
 * @param {Tree} tree
 */
function fill(name, tree) {
  if (JSON.stringify(tree) !== JSON.stringify(state.slots.get(name)?.tree)) setSlot(name, { tree });
}

export const clearSlots = () => EDITOR_SLOTS.forEach((name) => setSlot(name, null));

/** @param {Tree} status */
export const showStatus = (status) => setSlot("status", { tree: status, status: "" });

/**
 * @param {Reading} reading
 * @param {string[]} earlierNotes From the file that the text was made of.
 * @param {boolean} isRunning
 */
export function showReading(reading, earlierNotes, isRunning) {
  const { kind, source, notes, warnings, equations, blanks, marks, status } = reading;
  fill("mistake", null);
  fill("equations", equations);
  // Always, so that each tick shows what was understood.
  setSlot("marks", { tree: marks });
  fill("blanks", blanks);
  const cautions = warnings.map((warning) => ["p", { class: "warning" }, ...rich(warning)]);
  fill("notes", ["div", {}, ["div", {}, ...cautions], noteList([...notes, ...earlierNotes])]);
  fill("file", kind !== "toml" && source ? modelFile(source, isRunning) : null);
  if (status) showStatus(status);
  else setSlot("status", { status: "behind" });
}

/**
 * @param {string} message
 * @param {number | undefined} line
 * @param {boolean} isRefusal Whether the user has asked to apply it. While they type, it is not read out.
 */
export function showMistake(message, line, isRefusal) {
  const place = line && ["b", {}, `Line ${line}: `];
  const words = line ? message.replace(/^line \d+(, column \d+)?: /i, "") : message;
  const role = isRefusal ? "alert" : undefined;
  fill("mistake", message ? ["p", { class: "problem", role, key: role }, place || "", ...rich(words)] : null);
  showStatus(["p", { class: "note" }, message ? "Mend the mistake to go on. The running model has not changed." : ""]);
}

/** @param {string[]} notes */
function noteList(notes) {
  const list = ["ul", { class: "notes" }, ...notes.map((note) => ["li", {}, ...rich(note)])];
  if (notes.length <= MOST_OPEN_NOTES) return notes.length ? list : null;
  return ["details", {}, ["summary", {}, `${notes.length} notes on how this was read`], list];
}

/**
 * @param {string} source
 * @param {boolean} isRunning Only then can Discard edits bring the equations back.
 */
function modelFile(source, isRunning) {
  const text = ["pre", { class: "scroller", tabindex: "0", role: "group", "aria-label": "Converted text" }, source];
  const edit = isRunning ? button("Edit it, to add labels or pulses", "edit", { text: source }, "link") : null;
  return ["details", { class: "made" }, ["summary", {}, "The model file that this makes"], edit, text];
}
