// Starts the page once Dash has drawn its frame.

import { redrawCharts } from "./charts.js";
import { rereadData } from "./data.js";
import { one } from "./dom.js";
import { listen } from "./events.js";
import { prepare } from "./live.js";
import { button } from "./markup.js";
import { pause } from "./network.js";
import { settle } from "./release.js";
import { paint } from "./render.js";
import { memory, modelOf, state } from "./state.js";

/** @import { Slider } from "./types.js" */

const openAddress = () => settle({ link: location.search + location.hash, isSwitch: true });

function offerLesson() {
  const close = button("×", "decline", null, "close");
  close[1]["aria-label"] = "No thanks";
  paint({
    offer: ["p", { class: "offer" }, "New here? ", button("Try a lesson", "lesson", ["crossing", 1], "link"), close],
  });
}

document.addEventListener("epiheed-accepted", ({ detail: before }) => {
  const { display } = state.good.workspace;
  one("[data-action=log]").setAttribute("aria-pressed", String(Boolean(display.log)));
  one("#whole").setAttribute("href", state.good.link.replace("&embed=1", ""));
  one("[role=tablist]").scrollLeft = one("[role=tab][aria-selected=true]").offsetLeft - 120;
  if (!before && !display.lesson && !memory.get("offered", "localStorage")) offerLesson();
  // A visitor's first move is nearly always the first slider, and a finger gives no warning.
  const first = /** @type {Slider | null} */ (document.querySelector("[data-slider]"));
  if (!before && first) prepare(first.control);
  if (modelOf(before) === modelOf(state.good)) return;
  rereadData(Boolean(before));
});

while (!document.getElementById("controls") || !window.dash_clientside.set_props) await pause(5);
listen();
window.addEventListener("popstate", openAddress);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redrawCharts);
openAddress();
