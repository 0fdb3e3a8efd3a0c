"""Exact rewritings of a graph: derivatives, gains and losses, and rates per infected individual."""

import math
from collections.abc import Collection, Mapping, Sequence

from models.deadline import check_deadline
from models.symbolic.graph import ONE, ZERO, Graph, Node
from models.symbolic.operations import TRUTHS

Linear = dict[int, Node]
"""A coefficient for each state; a missing state has none."""

TINY = 1e-200
_NEVER_NEGATIVE = ("exp", "sqrt", "size", *TRUTHS)


def gradients(graph: Graph, outputs: Sequence[Node], states: Collection[int]) -> list[Linear]:
    return _derivatives(graph, outputs, "x", states)


def time_slopes(graph: Graph, outputs: Sequence[Node]) -> list[Node]:
    """Each output's derivative in t, with the states held."""
    return [row.get(0, ZERO) for row in _derivatives(graph, outputs, "t", [0])]


def _derivatives(graph: Graph, outputs: Sequence[Node], leaf: str, indices: Collection[int]) -> list[Linear]:
    found: dict[Node, Linear] = {}
    for node in graph.needed(outputs):
        check_deadline()
        kind, index = graph.nodes[node][:2]
        gradient = {index: ONE} if kind == leaf and index in indices else {}
        for place, operand in enumerate(graph.operands(node)):
            if found[operand] and kind not in ("shift", "size", "below", "floor"):
                partial = (
                    _is_chosen(graph, node, place, found) if kind in ("min", "max") else _partial(graph, node, place)
                )
                gradient = _add_scaled(graph, gradient, found[operand], partial)
        found[node] = gradient
    return [found[output] for output in outputs]


def _add_scaled(graph: Graph, total: Linear, more: Linear, factor: Node) -> Linear:
    scaled = {state: graph.apply("*", factor, node) for state, node in more.items()}
    return total | {state: graph.apply("+", total.get(state, ZERO), node) for state, node in scaled.items()}


def _partial(graph: Graph, node: Node, place: int) -> Node:
    """The derivative of a node with respect to one of its own operands."""
    apply, operands = graph.apply, graph.operands(node)
    first, last = operands[0], operands[-1]
    match graph.nodes[node][0], place:
        case ("+", _) | ("-", 0) | ("mod", 0):
            return ONE
        case ("-", 1) | ("untrue", _):
            return graph.number(-1)
        case "*", _:
            return operands[1 - place]
        case "/", 0:
            return apply("/", ONE, last)
        case "/", 1:
            return apply("-", ZERO, apply("/", node, last))
        case "pow", 0:
            return apply("*", last, apply("pow", first, apply("-", last, ONE)))
        case "pow", 1:
            return apply("*", node, apply("log", apply("+", first, graph.number(TINY))))
        case "exp", _:
            return node
        case "log", _:
            return apply("/", ONE, first)
        case "sqrt", _:
            return apply("/", graph.number(0.5), node)
        case "sin", _:
            return apply("cos", first)
        case "cos", _:
            return apply("-", ZERO, apply("sin", first))
        case "tanh", _:
            return apply("-", ONE, apply("*", node, node))
        case "log10", _:
            return apply("/", graph.number(1 / math.log(10)), first)
        case "mod", 1:
            return apply("-", ZERO, apply("floor", apply("/", first, last)))
        case "guard", 1:
            return apply("below", ZERO, first)
        case "ramp", _:
            return apply("*", apply("below", ZERO, node), apply("below", node, ONE))
    return ZERO


def _is_chosen(graph: Graph, node: Node, place: int, slopes: dict[Node, Linear]) -> Node:
    """1 if min or max takes this operand. A tie at zero goes the way it would with the states a little higher."""
    apply = graph.apply
    first, last = (
        apply("+", operand, apply("*", graph.number(TINY), graph.total(slopes[operand].values())))
        for operand in graph.operands(node)
    )
    takes_last = apply("below", last, first) if graph.nodes[node][0] == "min" else apply("below", first, last)
    return takes_last if place else apply("-", ONE, takes_last)


def substituted(graph: Graph, outputs: Sequence[Node], replacements: Mapping[Node, Node]) -> list[Node]:
    found = dict(replacements)
    for node in graph.needed(outputs):
        operands = graph.operands(node)
        if node not in found and any(operand in found for operand in operands):
            found[node] = graph.apply(graph.nodes[node][0], *(found.get(operand, operand) for operand in operands))
    return [found.get(output, output) for output in outputs]


