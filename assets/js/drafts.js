// What the editor holds for each model: edits that are not applied, and the equations that a running model came from.

import { memory } from "./state.js";

/**
 * @typedef {object} Answers As models/draft.py reads them.
 * @property {Record<string, string>} [values]
 * @property {string[]} [infected]
 * @property {number[]} [infections]
 * @property {string} [structure]
 */
/** @typedef {{ text: string, answers: Answers }} Draft */
/** @typedef {Draft & { source: string, isProposed?: boolean, notes?: string[] }} Origin A model file, and its text. */

/** So that the browser's Back finds the equations of the last few. */
const MOST_ORIGINS = 8;

/**
 * @param {string | null} model Null for the user's own.
 * @returns {Draft | null}
 */
export const draftOf = (model) => memory.get(`draft.${model ?? ""}`);

/**
 * @param {string | null} model
 * @param {Draft | null} draft
 */
export const keepDraft = (model, draft) => memory.set(`draft.${model ?? ""}`, draft);

/** @returns {Origin[]} */
const origins = () => memory.get("origins") ?? [];

/**
 * @param {string | null} model
 * @param {string} source
 * @returns {Origin}
 */
export const originOf = (model, source) =>
  (!model && origins().find((origin) => origin.source === source)) || { source, text: source, answers: {} };

/** @param {Origin} origin */
export function keepOrigin(origin) {
  const others = origins().filter(({ source }) => source !== origin.source);
  memory.set("origins", [origin, ...others].slice(0, MOST_ORIGINS));
}
