"""The bifurcation diagram and what it says."""

import math
from collections.abc import Iterator

import numpy as np

from layouts import naming
from layouts.markup import Tree, el, note, rich
from layouts.plotting import INK, Spec, band, fitted, key_entry, line, markers, shade
from layouts.views.outbreak import outbreak_tree
from layouts.views.over_parameter import CLICK, Across
from models.analysis.bifurcation import trace_diagram
from models.analysis.cycles import Envelope, envelope, oscillating
from models.analysis.diagram import Diagram, Point, axis_of
from models.analysis.number import r0_over
from models.analysis.outbreak import outbreaks_over, thresholds_on
from models.arrays import Array
from models.numbers import rounded
from models.scenario import Scenario

_LOOKS = {
    "transcritical": ("Transcritical", "square"),
    "fold": ("Fold", "diamond"),
    "hopf": ("Hopf", "circle"),
    "period-doubling": ("Period doubling", "triangle-up"),
    "torus": ("Torus", "circle-open"),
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
    if drawing.is_empty() and (instead := drawing.substitute()):
        yield instead, False
        return
    waves = oscillating(diagram)
    yield drawing.tree([]), bool(waves)
    if waves:
        yield drawing.tree([envelope(scenario, diagram.axis, branch, shown) for branch in waves]), False


class _Drawing:
    def __init__(self, scenario: Scenario, diagram: Diagram, shown: str, is_over_r0: bool) -> None:
        self.scenario, self.model, self.diagram, self.shown = scenario, scenario.model, diagram, shown
        self.name, self.across = diagram.axis.name, Across(scenario, diagram.axis, is_over_r0)

    def up(self, values: Array, states: Array) -> Array:
        observed = self.model.equations.observe(states, self.scenario.varied({self.name: values}))
        return observed[:, self.model.observables.index(self.shown)]

    def is_empty(self) -> bool:
        """Whether infection lasts nowhere, and all that there is to draw is one level line."""
        branches = self.diagram.branches
        heights = np.concatenate([[], *(self.up(each.values, each.states) for each in branches)])
        heights = heights[np.isfinite(heights)]
        return not any(each.is_endemic for each in branches) and np.allclose(heights, heights[:1], rtol=1e-6, atol=0)

    def substitute(self) -> Tree:
        """For an empty diagram: the size of the outbreak, or else R0 itself, if there is either."""
        # Rates that repeat may turn negative in part of the range, where a run would mean nothing.
        if not self.diagram.period and (outbreaks := outbreaks_over(self.scenario, self.diagram.axis, self.shown)):
            return outbreak_tree(self.across, outbreaks, self.shown)
        values = self.diagram.axis.spaced(80)
        r0 = r0_over(self.scenario, self.scenario.varied({self.name: values}))
        if self.across.is_over_r0 or not np.isfinite(r0).any():
            return None
        y, thresholds = fitted("R_0", [r0, [1]]), thresholds_on(self.scenario, self.diagram.axis)
        drawn = self.across.chart("r0", "R_0 along the range", [line(values, r0, INK, "", 3)], y, thresholds)
        why = rich("No endemic state was found in this range, so the chart shows R_0.", "p")
        return el("div", *drawn, why, *self._words([]))

    def tree(self, envelopes: list[Envelope]) -> Tree:
        diagram, traces = self.diagram, []
        for each in envelopes:
            known = np.isfinite(each.lowest)
            along = self.across(each.values[known])
            traces.append(band(along, each.lowest[known], each.highest[known], "var(--waves)", "range of the waves"))
        traces += self._ranges()
        traces += self._branches()
        y = fitted(naming.with_unit(self.model, self.shown), [trace["y"] for trace in traces])
        traces += map(self._mark, diagram.points)
        shades = [
            shade(low, high, "var(--bistable)")
            for low, high in (self.across(np.array(ends)) for ends in diagram.bistable())
        ]
        traces += [key_entry("bistable", "var(--bistable)")] if shades else []
        drawn = self.across.chart("bifurcation", "Bifurcation diagram", traces, y, self._thresholds(), shades)
        return el("div", *drawn, *self._words(envelopes))

    def _branches(self) -> list[Spec]:
        traces = []
        for branch in self.diagram.branches:
            colour = "var(--infected)" if branch.is_endemic else "var(--susceptible)"
            label = f"{'endemic' if branch.is_endemic else 'no cases'}, {'stable' if branch.is_stable else 'unstable'}"
            look = (3, "solid") if branch.is_stable else (1.8, "dash")
            traces.append(line(self.across(branch.values), self.up(branch.values, branch.states), colour, label, *look))
        # The key keeps this order.
        return sorted(traces, key=lambda trace: trace["meta"])

    def _thresholds(self) -> list[float]:
        """The crossings at which R0 is 1. One strain can also cross another."""
        values = np.array([point.value for point in self.diagram.points if point.kind == "transcritical"])
        if not len(values):
            return []
        return list(values[np.abs(r0_over(self.scenario, self.scenario.varied({self.name: values})) - 1) < 1e-3])

    def _ranges(self) -> list[Spec]:
        """Only a state has one: the ends of a derived quantity do not follow from those of the states."""
        if self.shown not in self.model.states:
            return []
        state, label = self.model.states.index(self.shown), "range of the cycle"
        return [
            band(self.across(each.values), each.lowest[:, state], each.highest[:, state], "var(--waves)", label)
            for each in self.diagram.branches
            if each.lowest is not None and each.highest is not None and (each.highest > each.lowest)[:, state].any()
        ]

    def _mark(self, point: Point) -> Spec:
        """The key names it, since words beside it would lie on the branches that meet there."""
        values, (label, symbol) = np.array([point.value]), _LOOKS[point.kind]
        return markers(self.across(values), self.up(values, point.state[None]), INK, label, symbol, 9)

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
            note(CLICK),
        ]
