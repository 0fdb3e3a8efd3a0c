// Starts the page once Dash has drawn its frame.

import { redrawCharts } from "./charts.js";
import { rereadData } from "./data.js";
import { one } from "./dom.js";
import { listen } from "./events.js";
import { button } from "./markup.js";
import { pause } from "./network.js";
import { settle } from "./release.js";
import { paint } from "./render.js";
import { measureStage, showSubject } from "./stage.js";
import { memory, modelOf, state } from "./state.js";
import { guardSliders } from "./touch.js";

const openAddress = () => settle({ link: location.search + location.hash, isSwitch: true });

/** @type {string | null | undefined} */
let feedback;

function offerLesson() {
  const close = button("×", "decline", null, "close");
  close[1]["aria-label"] = "No thanks";
  paint({
    offer: [
      "p",
      { class: "offer" },
      "New here? ",
      button("Try a lesson", "lesson", ["first-outbreak", 1], "link"),
      close,
    ],
  });
}

document.addEventListener("epiheed-accepted", ({ detail: before }) => {
  const { display } = state.good.workspace;
  one("[data-action=log]").setAttribute("aria-pressed", String(Boolean(display.log)));
  one("#whole").setAttribute("href", state.good.link.replace("&embed=1", ""));
  showSubject(display, before?.workspace.display ?? {});
  // A long step scrolls within its panel, and the verdict on an answer comes last.
  if (one(".feedback")?.textContent !== feedback) one(".feedback")?.scrollIntoView({ block: "nearest" });
  feedback = one(".feedback")?.textContent;
  if (!before && !display.lesson && !memory.get("offered", "localStorage")) offerLesson();
  if (modelOf(before) === modelOf(state.good)) return;
  rereadData(Boolean(before));
});

while (!document.getElementById("controls") || !window.dash_clientside.set_props) await pause(5);
guardSliders();
listen();
measureStage();
window.addEventListener("popstate", openAddress);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redrawCharts);
openAddress();
