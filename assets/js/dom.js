// Finds parts of the page that are known to be there.

/**
 * @param {string} selector
 * @param {ParentNode | null} within
 */
export const one = (selector, within = document) => /** @type {HTMLElement} */ (within?.querySelector(selector));

/**
 * @param {string} selector
 * @param {ParentNode | null} within
 */
export const all = (selector, within = document) =>
  /** @type {HTMLElement[]} */ (Array.from(within?.querySelectorAll(selector) ?? []));

/**
 * A box, a menu or a slider.
 * @param {string} selector
 * @param {ParentNode | null} within
 */
export const field = (selector, within = document) => /** @type {import("./types.js").Field} */ (one(selector, within));

export const closeDialog = () => document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
