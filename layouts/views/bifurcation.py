"""The bifurcation diagram and what it says."""

import math
from collections.abc import Iterator

import numpy as np

from layouts import naming
from layouts.markup import Tree, el, note, rich
from layouts.plotting import (
    ACCENT,
    INK,
    Panel,
    Spec,
    axis,
    band,
    chart,
    figure,
    fitted,
    key_entry,
    line,
    markers,
    shade,
)
from models.analysis.bifurcation import trace_diagram
from models.analysis.cycles import Envelope, envelope, oscillating
from models.analysis.diagram import Diagram, Point, axis_of
from models.analysis.number import r0_over
from models.arrays import Array
from models.errors import InputError
from models.numbers import rounded
from models.scenario import Scenario

_LOOKS = {
    "transcritical": ("Transcritical", "square"),
    "fold": ("Fold", "diamond"),
    "hopf": ("Hopf", "circle"),
    "period-doubling": ("Period doubling", "triangle-up"),
    "torus": ("Torus", "circle"),
}
_MEANINGS = {
    "fold": "two branches meet and vanish",
    "period-doubling": "waves that take two periods begin or end",
    "torus": "waves with a rhythm of their own begin or end",
    "hopf": "lasting waves begin or end",
    "transcritical": "two branches cross and trade stability",
}


def diagram_trees(
    scenario: Scenario, name: str, ends: tuple[str, str], shown: str, is_over_r0: bool
) -> Iterator[tuple[Tree, bool]]:
    diagram = trace_diagram(scenario, axis_of(scenario, name, *ends))
    drawing = _Drawing(scenario, diagram, shown, is_over_r0)
    waves = oscillating(diagram)
    yield drawing.tree([]), bool(waves)
    if waves:
        yield drawing.tree([envelope(scenario, diagram.axis, branch, shown) for branch in waves]), False


def _have_room(diagram: Diagram) -> Iterator[bool]:
    """Whether each point's name clears the one before. The list below the diagram names them all."""
    last = -math.inf
    for place in diagram.axis.share(np.array([point.value for point in diagram.points])).tolist():
        yield place - last > 0.12
        last = place if place - last > 0.12 else last


