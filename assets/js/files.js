// Opening and saving files.

import { closeDialog, field } from "./dom.js";
import { canMakeImages, chartsOnPage, imageOf } from "./images.js";
import { ask } from "./network.js";
import { report } from "./notice.js";
import { settle } from "./release.js";
import { memory, state } from "./state.js";

const NO_IMAGES = { error: "The part of the page that makes pictures did not download. Try again in a moment." };

export const currentLink = () => location.origin + location.pathname + state.good.link;

/** Each model keeps its own unapplied edits. */
export const editorKey = () => `source.${state.good.workspace.scenario.model ?? ""}`;

/**
 * @param {Blob} blob
 * @returns {Promise<string>}
 */
export function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onerror: reject });
    reader.onload = () => resolve(String(reader.result).slice(String(reader.result).lastIndexOf(",") + 1));
    reader.readAsDataURL(blob);
  });
}

/**
 * @param {string} name
 * @param {string} href
 */
function save(name, href) {
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

/**
 * @param {string} name
 * @param {string} text
 */
function saveText(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  save(name, href);
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {[name: string, format: string]} chart */
export async function saveChart([name, format]) {
  if (!(await canMakeImages())) return report(NO_IMAGES);
  save(`${name}.${format}`, await imageOf(name, format));
}

/** @param {string} kind */
export async function saveExport(kind) {
  if (kind === "model" && memory.get(editorKey()) !== null) return saveText("model.toml", memory.get(editorKey()));
  if (kind === "report" && !(await canMakeImages())) return report(NO_IMAGES);
  /** @type {Record<string, string>} */
  const charts = {};
  for (const [name, title] of kind === "report" ? chartsOnPage() : []) charts[title] = await imageOf(name, "svg");
  const { name, text, error } = await ask("export", {
    kind,
    workspace: state.good.workspace,
    link: currentLink(),
    charts,
  });
  if (error) report({ error, field: ":export" });
  else saveText(name, text);
}

/** Use the editor's text as the model. If it has a mistake, the text and the last working model both stay. */
export async function applySource() {
  const source = memory.get(editorKey()) ?? field("[data-keep]").value;
  // Enough for the server to say that it is too long, but not so much that it refuses the request.
  state.draft.scenario = { source: source.slice(0, 250000) };
  Object.assign(state.draft.display, { options: {}, lesson: null });
  const key = editorKey();
  if (await settle({ isSwitch: true })) for (const each of [key, editorKey()]) memory.set(each, null);
}

/** @param {File} file */
export async function openFile(file) {
  if (file.size > 1e6) return report({ error: "This file is too large to be a model or a scenario.", field: ":file" });
  const { workspace, source, error } = await ask("open", { file: await base64Of(file) });
  if (error) return report({ error, field: ":file" });
  closeDialog();
  if (workspace) {
    state.draft = workspace;
    return settle({ isSwitch: true });
  }
  const [key, unapplied] = [editorKey(), memory.get(editorKey())];
  memory.set(key, source);
  const editor = field("[data-keep]");
  if (editor) editor.value = source;
  state.draft.display.view = "model";
  await settle();
  await applySource();
  // Edits to the model that was open wait there for the user's return.
  if (key !== editorKey()) memory.set(key, unapplied);
}
