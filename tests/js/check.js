// Runs the page's check of its own curves for tests/models/test_browser_solver.py, on answers from standard input.

import { json } from "node:stream/consumers";

import { checkAgainst } from "../../assets/js/stepping.js";

const answers = /** @type {{ page: any, figures: any[] }[]} */ (await json(process.stdin));
const agreements = answers.map(({ page, figures }, index) => {
  // Each is a model of its own, so that one failure does not hide the rest.
  page.workspace.scenario.model = String(index);
  return checkAgainst(page, figures);
});
console.log(JSON.stringify(agreements));
