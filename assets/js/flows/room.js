// The room that the page gives the diagram, and a drawing to fit it.

import { drawCells, layOut } from "./layout.js";

/** @import { Drawing, Network, Room } from "./layout.js" */

/** The boxes keep their cells until a side of the room has changed by this share, so they do not jump about. */
const SLACK = 0.2;
const [FACE_SIZE, SYMBOL_SIZE] = [12, 1.12];

/** @type {{ key: string, room: Room, cells: Drawing["cells"] } | null} */
let chosen = null;

/**
 * The faces are those of 8-flows.css. A subscript counts at full size, which errs on the safe side.
 * @param {HTMLElement} host
 * @returns {Room["measure"]}
 */
export function measurer(host) {
  const pen = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  const sample = host.appendChild(Object.assign(document.createElement("i"), { className: "symbol" }));
  const [sans, serif] = [host, sample].map((element) => getComputedStyle(element).fontFamily);
  sample.remove();
  const fonts = {
    name: `600 ${FACE_SIZE}px ${sans}`,
    words: `${FACE_SIZE}px ${sans}`,
    symbol: `italic 600 ${SYMBOL_SIZE * FACE_SIZE}px ${serif}`,
  };
  const widths = new Map();
  return (text, face) => {
    if (!widths.has(face + text)) {
      pen.font = fonts[face];
      widths.set(face + text, pen.measureText(face === "symbol" ? text.replaceAll("_", "") : text).width / FACE_SIZE);
    }
    return widths.get(face + text);
  };
}

/**
 * @param {Network} network
 * @param {Room} room
 */
export function drawingFor(network, room) {
  const key = JSON.stringify(network);
  if (chosen?.key === key) {
    const changes = [room.width / chosen.room.width, room.height / chosen.room.height, room.rem / chosen.room.rem];
    const drawing = changes.every((change) => Math.abs(change - 1) < SLACK) && drawCells(network, chosen.cells, room);
    if (drawing && drawing.grid.flaws < Infinity) return drawing;
  }
  const drawing = layOut(network, room);
  chosen = { key, room, cells: drawing.cells };
  return drawing;
}
