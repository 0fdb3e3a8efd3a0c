// The frame that React gives the editor. The editor's own modules come only when it is opened.

import { editOf, originOf } from "../edits.js";
import { pause } from "../network.js";
import { setSlot, state } from "../state.js";

/** @import { Editor } from "./editor.js" */

const { createElement: h, useLayoutEffect, useRef } = window.React;

export const EDITOR_SLOTS = ["equations", "mistake", "blanks", "notes", "marks", "status", "file"];

const NO_EDITOR = "The editor did not download. Reload the page to try again.";

/** @type {Promise<Editor> | null} */
let opened = null;

/**
 * @template Result
 * @param {(editor: Editor) => Result} use
 */
export const withEditor = (use) => opened?.then(use);

/** Null if the user turns to another view first. */
export async function whenEditorOpens() {
  while (!opened && state.draft.display.view === "model") await pause(20);
  return opened;
}

/** @param {{ attributes: { source: string, model?: string }, children: import("react").ReactNode[] }} props */
export function Editing({ attributes, children: [equations, mistake, blanks, notes] }) {
  const host = useRef(/** @type {any} */ (null));
  useLayoutEffect(() => {
    const area = host.current.closest(".editing");
    const { model = null, source } = attributes;
    Object.assign(area.querySelector("textarea"), {
      value: (editOf(model) ?? originOf(model, source)).text,
      selectionEnd: 0,
    });
    const own = (opened = import("./editor.js").then(({ Editor }) => new Editor(area)));
    own.catch(() => setSlot("status", { tree: ["p", { class: "problem", role: "alert" }, NO_EDITOR] }));
    return () => {
      opened = null;
      own.then((editor) => editor.end());
    };
  }, []);
  useLayoutEffect(() => {
    withEditor((editor) => editor.show(attributes.model ?? null, attributes.source));
  }, [attributes]);
  return h(
    "div",
    { ref: host, className: "bench" },
    h(
      "div",
      { className: "code" },
      h("div", { className: "numbered", "aria-hidden": true }),
      h("textarea", {
        className: "source",
        "aria-label": "Model file",
        "aria-describedby": "mistake",
        placeholder: "Paste a paper’s equations here, such as\ndS/dt = -beta*S*I/N",
        // Until the editor is there to keep what is typed.
        readOnly: true,
        spellCheck: false,
        autoCapitalize: "off",
        autoCorrect: "off",
        autoComplete: "off",
      }),
    ),
    h("div", { id: "mistake", className: "callout" }, mistake),
    h("div", { className: "asked" }, blanks, notes),
    h(
      "div",
      { className: "preview" },
      h("div", { className: "typeset", role: "group", "aria-label": "Equations as read", tabIndex: 0 }, equations),
      h("div", { className: "sketch", role: "group", "aria-label": "Flows as read", tabIndex: 0 }),
    ),
  );
}
