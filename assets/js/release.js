// A finished edit goes through the Dash callback, and the answer brings the whole page to it. One is in flight at a time.

import { checkOwnCurves } from "./live.js";
import { placeMarkers } from "./marker.js";
import { OFFLINE, backOff, pause } from "./network.js";
import { announce, report } from "./notice.js";
import { outlookInWords, reading } from "./readout.js";
import { paint } from "./render.js";
import { HORIZON } from "./scale.js";
import { shownPoints, state } from "./state.js";
import { loadView } from "./views.js";

const GIVE_UP_MILLISECONDS = 50000;
let [number, attempt, sent, queued, watchdog] = [0, 0, null, null, 0];

/** Resolves to true once the page shows the draft (or `link`), and to false if it was refused or overtaken. */
export function settle(how = {}) {
  if (how.isSwitch) Object.assign(state, { dragged: null, isSwitching: true });
  document.body.dataset.settled = "false";
  queued?.resolve(false);
  return new Promise((resolve) => {
    queued = { ...how, resolve };
    send();
  });
}

function send() {
  if (sent || !queued) return;
  [sent, queued] = [{ ...queued, number: (number += 1) }, null];
  const { link, enter, start } = sent;
  Object.assign(sent, { workspace: structuredClone(state.draft), points: shownPoints() });
  const what = link === undefined ? { workspace: sent.workspace, enter, start } : { link };
  watchdog = setTimeout(() => retry(OFFLINE), GIVE_UP_MILLISECONDS);
  window.dash_clientside.set_props("request", { data: { number, points: sent.points, ...what } });
}

async function retry(reason) {
  const failed = Object.assign(sent, { number: null });
  clearTimeout(watchdog);
  if (attempt) report({ error: reason, isStale: true, isWaiting: true });
  await backOff(attempt++);
  if (queued) failed.resolve(false);
  [sent, queued] = [null, queued ?? failed];
  send();
}

document.addEventListener("epiheed-failed", ({ detail }) => {
  if (sent?.number && detail === sent.number) retry(OFFLINE);
});

document.addEventListener("epiheed-answered", ({ detail }) => {
  if (!sent?.number || detail.number !== sent.number) return;
  const [asked, page] = [sent, JSON.parse(detail.page)];
  if (page.busy) return retry(page.error);
  clearTimeout(watchdog);
  [sent, attempt] = [null, 0];
  const isCurrent = !queued && !state.dragged;
  if (page.error) refuse(page, asked, isCurrent);
  else if (isCurrent) accept(page, asked);
  if (isCurrent) state.isSwitching = false;
  if (isCurrent && !sent) document.body.dataset.settled = "true";
  asked.resolve(isCurrent && !page.error);
  send();
});

function accept(page, asked) {
  const before = state.good;
  page.points = asked.points;
  const { outlook, stepping } = page;
  Object.assign(page.regions, { reading: reading(outlook, null, stepping), ...outlookInWords(outlook, stepping) });
  Object.assign(state, { good: page, draft: structuredClone(page.workspace) });
  report(asked.problem ?? null);
  document.body.classList.toggle("embed", Boolean(page.workspace.display.embed));
  paint(page.regions);
  checkOwnCurves();
  endDrag();
  document.title = page.title;
  announce(page.announcement);
  const isNew = page.link !== location.search + location.hash;
  if (!asked.problem && isNew)
    history[asked.link === undefined ? "pushState" : "replaceState"](null, "", location.pathname + page.link);
  loadView(before);
  document.dispatchEvent(new CustomEvent("epiheed-accepted", { detail: before }));
}

function endDrag() {
  state.follower = null;
  for (const name of ["dragged", "curves", "outlook"]) delete document.body.dataset[name];
  placeMarkers(state.good.values, state.good.outlook.r0);
}

function refuse(problem, asked, isCurrent) {
  if (asked.link !== undefined) {
    const failure = { error: problem.error, field: ":link" };
    if (state.good || asked.problem) report(failure);
    else settle({ link: "", problem: failure });
    return;
  }
  if (isCurrent) {
    state.draft = structuredClone(state.good.workspace);
    const { controls, ...rest } = structuredClone(state.good.regions);
    // The bad value stays in its box, beside the message.
    paint(asked.isSwitch ? { ...rest, controls } : rest);
    if (document.body.dataset.dragged) loadView(state.good);
    endDrag();
  } else {
    takeBack(problem.field, asked.workspace.scenario);
  }
  report({ ...problem, isStale: true });
}

/** Later edits go on without the value that was refused, unless they have already replaced it. */
function takeBack(field, refused) {
  const [draft, good] = [state.draft.scenario, state.good.workspace.scenario];
  if (field === HORIZON && draft.days === refused.days) draft.days = good.days;
  if (!draft.set || !(field in draft.set) || draft.set[field] !== refused.set?.[field]) return;
  if (field in good.set) draft.set[field] = good.set[field];
  else delete draft.set[field];
}

/** Resolves once no edit is on its way, so that `state.good` is what the user last asked for. */
export async function whenSettled() {
  while (sent || queued) await pause(20);
}
