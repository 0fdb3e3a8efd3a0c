// Tells a model from data, by the start of its text. The server decides what kind of model it is.

const STATEMENTS = [
  /^\s*format\s*=\s*\d/,
  /^[^#]*\/\s*\(?d\s?t\)?\s*&?=/,
  /^[^#]*[\p{L}\p{N}}]\s*['′’]\s*(\(t\))?\s*&?=/u,
  /\\(d?frac|dot)\b/,
  /^[^#,;"]*(->|→|⟶)[^,;"]*:/,
];

/** @param {string} text */
export const isSbml = (text) => /^\s*</.test(text) && /<(\w+:)?sbml[\s>]/.test(text);

/** @param {string} start In UTF-16, every other byte of it is a zero. */
export function looksLikeModel(start) {
  const text = start.replaceAll("\0", "").replace(/^[\uFEFF\uFFFD]+/, "");
  const lines = text.split(/[\r\n]+/).map((line) => line.slice(0, 300));
  return isSbml(text) || lines.some((line) => STATEMENTS.some((statement) => statement.test(line)));
}
