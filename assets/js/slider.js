// A slider's track, with its threshold marks.

import { field } from "./dom.js";
import { paceInWords } from "./pace.js";
import { POSITIONS, positionOf, written } from "./scale.js";

/** @import { Control, Slider as SliderElement } from "./types.js" */

const { createElement: h, useLayoutEffect, useRef } = window.React;

/** @param {{ attributes: Control }} props */
export function Slider({ attributes }) {
  const { name, label, value, scale, marks, about } = attributes;
  /** @type {{ current: SliderElement }} */
  const ref = useRef(/** @type {any} */ (null));
  useLayoutEffect(() => {
    ref.current.control = attributes;
    ref.current.value = String(Math.round(positionOf(scale, value)));
    showPosition(ref.current, value);
  }, [attributes]);
  const shares = marks.map((mark) => positionOf(scale, mark) / POSITIONS).filter((share) => share >= 0 && share <= 1);
  const names = { "aria-label": label, "aria-describedby": about, "data-slider": name };
  return h(
    "div",
    { className: "track" },
    h("input", { ref, type: "range", min: 0, max: POSITIONS, ...names }),
    ...shares.map((share) => h("i", { className: "mark", style: { "--share": share } })),
  );
}

/**
 * @param {SliderElement} slider
 * @param {number} value
 */
export function showPosition(slider, value) {
  const { unit, pace } = slider.control;
  slider.style.setProperty("--share", String(Number(slider.value) / POSITIONS));
  slider.setAttribute("aria-valuetext", `${written(value)} ${unit}`.trim());
  const row = slider.closest("[data-param]");
  const box = field("[data-exact]", row);
  box.style.setProperty("--letters", String(box.value.length));
  const meaning = row?.querySelector(".pace");
  if (meaning && pace) meaning.textContent = paceInWords(pace, value);
}
