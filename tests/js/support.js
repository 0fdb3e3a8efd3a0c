// Shared by the unit tests.

import assert from "node:assert/strict";

/** @param {number} seed */
export function seeded(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

/**
 * @param {number} found
 * @param {number} expected
 * @param {number} share
 */
export function assertNear(found, expected, share) {
  assert.ok(Math.abs(found - expected) <= share * Math.abs(expected), `${found} is not ${expected}`);
}

/**
 * @param {import("../../assets/js/types.js").Tree} tree
 * @returns {string}
 */
export const words = (tree) => (Array.isArray(tree) ? tree.slice(2).map(words).join("") : (tree ?? ""));
