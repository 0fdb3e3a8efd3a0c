// What the editor holds for each model: edits that are not applied, and the equations that a running model came from.

import { memory } from "./state.js";

/**
 * @typedef {object} Answers As models/importing/edit.py reads them.
 * @property {Record<string, string>} [values]
 * @property {string[]} [infected]
 * @property {number[]} [infections]
 * @property {string} [structure]
 */
/** @typedef {{ text: string, answers: Answers }} Edit */
/** @typedef {Edit & { source: string, isProposed?: boolean, notes?: string[] }} Origin A model file, and its text. */

/** So that the browser's Back finds the equations of the last few. */
const MOST_ORIGINS = 8;

/**
 * @param {string | null} model Null for the user's own.
 * @returns {Edit | null}
 */
export const editOf = (model) => memory.get(`edit.${model ?? ""}`);

/**
 * @param {string | null} model
 * @param {Edit | null} edit
 */
export const keepEdit = (model, edit) => memory.set(`edit.${model ?? ""}`, edit);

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
