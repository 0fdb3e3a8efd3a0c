// Steps across the ramps of models/symbolic/conditions.py. A step's error estimate cannot see their corners.

/** Of a ramp: how far a step may go past a corner, and how far along it. */
const [PAST, ALONG] = [1e-4, 0.05];

/**
 * How far each ramp has risen, carried on below 0 and above 1. Null if the model has none.
 * @param {import("./system.js").LoggedSystem} system
 * @param {number} time
 * @param {Float64Array} values
 */
export function risesAt(system, time, values) {
  const { machine } = system;
  if (!machine.rises.outputs) return null;
  system.place(values);
  machine.setTime(time);
  return machine.valuesOf(machine.rises);
}

/** @param {Float64Array | null} rises */
export const isOnRamp = (rises) => Boolean(rises?.some((rise) => rise > 0 && rise < 1));

/**
 * 1 if a step can stand, and otherwise the share of it to try instead.
 * @param {Float64Array} before
 * @param {Float64Array} after
 */
export function shareAllowed(before, after) {
  let share = 1;
  before.forEach((from, ramp) => {
    // Mirrored, so that it rises.
    const [start, end] = after[ramp] > from ? [from, after[ramp]] : [1 - from, 1 - after[ramp]];
    const [limit, aim] =
      start <= 0
        ? [ALONG, ALONG / 2]
        : [Math.min(start + ALONG, 1 + PAST), Math.min(start + 0.8 * ALONG, 1 + PAST / 2)];
    if (start < 1 && end > limit) share = Math.min(share, (aim - start) / (end - start));
  });
  return share;
}
