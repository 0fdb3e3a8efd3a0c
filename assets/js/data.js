// The user's data. The file stays in the browser, and the server reads it once.

import { base64Of } from "./files.js";
import { rich } from "./markup.js";
import { BASE, stream } from "./network.js";
import { settle } from "./release.js";
import { memory, setSlot, state } from "./state.js";
import { forgetJob, refuseJob, runJob } from "./views.js";

const MOST_BYTES = 20 * 2 ** 20;
let reading = 0;
/** @type {number | undefined} */
let fittedDays;
/**
 * What the server made of a sheet of the file. It goes back in the file's place.
 * @type {{ file: string, sheet?: string, table: string } | null}
 */
let lastRead = null;
let keeping = Promise.resolve();

/** @typedef {{ file: string, choices: Record<string, string> }} Upload */

/** @param {Upload} upload */
function toSend({ file, choices }) {
  const isRead = lastRead?.file === file && lastRead.sheet === choices.sheet;
  return isRead ? { table: lastRead?.table, choices } : { file, choices };
}

/**
 * The table follows the first answer, as it is long. If it is lost, the file can still be sent again.
 * @param {AsyncGenerator<{ table?: string }>} messages
 * @param {string} file
 * @param {string} [sheet]
 */
async function keep(messages, file, sheet) {
  for await (const { table } of messages) {
    if (!table) return;
    lastRead = { file, sheet, table };
  }
}

/** @param {string} error */
function refuse(error) {
  setSlot("table", { status: "", banner: ["p", { class: "problem", role: "alert" }, ...rich(error)] });
}

/**
 * @param {Upload} upload
 * @param {boolean} fitsHorizon
 */
async function read(upload, fitsHorizon) {
  const order = (reading += 1);
  setSlot("table", { status: "behind", banner: null });
  await keeping;
  if (order !== reading) return;
  const messages = stream("table", { workspace: state.good.workspace, ...toSend(upload) });
  const { tree, choices, points = null, days, error } = (await messages.next()).value;
  keeping = keep(messages, upload.file, choices?.sheet);
  if (order !== reading) return;
  if (error) return refuse(error);
  memory.set("data", { file: upload.file, choices });
  setSlot("table", { tree, status: "" });
  state.points = points;
  if (days && fitsHorizon) state.draft.scenario.days = fittedDays = days;
  await settle();
}

/** @param {Blob} blob */
export async function loadData(blob, choices = {}) {
  if (blob.size > MOST_BYTES) return refuse("The file is larger than 20 MB. Keep only what you need.");
  if (!blob.size) return refuse("The file is empty.");
  forgetJob("fit");
  await read({ file: await base64Of(blob), choices }, true);
}

/**
 * @param {string} key
 * @param {string} value
 */
export function choose(key, value) {
  const { file, choices } = memory.get("data");
  read({ file, choices: key === "sheet" ? { sheet: value } : { ...choices, [key]: value } }, key !== "observe");
}

/**
 * After a reload, or for another model, which may not have the quantity that the data measured.
 * @param {boolean} isNewModel
 */
export function rereadData(isNewModel) {
  const upload = memory.get("data");
  if (!upload) return;
  const { observe, ...others } = upload.choices;
  read({ file: upload.file, choices: isNewModel && !observe.includes("-") ? others : upload.choices }, false);
}

export async function loadExample() {
  memory.set("data", null);
  state.draft.scenario = { model: "sir" };
  Object.assign(state.draft.display, { options: {}, lesson: null });
  const [response] = await Promise.all([
    fetch(new URL("assets/example-outbreak.csv", BASE)),
    settle({ isSwitch: true }),
  ]);
  await loadData(await response.blob());
}

export function forgetData() {
  reading += 1;
  lastRead = null;
  memory.set("data", null);
  state.points = null;
  if (state.draft.scenario.days === fittedDays) delete state.draft.scenario.days;
  setSlot("table", null);
  forgetJob("fit");
  settle();
}

export function fitData() {
  if (state.points) runJob("fit", toSend(memory.get("data")));
  else refuseJob("fit", "Bring some data first.");
}
