"""The baseline for a drag: the same page and frames, but drawn by `set_props` and a Patch on ordinary graphs."""

import os

from dash import Dash, Input, dcc, html

from callbacks.routes import add_routes

_DRAW = """
function (value) {
  const live = (window.live ??= { busy: false });
  live.value = value;
  const figuresIn = (node) =>
    Array.isArray(node) ? (node[0] === "plot" ? [node[1]] : node.slice(2).flatMap(figuresIn)) : [];
  async function step() {
    live.busy = true;
    const asked = live.value;
    const body = JSON.stringify({ scenario: { set: { alpha: 10 ** asked } } });
    const { regions } = await (await fetch("/page/drag", { method: "POST", body })).json();
    for (const { name, figure: { data, layout, times } } of Object.values(regions).flatMap(figuresIn)) {
      const traces = data.map((trace) => ({ x: times, ...trace }));
      const patch = new dash_clientside.Patch().assign(["data"], traces).build();
      const figure = live[name] ? patch : { data: traces, layout };
      live[name] = true;
      dash_clientside.set_props(name, { figure });
    }
    live.busy = false;
    if (asked !== live.value) step();
  }
  if (!live.busy) step();
}
"""

app = Dash(__name__, include_assets_files=False, update_title=None)
_graphs = [
    dcc.Graph(id=name, style={"width": 340, "height": 440}) for name in ("infected", "compartments", "eigenvalues")
]
_slider = dcc.Slider(-3, 0, 0.006, value=-1.7, marks=None, id="alpha", updatemode="drag")
app.layout = html.Div([html.Div(_slider, style={"width": 400}), html.Div(_graphs, style={"display": "flex"})])
app.clientside_callback(_DRAW, Input("alpha", "value"))
add_routes(app.server)

if __name__ == "__main__":
    app.run("127.0.0.1", os.environ["PORT"])
