// Renders the server's `[tag, attributes, ...children]` with the React that Dash brings. Strings are always text.

import { removeChart, showChart } from "./charts.js";
import { one } from "./dom.js";
import { Editing } from "./editor/component.js";
import { Flows } from "./flows/component.js";
import { placeMarker } from "./marker.js";
import { rich } from "./markup.js";
import { Slider } from "./slider.js";
import { changes, state } from "./state.js";

/** @import { Field as FieldElement, Figure, Tree } from "./types.js" */

const { createElement: h, useLayoutEffect, useRef, useSyncExternalStore } = window.React;
const roots = new Map();

/** @returns {any} A ref that React has filled by the time an effect runs. */
const useElement = () => useRef(null);

/**
 * Fields keep their own text, and take the server's only when the user is not in the middle of an edit.
 * @param {{ tag: string, attributes: Record<string, any>, children: any }} props
 */
function Field({ tag, attributes, children }) {
  const { value, checked, ...rest } = attributes;
  /** @type {{ current: FieldElement }} */
  const ref = useElement();
  useLayoutEffect(() => {
    const field = ref.current;
    if (field.type === "checkbox") field.checked = checked;
    else if (value !== undefined && !field.isBeingEdited) field.value = value;
  }, [attributes]);
  return h(tag, { ...rest, ref }, children);
}

/** @param {{ attributes: { name: string, title: string, figure: Figure, height?: number } }} props */
function Plot({ attributes: { name, title, figure, height } }) {
  /** @type {{ current: HTMLElement }} */
  const ref = useElement();
  useLayoutEffect(() => {
    placeMarker(showChart(ref.current, figure), state.good.values, state.good.outlook.r0);
  }, [figure]);
  useLayoutEffect(() => {
    const host = ref.current;
    return () => removeChart(host);
  }, []);
  return h("div", { ref, className: "plot", style: { height }, role: "img", "aria-label": title, "data-chart": name });
}

/** @param {{ attributes: { field: string } }} props */
function Problem({ attributes: { field } }) {
  useSyncExternalStore(changes.subscribe, changes.version);
  if (state.problem?.field !== field) return null;
  return toElement(["p", { class: "problem", role: "alert" }, ...rich(state.problem.error)]);
}

/** @param {{ attributes: { name: string } }} props */
function Slot({ attributes: { name } }) {
  useSyncExternalStore(changes.subscribe, changes.version);
  const { tree, status = "", banner } = state.slots.get(name) ?? {};
  const content = h("div", { className: "content" }, toElement(tree));
  return h(
    "div",
    { className: `slot ${status}`, "data-slot": name, "aria-busy": status === "behind" },
    toElement(banner),
    content,
  );
}

/** @type {Record<string, import("react").FunctionComponent<any>>} */
const COMPONENTS = {
  input: Field,
  select: Field,
  textarea: Field,
  slider: Slider,
  plot: Plot,
  flows: Flows,
  editor: Editing,
  problem: Problem,
  slot: Slot,
};
const elements = new WeakMap();

/**
 * @param {Tree} node
 * @returns {import("react").ReactNode}
 */
function toElement(node) {
  if (!Array.isArray(node)) return node ?? null;
  if (!elements.has(node)) {
    const [tag, attributes, ...children] = node;
    const { key, ...rest } = attributes;
    const props =
      tag in COMPONENTS ? { tag, attributes: rest, key: key ?? rest.name ?? rest["data-option"] } : attributes;
    elements.set(node, h(COMPONENTS[tag] ?? tag, props, ...children.map(toElement)));
  }
  return elements.get(node);
}

/**
 * Fill regions of the page, by id.
 * @param {Record<string, Tree>} regions
 */
export function paint(regions) {
  window.ReactDOM.flushSync(() => {
    for (const [id, tree] of Object.entries(regions)) {
      if (!roots.has(id)) roots.set(id, window.ReactDOM.createRoot(one(`#${id}`)));
      roots.get(id).render(toElement(tree));
    }
  });
}
