// Which slider the user has in hand or is about to take, and what it acts on.

/** @import { Network } from "./layout.js" */

/** @param {EventTarget | null} target */
const rowOf = (target) => /** @type {Element | null} */ (target)?.closest?.("[data-param]")?.getAttribute("data-param");

/**
 * Returns a function that names the slider: the one being dragged, or else the last to be pointed at or focused.
 * @param {AbortSignal} signal
 * @param {() => void} onChange
 */
export function watchHand(signal, onChange) {
  let near = rowOf(document.activeElement);
  /** @type {(type: string, find: (event: any) => typeof near) => void} */
  const on = (type, find) => {
    const note = (/** @type {Event} */ event) => {
      near = find(event);
      onChange();
    };
    document.addEventListener(type, note, { signal });
  };
  on("pointerover", ({ target }) => rowOf(target) ?? rowOf(document.activeElement));
  on("focusin", ({ target }) => rowOf(target));
  on("focusout", () => rowOf(document.querySelector("[data-param]:hover")));
  return () => document.body.dataset.dragged ?? near ?? "";
}

/**
 * The arrows whose rates depend on a slider. One that acts on no rate lights the boxes whose starts it sets.
 * @param {Network} network
 * @param {import("../types.js").Stepping} stepping
 * @param {string} slider
 */
export function litBy({ boxes, arrows }, { parameters, states, setting }, slider) {
  const parameter = parameters.indexOf(slider);
  const lit = [...arrows.keys()].filter((arrow) => arrows[arrow].parameters.includes(parameter));
  const isSet = (/** @type {number} */ box) =>
    states[box] === slider || (setting.starts[box] === null && boxes[box].parameters.includes(parameter));
  return { arrows: lit, boxes: lit.length ? [] : [...boxes.keys()].filter(isSet) };
}
