// The editor's text as blocks of lines, and places in it. It knows nothing of the page.

/** @typedef {{ line: number, start: number, end: number }} Span Its line counts from 1, and the rest in code points. */

const MOST_BLOCKS = 6000;

/**
 * Each block gets a number. A block is one line, unless there would be too many for the page to keep up.
 * @param {string} text
 */
export function blocksOf(text) {
  const lines = text.split("\n");
  const step = 10 ** Math.max(0, Math.ceil(Math.log10(lines.length / MOST_BLOCKS)));
  const blocks = [];
  for (let first = 0; first < lines.length; first += step) blocks.push(lines.slice(first, first + step).join("\n"));
  return { blocks, step, digits: String(lines.length).length };
}

/**
 * From `start` on, `removed` of the old give way to `added`.
 * @param {string[]} old
 * @param {string[]} now
 */
export function difference(old, now) {
  const most = Math.min(old.length, now.length);
  let [start, kept] = [0, 0];
  while (start < most && old[start] === now[start]) start += 1;
  while (start + kept < most && old.at(-1 - kept) === now.at(-1 - kept)) kept += 1;
  return { start, removed: old.length - start - kept, added: now.slice(start, now.length - kept) };
}

/**
 * A span as offsets into the text. One that holds nothing takes the character before it, so that it can be seen.
 * @param {string} text
 * @param {Span} span
 */
export function rangeOf(text, { line, start, end }) {
  const lines = text.split("\n", Math.max(line, 1));
  const letters = [...(lines.pop() ?? "")];
  const before = lines.reduce((sum, each) => sum + each.length + 1, 0);
  const last = Math.min(Math.max(end, start + 1), letters.length);
  const first = Math.max(Math.min(start, last - 1), 0);
  return [first, last].map((count) => before + letters.slice(0, count).join("").length);
}
