// Words a drag for tests/layouts/test_words_in_browser.py: the server's answers on standard input, text on output.

import { json } from "node:stream/consumers";

import { caution, reading } from "../../assets/js/readout.js";
import { ownCurves } from "../../assets/js/stepping.js";
import { words } from "./support.js";

/** @param {any} job */
function say({ outlook, stepping, setting, curves: servers }) {
  /** @type {any} */
  const page = { stepping, workspace: { display: {} } };
  const curves = servers ?? ownCurves(page, setting, outlook.hasR);
  if (!curves) return null;
  const [, { class: classes }, , [, , ...sentences]] = reading(outlook, curves, stepping);
  return [classes, sentences.map(words).join(" "), words(caution(curves, outlook, stepping))];
}

console.log(JSON.stringify(/** @type {unknown[]} */ (await json(process.stdin)).map(say)));