class _Drawing:
    def __init__(self, scenario: Scenario, diagram: Diagram, shown: str, is_over_r0: bool) -> None:
        self.scenario, self.model, self.diagram, self.shown = scenario, scenario.model, diagram, shown
        self.name, self.is_over_r0 = diagram.axis.name, is_over_r0

    def across(self, values: Array) -> Array:
        return r0_over(self.scenario, self.scenario.varied({self.name: values})) if self.is_over_r0 else values

    def up(self, values: Array, states: Array) -> Array:
        observed = self.model.equations.observe(states, self.scenario.varied({self.name: values}))
        return observed[:, self.model.observables.index(self.shown)]

    def tree(self, envelopes: list[Envelope]) -> Tree:
        diagram, traces = self.diagram, []
        for each in envelopes:
            known = np.isfinite(each.lowest)
            along = self.across(each.values[known])
            traces.append(
                band(along, each.lowest[known], each.highest[known], "var(--waves)", "lowest to highest of the waves")
            )
        traces += self._ranges()
        for branch in diagram.branches:
            colour = "var(--infected)" if branch.is_endemic else "var(--susceptible)"
            label = f"{'endemic' if branch.is_endemic else 'no cases'}, {'stable' if branch.is_stable else 'unstable'}"
            look = (3, "solid") if branch.is_stable else (1.8, "dash")
            traces.append(line(self.across(branch.values), self.up(branch.values, branch.states), colour, label, *look))
        y = fitted(naming.with_unit(self.model, self.shown), [trace["y"] for trace in traces])
        traces += [
            self._mark(point, is_clear) for point, is_clear in zip(diagram.points, _have_room(diagram), strict=True)
        ]
        x, meta = self._x_axis()
        # The page puts it in its place.
        traces.append(line([None, None], y["range"], ACCENT, "the slider", 1.5, hoverinfo="skip", uid="here"))
        shades = [
            shade(low, high, "var(--bistable)")
            for low, high in (self.across(np.array(ends)) for ends in diagram.bistable())
        ]
        traces += [key_entry("bistable", "var(--bistable)")] if shades else []
        spec = figure(Panel(traces, x, y, shades=shades), **meta)
        return el("div", chart("bifurcation", "Bifurcation diagram", spec), *self._words(envelopes))

    def _ranges(self) -> list[Spec]:
        """Only a state has one: the ends of a derived quantity do not follow from those of the states."""
        if self.shown not in self.model.states:
            return []
        state, label = self.model.states.index(self.shown), "lowest to highest of the cycle"
        return [
            band(self.across(each.values), each.lowest[:, state], each.highest[:, state], "var(--waves)", label)
            for each in self.diagram.branches
            if each.lowest is not None and each.highest is not None and (each.highest > each.lowest)[:, state].any()
        ]

    def _x_axis(self) -> tuple[Spec, Spec]:
        span = self.diagram.axis
        if not self.is_over_r0:
            title = naming.with_unit(self.model, self.name)
            return axis(title, span.low, span.high, span.is_log), {"sliders": [self.name]}
        values = span.spaced(300)
        r0 = self.across(values)
        known = np.isfinite(r0)
        if not known.any() or np.ptp(r0[known]) <= 1e-9 * r0[known].max():
            raise InputError(
                f"{self.model.titled(self.name)} does not move R_0. Draw the diagram against the parameter."
            )
        low, high = float(r0[known].min()), float(r0[known].max())
        meta = {"sliders": [self.name], "r0": [r0[known].tolist(), values[known].tolist()]}
        return axis(f"R_0, as {self.model.symbol(self.name)} varies", low, high, 0 < low < high / 30), meta

    def _mark(self, point: Point, is_named: bool) -> Spec:
        values, (label, symbol) = np.array([point.value]), _LOOKS[point.kind]
        position = self.across(values), self.up(values, point.state[None])
        name: Spec = {"mode": "markers+text", "text": label, "textposition": "top right"} if is_named else {}
        return markers(*position, INK, "", symbol, 9) | name

    def _words(self, envelopes: list[Envelope]) -> list[Tree]:
        diagram, symbol = self.diagram, self.model.symbol(self.name)
        items = []
        for point in diagram.points:
            words = f" at {symbol} = {rounded(point.value, 6)}: {_MEANINGS[point.kind]}."
            if point.direction and point.direction.a is not None and point.direction.b is not None:
                a, b = rounded(point.direction.a), rounded(point.direction.b)
                words += f" It is {point.direction.word}, by Castillo-Chavez and Song’s a = {a} and b = {b}."
            elif point.direction:
                words = f" at {symbol} = {rounded(point.value, 6)}: stability changes, but no endemic branch leaves."
            items.append(el("li", el("b", _LOOKS[point.kind][0]), rich(words)))
        for low, high in diagram.bistable():
            words = f" from {symbol} = {rounded(low)} to {rounded(high)}: the start decides the end."
            items.append(el("li", el("b", "Bistable"), rich(words)))
        missing = [f"A branch could not be followed past {symbol} = {rounded(value)}." for value in diagram.lost_at[:3]]
        if unsettled := [
            v for each in envelopes for v, low in zip(each.values, each.lowest, strict=True) if math.isnan(low)
        ]:
            missing.append(f"No steady waves were found at {symbol} = {', '.join(map(rounded, unsettled[:5]))}.")
        nothing = "Stability does not change in this range." if diagram.branches else "No equilibrium was found."
        found = el("ul.findings", *items) if items else el("p", nothing)
        scope = diagram.note
        if diagram.period and self.shown not in self.model.states:
            scope += f" {self.model.symbol(self.shown)} is taken at each cycle’s mean state, and at t = 0."
        return [
            found,
            scope and note(scope),
            missing and rich(" ".join(missing), "p.warning"),
            note("Click the diagram to move the slider there."),
        ]
