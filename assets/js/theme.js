// Turns a figure from the server into one for Plotly, at a size and in a theme.

const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif';

/** The colours and sizes that hold inside an element. */
export function themeOf(element) {
  const style = getComputedStyle(element);
  const known = new Map();
  const colour = (text) => {
    if (!known.has(text)) known.set(text, text.startsWith("var(") ? style.getPropertyValue(text.slice(4, -1)) : text);
    return known.get(text);
  };
  return { colour, zoom: Number(colour("var(--zoom)")), weight: Number(colour("var(--weight)")) };
}

/** Each panel's axes and its box in pixels, by the name of its x axis. */
export function panelsOf({ layout }, width, height, zoom) {
  const entries = layout.meta.insets.map((inset, index) => {
    const suffix = index ? index + 1 : "";
    const [x, y] = [layout[`xaxis${suffix}`], layout[`yaxis${suffix}`]];
    const [left, bottom, right, top] = inset.map((pixels) => pixels * zoom);
    const box = { left: x.domain[0] * width + left, top: (1 - y.domain[1]) * height + top };
    box.width = Math.max(4, x.domain[1] * width - right - box.left);
    box.height = Math.max(4, (1 - y.domain[0]) * height - bottom - box.top);
    return [`x${suffix}`, { suffix, x, y, ...box }];
  });
  return Object.fromEntries(entries);
}

export const plotlyText = (text) =>
  text.replace(/[&<>]/g, (letter) => `&#${letter.charCodeAt(0)};`).replace(/(?<=\p{L})_([\p{L}\d]+)/gu, "<sub>$1</sub>");

export function themed(figure, width, height, { colour, zoom, weight }) {
  const resolve = (key, value) => (typeof value === "string" && /^var\(--[\w-]+\)$/.test(value) ? colour(value) : value);
  const { data, layout } = JSON.parse(JSON.stringify(figure), resolve);
  const [ink, muted, rule, grid, card] = ["ink", "muted", "rule", "grid", "card"].map((name) => colour(`var(--${name})`));
  const named = new Set([""]);
  for (const trace of data) {
    const name = trace.meta ?? "";
    Object.assign(trace, { x: trace.x ?? { ...figure.times }, name: plotlyText(name), showlegend: !named.has(name) });
    named.add(name);
    if (trace.hoverinfo !== "skip") trace.hovertemplate ??= "%{x:.4~g}, %{y:.4~g}<extra></extra>";
    if (trace.line?.width) trace.line.width *= weight;
    if (trace.marker?.size) trace.marker.size *= zoom;
    if (trace.text) trace.textfont = { color: ink };
  }
  for (const label of layout.annotations) label.xshift *= zoom;
  const share = (value) => Math.min(1, Math.max(0, value));
  for (const panel of Object.values(panelsOf(figure, width, height, zoom))) {
    const domains = {
      x: [panel.left / width, (panel.left + panel.width) / width],
      y: [1 - (panel.top + panel.height) / height, 1 - panel.top / height],
    };
    for (const letter of "xy") {
      const axis = layout[`${letter}axis${panel.suffix}`];
      const usual = { type: "linear", zeroline: false, zerolinecolor: muted, gridcolor: grid, linecolor: rule };
      Object.assign(axis, { ...usual, ...axis, domain: domains[letter].map(share), fixedrange: true, showline: true });
      axis.tickfont = { size: 11 * zoom };
      if (axis.title) Object.assign(axis.title, { standoff: 6 * zoom, font: { size: 12 * zoom } });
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
