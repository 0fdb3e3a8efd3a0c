// Starts the page once Dash has drawn its frame.

import { redrawCharts } from "./charts.js";
import { rereadData } from "./data.js";
import { listen } from "./events.js";
import { prepare } from "./live.js";
import { button } from "./markup.js";
import { pause } from "./network.js";
import { settle } from "./release.js";
import { paint } from "./render.js";
import { memory, state } from "./state.js";
import { modelOf } from "./views.js";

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
  document.querySelector("[data-action=log]").setAttribute("aria-pressed", Boolean(display.log));
  document.getElementById("whole").href = state.good.link.replace("&embed=1", "");
  const tab = document.querySelector("[role=tab][aria-selected=true]");
  tab.parentElement.scrollLeft = tab.offsetLeft - 120;
  if (!before && !display.lesson && !memory.get("offered", "localStorage")) offerLesson();
  // A visitor's first move is nearly always the first slider, and a finger gives no warning.
  const first = document.querySelector("[data-slider]");
  if (!before && first) prepare(first.control);
  if (modelOf(before) === modelOf(state.good)) return;
  rereadData(Boolean(before));
});

while (!document.getElementById("controls") || !window.dash_clientside.set_props) await pause(5);
listen();
window.addEventListener("popstate", openAddress);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redrawCharts);
openAddress();
