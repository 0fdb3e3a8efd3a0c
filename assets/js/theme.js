// Turns a figure from the server into one for Plotly, at a size and in a theme.

import { panelsOf } from "./panels.js";
import { ticksOf } from "./ticks.js";

/** @import { Axis, Figure, Theme } from "./types.js" */

export const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif';

/**
 * The colours and sizes that hold inside an element.
 * @param {Element} element
 * @returns {Theme}
 */
export function themeOf(element) {
  const style = getComputedStyle(element);
  const known = new Map();
  const colour = (/** @type {string} */ text) => {
    if (!known.has(text)) known.set(text, text.startsWith("var(") ? style.getPropertyValue(text.slice(4, -1)) : text);
    return known.get(text);
  };
  return {
    colour,
    zoom: Number(colour("var(--zoom)")),
    weight: Number(colour("var(--weight)")),
  };
}

/** @param {string} text */
export const plotlyText = (text) =>
  text.replace(/[&<>]/g, (letter) => `&#${letter.charCodeAt(0)};`).replace(/(\p{L})_([\p{L}\d]+)/gu, "$1<sub>$2</sub>");

/**
 * A title too long for its panel gives up its unit, and then its last words.
 * @param {string} title
 * @param {number} letters
 */
function shortened(title, letters) {
  const fits = (/** @type {string} */ text) => text.replace(/<.*?>/g, "").length <= letters;
  const words = title.replace(/ \(.*\)$/, "").split(" ");
  if (fits(title) || fits(words.join(" ")) || words.length === 1) return fits(title) ? title : words.join(" ");
  do words.pop();
  while (words.length > 1 && !fits(`${words.join(" ")}…`));
  return `${words.join(" ").replace(/,$/, "")}…`;
}

/**
 * Fewer labels on a narrow axis, instead of slanted or overlapping ones.
 * @param {Axis} axis
 * @param {number} width
 */
function fitTicks(axis, width) {
  axis.tickangle = 0;
  if (axis.nticks) axis.nticks = Math.max(2, Math.min(axis.nticks, Math.floor(width / 34)));
  if (axis.ticktext && width / (axis.range[1] - axis.range[0]) < 17) {
    const { tickvals, ticktext } = ticksOf(axis);
    axis.ticktext = ticktext.map((label, index) => (Math.round(tickvals[index]) % 4 ? "" : label));
  }
}

/**
 * @param {Figure} figure
 * @param {number} width
 * @param {number} height
 * @param {Theme} theme
 * @returns {Figure}
 */
export function themed(figure, width, height, theme) {
  const { colour, zoom, weight } = theme;
  const panels = panelsOf(figure, width, height, theme);
  const resolve = (/** @type {string} */ _, /** @type {unknown} */ value) =>
    typeof value === "string" && /^var\(--[\w-]+\)$/.test(value) ? colour(value) : value;
  const { data, layout } = JSON.parse(JSON.stringify(figure), resolve);
  const [ink, muted, rule, grid, card] = ["ink", "muted", "rule", "grid", "card"].map((name) =>
    colour(`var(--${name})`),
  );
  const named = new Set([""]);
  for (const trace of data) {
    const name = trace.meta ?? "";
    Object.assign(trace, { x: trace.x ?? { ...figure.times }, name: plotlyText(name), showlegend: !named.has(name) });
    named.add(name);
    if (trace.room) {
      const letters = (trace.room * panels[trace.xaxis].width) / (5.7 * zoom);
      trace.text = trace.text.map((/** @type {string} */ label) => shortened(label, letters));
    }
    if (trace.line?.width) trace.line.width *= weight;
    // Plotly's own thinning leaves corners, which show when it takes over from the canvas.
    if (trace.follows && trace.line) trace.line.simplify = false;
    if (trace.marker?.size) trace.marker.size *= zoom;
    if (trace.text) trace.textfont = { color: ink, ...trace.textfont, size: (trace.textfont?.size ?? 12) * zoom };
  }
  for (const label of layout.annotations) {
    label.xshift *= zoom;
    const room = panels[label.xref.split(" ")[0]].width - label.xshift + 12;
    label.text = shortened(label.text, room / (6 * zoom));
  }
  const share = (/** @type {number} */ value) => Math.min(1, Math.max(0, value));
  for (const panel of Object.values(panels)) {
    const domains = {
      x: [panel.left / width, (panel.left + panel.width) / width],
      y: [1 - (panel.top + panel.height) / height, 1 - panel.top / height],
    };
    for (const letter of /** @type {const} */ (["x", "y"])) {
      const axis = layout[`${letter}axis${panel.suffix}`];
      const usual = { type: "linear", zeroline: false, zerolinecolor: muted, gridcolor: grid, linecolor: rule };
      Object.assign(axis, { ...usual, ...axis, domain: domains[letter].map(share), fixedrange: true, showline: true });
      if (panel.isTight) delete axis.title;
      if (letter === "y" && axis.nticks) axis.nticks = Math.max(1.5, Math.min(axis.nticks, panel.height / (15 * zoom)));
      if (letter === "x") fitTicks(axis, panel.width / zoom);
      else if (axis.dtick) axis.dtick = Math.ceil(((axis.range[1] - axis.range[0]) * 26 * zoom) / panel.height);
      if (layout.meta.live) Object.assign(axis, ticksOf(axis), { tickmode: "array" });
      if (axis.nticks) axis.nticks = Math.ceil(axis.nticks);
      if (panel.isBare && letter === "x" && axis.ticktext) axis.ticktext = axis.ticktext.map(() => "");
      axis.tickfont = { size: 11 * zoom };
      if (axis.title) axis.title = { ...axis.title, standoff: 6 * zoom, font: { size: 12 * zoom } };
    }
  }
  Object.assign(layout, {
    width,
    height,
    margin: { l: 0, r: 0, t: 0, b: 0, autoexpand: false },
    font: { family: FONT, size: 12 * zoom, color: muted },
    paper_bgcolor: card,
    plot_bgcolor: card,
    hoverlabel: { bgcolor: card, bordercolor: rule, font: { color: ink } },
    showlegend: false,
    dragmode: false,
  });
  return { data, layout };
}
