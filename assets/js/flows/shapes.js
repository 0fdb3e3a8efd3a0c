// Points, lines and rectangles.

/** @typedef {[x: number, y: number]} Point */
/** @typedef {{ left: number, top: number, right: number, bottom: number }} Rectangle */

/**
 * The clear space between two rectangles, which is negative if they overlap.
 * @type {(one: Rectangle, other: Rectangle) => number}
 */
export const gapBetween = (one, other) =>
  Math.max(one.left - other.right, other.left - one.right, one.top - other.bottom, other.top - one.bottom);

/** @type {(rectangle: Rectangle) => Point} */
export const middleOf = ({ left, right, top, bottom }) => [(left + right) / 2, (top + bottom) / 2];

/** @type {(one: Point, other: Point) => number} */
export const distance = (one, other) => Math.sqrt((one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2);

/**
 * The rectangle round each straight stretch of a line.
 * @type {(line: Point[]) => Rectangle[]}
 */
export const stretchesOf = (line) =>
  line.slice(1).map(([x, y], index) => {
    const [lastX, lastY] = line[index];
    return { left: Math.min(x, lastX), right: Math.max(x, lastX), top: Math.min(y, lastY), bottom: Math.max(y, lastY) };
  });

/**
 * The point that is this far from one point towards another.
 * @type {(from: Point, to: Point, far: number) => Point}
 */
export function towards(from, to, far) {
  const share = far / (distance(from, to) || 1);
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}
