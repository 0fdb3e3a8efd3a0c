// The frame that React gives the diagram: a sheet to draw on, the time control and the key.

/** @import { Diagram } from "./diagram.js" */
/** @import { Network } from "./layout.js" */

const { createElement: h, useLayoutEffect, useRef } = window.React;

/** @param {{ attributes: { network: Network } }} props */
export function Flows({ attributes }) {
  const [host, diagram] = [useRef(/** @type {any} */ (null)), useRef(/** @type {any} */ (null))];
  useLayoutEffect(() => {
    // Its many modules come after the rest, so that the first chart does not wait for them.
    const area = host.current;
    diagram.current = import("./diagram.js").then(({ Diagram }) => new Diagram(area));
    return () => void diagram.current.then((/** @type {Diagram} */ made) => made.end());
  }, []);
  useLayoutEffect(() => {
    let isNewest = true;
    diagram.current.then((/** @type {Diagram} */ made) => isNewest && made.rest(attributes.network));
    return () => void (isNewest = false);
  }, [attributes]);
  return h(
    "div",
    { ref: host, className: "flow-area" },
    h("div", { className: "sheet" }),
    h(
      "div",
      { className: "clock" },
      h("button", {
        type: "button",
        className: "play",
        "aria-label": "Play the run",
        "aria-pressed": false,
        title: "Play the run",
      }),
      h("b", { className: "moment", "aria-hidden": true }),
      h(
        "div",
        { className: "track" },
        h("input", { type: "range", min: 0, "aria-label": "Time shown in the diagram" }),
      ),
      h(
        "p",
        { className: "legend" },
        h("span", { className: "of-rates" }, "thicker = larger flow"),
        h("span", { className: "of-drives" }, "drives a flow"),
      ),
    ),
  );
}
