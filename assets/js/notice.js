// Tell the user what went wrong, and mark the picture as stale while it is.

import { all, one } from "./dom.js";
import { button, rich } from "./markup.js";
import { paint } from "./render.js";
import { setProblem, state } from "./state.js";

/** @import { Problem } from "./types.js" */

const LINK_NOTE = " What you see is not that scenario.";

/** @param {Problem | null} problem */
export function report(problem) {
  if (!problem && !state.problem) return;
  setProblem(problem);
  document.body.classList.toggle("stale", Boolean(problem?.isStale));
  for (const box of all("[data-exact]")) {
    const isCause = box.dataset.exact === problem?.field;
    box.setAttribute("aria-invalid", String(isCause));
    if (isCause) box.closest("details")?.setAttribute("open", "");
  }
  if (!problem) return paint({ notice: null });
  const label = problem.isStale && state.good && ["b", {}, "Stale: showing the last good result. "];
  const words = ["p", {}, label || "", ...rich(problem.error), problem.field === ":link" ? LINK_NOTE : ""];
  const way = !problem.isWaiting && button(problem.isStale ? "Undo" : "OK", "dismiss");
  paint({ notice: ["div", { class: "notice" }, words, way || ""] });
}

/** @param {string} text */
export function announce(text) {
  const region = one("#announcement");
  if (region.textContent !== text) region.textContent = text;
}
