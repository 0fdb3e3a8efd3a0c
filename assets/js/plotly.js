// Fetches plotly.js, which is four times the size of the rest of the page, and gives it turns between drags.

import { backOff, pause } from "./network.js";
import { whenScanned } from "./scans.js";

/** @type {Promise<void> | undefined} */
let loaded;
let turns = Promise.resolve();

/**
 * Resolves to whether the file arrived.
 * @param {HTMLLinkElement | HTMLScriptElement} element
 * @returns {Promise<boolean>}
 */
function arrives(element) {
  return new Promise((resolve) => {
    element.onload = () => resolve(true);
    element.onerror = () => {
      element.remove();
      resolve(false);
    };
    document.head.append(element);
  });
}

/** Starting Plotly, or drawing with it, holds up the page for many frames. */
async function betweenDrags() {
  do await pause(document.body.dataset.dragged ? 100 : 0);
  while (document.body.dataset.dragged);
}

async function download() {
  // The first drag needs its scan more, and on a slow link the two would share the line.
  await pause(0);
  await Promise.race([whenScanned(), pause(1500)]);
  const address = /** @type {HTMLMetaElement} */ (document.getElementById("plotly")).content;
  for (let attempt = 0; !window.Plotly; attempt += 1) {
    if (attempt) {
      document.body.dataset.plotly = "failed";
      await backOff(attempt);
    }
    // A new address each time, since a browser may remember the failure.
    const href = attempt ? `${address}?attempt=${attempt}` : address;
    const preload = { rel: "preload", as: "script", fetchPriority: "low", href };
    if (!(await arrives(Object.assign(document.createElement("link"), preload)))) continue;
    await betweenDrags();
    await arrives(Object.assign(document.createElement("script"), { src: href }));
  }
  document.body.dataset.plotly = "ready";
}

export const loadPlotly = () => (loaded ??= download());

/** Resolves when one chart may be drawn. Each gets a task of its own, so that a new drag is heard between them. */
export const plotlysTurn = () => (turns = turns.then(loadPlotly).then(betweenDrags));
