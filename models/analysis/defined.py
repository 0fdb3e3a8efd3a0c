"""Whether every rate has a value at the start."""

import numpy as np

from models.errors import SolverError
from models.model import Model
from models.scenario import Scenario
from models.symbolic.graph import Graph, Node

_MOST_NAMED = 6


def check_defined(scenario: Scenario) -> None:
    """Name the flow that has no value at the start, and the zero that is why."""
    model = scenario.model
    rates = model.equations.rates.at(scenario.start, scenario.parameters)
    for index in np.flatnonzero(~np.isfinite(rates)):
        flow = f"the rate of flow {index + 1}, {model.file.flows[index].rate[:80]},"
        graph, rate = model.equations.graph, model.equations.rate_nodes[index]
        nodes = graph.needed([rate])
        found = model.equations.kernel(nodes).at(scenario.start, scenario.parameters)
        values = dict(zip(nodes, found.tolist(), strict=True))
        fault = _first_fault(graph, rate, values)
        kind = graph.nodes[fault][0]
        suspect = graph.operands(fault)[kind in ("/", "mod")]
        if kind not in ("/", "mod", "pow", "log", "log10") or values[suspect] != 0:
            raise SolverError(f"At these values {flow} is undefined or too large.")
        name, field = _blame(scenario, _zero_factor(model, suspect, values))
        cause = f"With {name} at 0," if name else "At these values"
        raise SolverError(f"{cause} {flow} {'is undefined' if kind.startswith('log') else 'divides by zero'}.", field)


def _first_fault(graph: Graph, node: Node, values: dict[Node, float]) -> Node:
    """The operation that has no value although its operands have."""
    while undefined := [operand for operand in graph.operands(node) if not np.isfinite(values[operand])]:
        node = undefined[0]
    return node


def _zero_factor(model: Model, node: Node, values: dict[Node, float]) -> Node:
    """The part of a product that makes it zero, or the first thing on the way there that has a name."""
    graph = model.equations.graph
    while node not in model.equations.derived and graph.nodes[node][0] in ("*", "/", "pow", "sqrt"):
        if not (zeros := [operand for operand in graph.operands(node) if values[operand] == 0]):
            break
        node = zeros[0]
    return node


def _blame(scenario: Scenario, zero: Node) -> tuple[str, str | None]:
    """What to call a zero, and the control that can change it."""
    model, graph = scenario.model, scenario.model.equations.graph
    used = [model.parameters[index] for index in sorted(graph.leaves([zero], "p"))]
    used += [model.states[index] for index in sorted(graph.leaves([zero], "x"))]
    zeros = [name for name in used if scenario.values[name] == 0]
    field = zeros[0] if zeros else None
    if zero in model.equations.derived and graph.operands(zero):
        return model.titled(list(model.file.derived)[model.equations.derived.index(zero)]), field
    if len(zeros) == 1:
        return model.titled(zeros[0]), field
    is_sum = {graph.nodes[node][0] for node in graph.needed([zero])} <= {"+", "x", "p"}
    shown = [*map(model.symbol, zeros[:_MOST_NAMED]), *["…"] * (len(zeros) > _MOST_NAMED)]
    return (" + " if is_sum else " and ").join(shown), field