def signed_parts(graph: Graph, outputs: Sequence[Node], signed: Collection[int]) -> list[tuple[Node, Node]]:
    """Write each output as gain − loss, where neither is negative for non-negative states.

    `signed` holds the parameters that may be negative.
    """
    apply = graph.apply
    found: dict[Node, tuple[Node, Node]] = {}

    def by_value(node: Node) -> tuple[Node, Node]:
        return apply("max", node, ZERO), apply("max", apply("-", ZERO, node), ZERO)

    def times(left: tuple[Node, Node], right: tuple[Node, Node]) -> tuple[Node, Node]:
        return (
            apply("+", apply("*", left[0], right[0]), apply("*", left[1], right[1])),
            apply("+", apply("*", left[0], right[1]), apply("*", left[1], right[0])),
        )

    for node in graph.needed(outputs):
        kind, index = graph.nodes[node][:2]
        parts = [found[operand] for operand in graph.operands(node)]
        keeps_sign = kind not in ("-", "log", "log10", "sin", "cos") and all(loss == ZERO for _, loss in parts)
        # The two terms of log(top) + scale have the right derivative only together.
        is_scaled_log = kind == "+" and graph.nodes[index][0] == "log"
        if (kind == "p" and index in signed) or (kind == "number" and index < 0) or is_scaled_log:
            found[node] = by_value(node)
        elif keeps_sign or kind in _NEVER_NEGATIVE or (kind == "max" and ZERO in (parts[0][1], parts[1][1])):
            found[node] = (node, ZERO)
        elif not graph.changes_in_time[node] or kind not in ("+", "-", "*", "/"):
            found[node] = by_value(node)
        elif kind == "*":
            found[node] = times(*parts)
        elif kind == "/":
            inverse = apply("/", ONE, graph.operands(node)[1])
            found[node] = times(parts[0], (inverse, ZERO) if parts[1][1] == ZERO else by_value(inverse))
        else:
            gain, loss = parts[1] if kind == "+" else parts[1][::-1]
            found[node] = (apply("+", parts[0][0], gain), apply("+", parts[0][1], loss))
    return [found[output] for output in outputs]


def multiples(graph: Graph, output: Node, states: Collection[int]) -> set[Node]:
    """The parts of an output whose every term has one of some states, or a power of it, as a factor."""
    found = {ZERO, *(graph.leaf("x", state) for state in states)}
    for node in graph.needed([output]):
        kind, has_it = graph.nodes[node][0], [operand in found for operand in graph.operands(node)]
        if (
            (kind == "*" and any(has_it))
            or (kind in ("/", "pow") and has_it[0])
            or (kind in ("+", "-") and all(has_it))
        ):
            found.add(node)
    return found


def is_noisy_near_zero(graph: Graph, rate: Node, state: int) -> bool:
    """Whether a rate holds a difference whose rounding error does not shrink with the state."""
    shrinking, noisy = multiples(graph, rate, [state]), set[Node]()
    for node in graph.needed([rate]):
        is_difference = graph.nodes[node][0] == "-" and graph.changes_in_time[node]
        if node not in shrinking and (is_difference or not noisy.isdisjoint(graph.operands(node))):
            noisy.add(node)
    return rate in noisy


def per_head(graph: Graph, rates: Sequence[Node], infected: Collection[int]) -> list[Linear]:
    """Write each rate as Σ coefficient × infected state, so βSI/N gives βS/N with I still counted in N."""
    found: dict[Node, Linear] = {}
    for node in graph.needed(rates):
        kind, index = graph.nodes[node][:2]
        operands = graph.operands(node)
        parts = [found[operand] for operand in operands]
        if kind == "x" and index in infected:
            found[node] = {index: ONE}
        elif kind in ("+", "-") and all(part or operand == ZERO for part, operand in zip(parts, operands, strict=True)):
            found[node] = _add_scaled(graph, parts[0], parts[1], _partial(graph, node, 1))
        elif kind in ("*", "/") and parts[0]:
            found[node] = _add_scaled(graph, {}, parts[0], _partial(graph, node, 0))
        elif kind == "*":
            found[node] = _add_scaled(graph, {}, parts[1], operands[0])
        else:
            found[node] = {}
    return [found[rate] or _shared_by_slope(graph, rate, infected) for rate in rates]


def _shared_by_slope(graph: Graph, rate: Node, infected: Collection[int]) -> Linear:
    """For a rate with no infected factor, such as 1 − exp(−I): share it among the states that drive it."""
    slopes = gradients(graph, [rate], infected)[0]
    weights = {state: graph.apply("+", slope, graph.number(TINY)) for state, slope in slopes.items()}
    weighted = graph.total(graph.apply("*", weight, graph.leaf("x", state)) for state, weight in weights.items())
    return _add_scaled(graph, {}, weights, graph.apply("/", rate, weighted)) if weights else {}
