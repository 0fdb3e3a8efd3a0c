"""An expression's tree as operations of a graph."""

import math
from collections.abc import Mapping
from functools import partial, reduce

from models.deadline import check_deadline
from models.errors import InputError, unknown
from models.symbolic.expression import Expression
from models.symbolic.graph import ONE, ZERO, Graph, Node
from models.symbolic.operations import TRUTHS

_RISKY_OPERAND = {"/": 1, "mod": 1, "pow": 0, "exp": 0, "log": 0, "log10": 0, "sqrt": 0}
"""The place of the operand that can leave an operation undefined."""


def lowered(graph: Graph, expression: Expression, names: Mapping[str, Node]) -> Node:
    kind, text = expression.kind, expression.text
    if kind == "number":
        return graph.number(float(text))
    if kind == "name":
        if text not in names and text != "pi":
            raise InputError(unknown("name", text, names))
        return names[text] if text in names else graph.number(math.pi)
    if (kind, text) == ("call", "if"):
        return _chosen(graph, expression, names)
    parts = [lowered(graph, part, names) for part in expression.parts]
    if kind == "power":
        return graph.apply("pow", *parts)
    if kind == "call":
        return _called(graph, text, parts)
    if kind == "compare":
        return _compared(graph, text, *parts)
    if kind in ("and", "or"):
        join = partial(graph.apply, "*") if kind == "and" else partial(_either, graph)
        return reduce(join, (_truth(graph, part) for part in parts))
    result = ZERO if kind == "sum" else ONE
    for operation, part in zip(text, parts, strict=True):
        result = graph.apply(operation, result, part)
    return result


def evaluate(expression: Expression, values: Mapping[str, float]) -> float:
    graph = Graph(keeps_extremes=False)
    node = lowered(graph, expression, {name: graph.number(value) for name, value in values.items()})
    return float(graph.nodes[node][1])


def _called(graph: Graph, function: str, arguments: list[Node]) -> Node:
    if function == "abs":
        return graph.apply("max", arguments[0], graph.apply("-", ZERO, arguments[0]))
    if len(arguments) == 1:
        return graph.apply("log" if function == "ln" else function, arguments[0])
    return reduce(partial(graph.apply, function), arguments)


def _compared(graph: Graph, sign: str, left: Node, right: Node) -> Node:
    # A ramp takes its width from the two sides, so `I - limit > 0` needs to be `I > limit`.
    if right == ZERO and graph.nodes[left][0] == "-":
        left, right = graph.operands(left)
    if sign in ("<", ">="):
        truth = graph.apply("below", left, right)
    elif sign in (">", "<="):
        truth = graph.apply("below", right, left)
    else:
        truth = _truth(graph, left) if right == ZERO else _differ(graph, left, right)
    return truth if sign in ("<", ">", "!=") else _not(graph, truth)


def _differ(graph: Graph, left: Node, right: Node) -> Node:
    return _either(graph, graph.apply("below", left, right), graph.apply("below", right, left))


def _truth(graph: Graph, node: Node) -> Node:
    """1 for any number but 0."""
    factors = {node}
    while factors:
        # Operands come first in a graph, so taking the last one meets each factor once.
        factors.remove(factor := max(factors))
        kind = graph.nodes[factor][0]
        if kind == "*":
            factors.update(graph.operands(factor))
        elif kind not in TRUTHS:
            return _differ(graph, node, ZERO)
    return node


def _not(graph: Graph, truth: Node) -> Node:
    return graph.operands(truth)[0] if graph.nodes[truth][0] == "untrue" else graph.apply("untrue", truth)


def _either(graph: Graph, one: Node, other: Node) -> Node:
    return graph.apply("untrue", graph.apply("*", _not(graph, one), _not(graph, other)))


def _chosen(graph: Graph, call: Expression, names: Mapping[str, Node]) -> Node:
    """Each branch times its truth. Both are worked out, so the idle one is kept from being undefined."""
    truth = _truth(graph, lowered(graph, call.parts[0], names))
    result = ZERO
    for weight, branch in zip((truth, _not(graph, truth)), call.parts[1:], strict=True):
        if weight == ZERO:
            # A slip in its names is still a slip.
            for name in branch.names():
                lowered(graph, Expression("name", name), names)
        else:
            value = lowered(graph, branch, names)
            result = graph.apply("+", result, graph.apply("*", weight, _guarded(graph, value, weight)))
    return result


def _guarded(graph: Graph, output: Node, truth: Node) -> Node:
    """The same where the truth holds. Elsewhere, each divisor, logarithm and the like is of 1."""
    if truth == ONE:
        return output
    check_deadline()
    new: dict[Node, Node] = {}
    # A sum of exponentials is never zero, and steep.py must see it whole.
    exponential: set[Node] = set()
    for node in graph.needed([output]):
        kind, written = graph.nodes[node][0], graph.operands(node)
        if kind == "exp" or (kind == "+" and exponential.intersection(written)):
            exponential.add(node)
        operands, place = [new.get(each, each) for each in written], _RISKY_OPERAND.get(kind)
        is_whole_power = kind == "pow" and graph.value(written[1]) in (2, 3, 4)
        if place is not None and not is_whole_power:
            risky = written[place]
            if graph.value(risky) is None and not (kind == "/" and risky in exponential):
                operands[place] = graph.apply("guard", truth, operands[place])
        if operands:
            new[node] = graph.apply(kind, *operands)
    return new.get(output, output)
