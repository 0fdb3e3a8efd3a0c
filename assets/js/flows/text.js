// Fits text to a width.

/** @typedef {"name" | "words" | "symbol"} Face */
/** @typedef {(text: string, face: Face) => number} Measure A text's width at a font size of 1. */

/**
 * @param {string} text
 * @param {number} room
 * @param {(text: string) => number} widthOf
 */
export function shortened(text, room, widthOf) {
  if (widthOf(text) <= room) return text;
  const letters = [...text].slice(0, Math.ceil(room));
  while (letters.length && widthOf(`${letters.join("")}…`) > room) letters.pop();
  return `${letters.join("").trimEnd()}…`;
}

/**
 * What a line can end after. Scripts that use no spaces break anywhere.
 * @param {string} text
 */
const piecesOf = (text) => text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[^ -]+[ -]*|[ -]+/gu) ?? [];

/**
 * A text as at most this many lines, of like width.
 * @param {string} text
 * @param {number} count
 * @param {(text: string) => number} widthOf
 * @returns {string[]}
 */
export function broken(text, count, widthOf) {
  const pieces = piecesOf(text);
  let best = [text];
  for (let cut = 1; cut < pieces.length && count > 1; cut += 1) {
    const lines = [pieces.slice(0, cut).join("").trim(), ...broken(pieces.slice(cut).join(""), count - 1, widthOf)];
    if (Math.max(...lines.map(widthOf)) < Math.max(...best.map(widthOf))) best = lines;
  }
  return best;
}

/**
 * One line if that fits, or else two, cut short where they must be.
 * @param {string} text
 * @param {number} room
 * @param {(text: string) => number} widthOf
 */
export function wrapped(text, room, widthOf) {
  if (widthOf(text) <= room) return [text];
  const even = broken(text, 2, widthOf);
  if (even.every((line) => widthOf(line) <= room)) return even;
  // The start says most, and two lines that are both cut would read as nonsense.
  const pieces = piecesOf(text);
  let cut = 1;
  while (
    cut < pieces.length &&
    widthOf(
      pieces
        .slice(0, cut + 1)
        .join("")
        .trim(),
    ) <= room
  )
    cut += 1;
  const lines = [pieces.slice(0, cut), pieces.slice(cut)].map((line) => line.join("").trim());
  return lines.filter(Boolean).map((line) => shortened(line, room, widthOf));
}
