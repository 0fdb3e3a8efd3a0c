"""The states and derived quantities that make sense only within bounds: shares, and counts."""

from dataclasses import dataclass

import numpy as np

from models import units
from models.analysis.simulate import Course, observe
from models.model import Model
from models.scenario import Scenario
from models.symbolic.graph import ONE, Graph, Node

SLACK = 1e-3
"""Of a curve's own size: more than either solver's error."""


@dataclass(frozen=True)
class Bound:
    """A quantity that cannot be negative."""

    observable: int
    is_share: bool
    """Whether it cannot pass 1 either."""
    size: float
    """What it is a part of, so that a remainder of 0 may be off by rounding."""


def find_bounds(scenario: Scenario) -> list[Bound]:
    """States come first. They are listed only as shares, since the solvers refuse a negative state."""
    model = scenario.model
    equations, graph = model.equations, model.equations.graph
    factors = _factors(graph, [each.rate for each in equations.transfers if each.infection])
    remainders = [_remainder(graph, factor) for factor in factors]
    # The x and y of a factor 1 − x − y are shares, whatever their unit.
    implied = {state for whole, parts in remainders if whole == ONE for state in parts}
    is_share = [units.is_share(model.quantity(name).unit) for name in model.observables]
    bounds = [Bound(state, True, 1) for state in range(equations.size) if is_share[state] or state in implied]
    of_states = {model.quantity(name).unit for name in model.states} - {""}
    with np.errstate(all="ignore"):
        wholes = np.nan_to_num(equations.observe.at(np.zeros(equations.size), scenario.parameters))
    for place, node in enumerate(equations.derived, equations.size):
        whole, parts = _remainder(graph, node)
        is_remainder = bool(parts) and not graph.changes_in_time[whole]
        is_count = is_remainder and (whole == ONE or model.quantity(model.observables[place]).unit in of_states)
        if graph.leaves([node], "x") and (is_share[place] or is_count or node in factors):
            bounds.append(Bound(place, is_share[place], abs(float(wholes[place])) if is_remainder else 0))
    return bounds


def _factors(graph: Graph, rates: list[Node]) -> set[Node]:
    """All that the rates are products and quotients of."""
    found, waiting = set(rates), list(rates)
    while waiting:
        node = waiting.pop()
        if graph.nodes[node][0] in ("*", "/"):
            waiting += set(graph.operands(node)) - found
            found |= set(graph.operands(node))
    return found


def _remainder(graph: Graph, node: Node) -> tuple[Node, set[int]]:
    """For N − x − y or N − (x + y), N and the states taken from it. Otherwise the node itself, and none."""
    parts: set[int] = set()
    while graph.nodes[node][0] == "-":
        whole, taken = graph.operands(node)
        if any(graph.nodes[each][0] not in ("+", "x") for each in graph.needed([taken])):
            break
        node, parts = whole, parts | graph.leaves([taken], "x")
    return node, parts


def first_breach(scenario: Scenario, course: Course) -> tuple[int, float] | None:
    """The first observable that leaves its bounds, and the furthest that it gets."""
    bounds = find_bounds(scenario)
    curves = list(observe(scenario, course.solution).values()) if bounds else []
    for bound in bounds:
        curve = curves[bound.observable]
        finite = curve[np.isfinite(curve)]
        low, high = float(finite.min(initial=0)), float(finite.max(initial=0))
        if bound.is_share and high > 1 + SLACK:
            return bound.observable, high
        if low < -SLACK * max(high, bound.size):
            return bound.observable, low
    return None


def reads_parameters(model: Model, bounds: list[Bound]) -> bool:
    size = len(model.states)
    nodes = [model.equations.derived[each.observable - size] for each in bounds if each.observable >= size]
    return bool(model.equations.graph.leaves(nodes, "p"))
