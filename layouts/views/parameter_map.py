"""R0 or the endemic level over two parameters, with the threshold and the regions of each outcome."""

from collections.abc import Iterator

import numpy as np

from layouts import naming
from layouts.markup import Tree, el, note
from layouts.plotting import ACCENT, INK, Panel, Spec, axis, chart, figure, markers, text
from models.analysis.diagram import Axis
from models.analysis.forced.forcing import forced_rates
from models.analysis.maps import Outcomes, outcome_map, r0_map
from models.analysis.scope import left_out
from models.arrays import Array
from models.numbers import rounded
from models.scenario import Scenario

_R0_TICKS = (0.25, 0.5, 1, 2, 4)
_OF_CYCLES = (
    "The rates repeat, so R_0 is the periodic threshold, and levels are means over the cycle of one period. "
    "“Oscillating” marks where that cycle gives way to longer waves. Other waves may exist beside a stable cycle. "
    "Nothing is shown where a rate of infection turns negative."
)


def map_trees(scenario: Scenario, x: Axis, y: Axis, shows_r0: bool) -> Iterator[tuple[Tree, bool]]:
    r0_count, outcome_count = _counts(scenario)
    r0 = r0_map(scenario, x, y, r0_count)
    has_threshold = (r0 < 1).any() and (r0 > 1).any()
    threshold = [_outline(x, y, r0, 1, INK, "R_0 = 1")] if has_threshold else []
    if shows_r0:
        yield _tree(scenario, x, y, [*_r0_layers(x, y, r0), *threshold], None), True
    outcomes = outcome_map(scenario, x, y, outcome_count)
    layers = _r0_layers(x, y, r0) if shows_r0 else [_level_layer(x, y, outcomes.level)]
    for region, name, colour in (
        (outcomes.is_bistable, "bistable", "var(--bistable-strong)"),
        (outcomes.oscillates, "oscillating", "var(--waves-strong)"),
    ):
        if region.any():
            # Plotly shades where a constraint fails.
            fill = {"contours": {"type": "constraint", "operation": "<", "value": 0.5}, "fillcolor": colour}
            layers.append(_outline(x, y, region * 1.0, 0.5, colour, name) | fill)
    yield _tree(scenario, x, y, [*layers, *threshold], outcomes), False


def _counts(scenario: Scenario) -> tuple[int, int]:
    """Points along each axis, for R0 and for the outcomes. A cycle costs hundreds of times what an equilibrium does."""
    if forced_rates(scenario):
        return (32, 16) if len(scenario.start) <= 6 else (16, 8)
    return (100, 60) if len(scenario.start) <= 12 else (30, 16)


def _grid(kind: str, x: Axis, y: Axis, z: Array) -> Spec:
    return {"type": kind, "x": x.spaced(len(z)), "y": y.spaced(len(z)), "z": z, "hoverinfo": "skip"}


def _outline(x: Axis, y: Axis, z: Array, level: float, colour: str, name: str) -> Spec:
    contours = {"start": level, "end": level, "size": 1, "coloring": "none"}
    look = {"line": {"color": colour, "width": 2, "dash": "solid"}, "meta": name, "showscale": False}
    return _grid("contour", x, y, z) | {"contours": contours, "autocontour": False} | look


def _colours(title: str, *stops: str, **bar: object) -> Spec:
    placed = {"x": 1, "xanchor": "right", "xpad": 6, "thickness": 10, "len": 0.8, "y": 0.57, "outlinewidth": 0}
    scale = [[index / (len(stops) - 1), colour] for index, colour in enumerate(stops)]
    return {"colorscale": scale, "colorbar": placed | {"title": {"text": text(title)}} | bar}


def _r0_layers(x: Axis, y: Axis, r0: Array) -> list[Spec]:
    ticks = {"tickvals": [value / (1 + value) for value in _R0_TICKS], "ticktext": list(map(rounded, _R0_TICKS))}
    colours = _colours("R_0", "var(--map-low)", "var(--map-middle)", "var(--map-high)", **ticks)
    hover = {"customdata": r0, "hoverinfo": "all", "hovertemplate": "R<sub>0</sub> = %{customdata:.3~g}<extra></extra>"}
    return [_grid("heatmap", x, y, r0 / (1 + r0)) | {"zmin": 0.15, "zmax": 0.85} | colours | hover]


def _level_layer(x: Axis, y: Axis, level: Array) -> Spec:
    colours = _colours("Infected", "var(--map-middle)", "var(--map-high)")
    hover = {"hoverinfo": "all", "hovertemplate": "%{z:.3~g} infected<extra></extra>"}
    return _grid("heatmap", x, y, level) | colours | hover | {"zmin": 0, "zmax": np.nan_to_num(level).max() or 1}


def _tree(scenario: Scenario, x: Axis, y: Axis, layers: list[Spec], outcomes: Outcomes | None) -> Tree:
    # The page puts it in its place.
    here = markers([None], [None], ACCENT, "the sliders", size=12, uid="here")
    axes = (axis(naming.with_unit(scenario.model, a.name), a.low, a.high, a.is_log, showgrid=False) for a in (x, y))
    spec = figure(Panel([*layers, here], next(axes), next(axes), inset=(60, 44, 74, 12)), sliders=[x.name, y.name])
    share = float(np.isnan(outcomes.level).mean()) if outcomes else 0
    unresolved = f" At {rounded(100 * share, 2)}% of the points no stable state or waves were found." if share else ""
    words = "Click the map to move both sliders there." if outcomes else "Looking for bistable and oscillating regions…"
    scope = f"{_OF_CYCLES if forced_rates(scenario) else ''} {left_out(scenario)}".strip()
    return el("div", chart("map", "Two-parameter map", spec), note(words + unresolved), scope and note(scope))
