"""Comparisons of states, in the form that solvers can follow.

A rule such as "lock down while I > 100" can hold I at 100 by switching on and off without end, which no step size
resolves. So in a rate such a comparison is a `ramp`, which rises from 0 to 1 within a millionth of the threshold. The
curve then slides along the threshold, as Filippov's solution does.
"""

from collections.abc import Collection, Sequence

from models.symbolic.calculus import TINY, substituted
from models.symbolic.graph import ZERO, Graph, Node

_WIDTH = 1e-6
"""Of the larger side."""
_LEAST_SIDE = 1e-3
"""Of a side's value at the start, with 1 for an empty state. Without it `S > 0` would have no width."""


def with_ramps(graph: Graph, rates: Sequence[Node], starts: Sequence[Node]) -> list[Node]:
    new: dict[Node, Node] = {}
    for node in sorted(graph.reading(rates, "x")):
        kind, written = graph.nodes[node][0], graph.operands(node)
        if not written:
            continue
        operands = [new.get(each, each) for each in written]
        if kind == "below":
            low, high = operands
            least = graph.apply("size", *(_least_side(graph, side, starts) for side in written))
            width = graph.apply("*", graph.number(_WIDTH), graph.apply("size", low, graph.apply("size", high, least)))
            kind, operands = "ramp", [graph.apply("/", graph.apply("-", high, low), width)]
        new[node] = graph.apply(kind, *operands)
    return [new.get(rate, rate) for rate in rates]


def _least_side(graph: Graph, side: Node, starts: Sequence[Node]) -> Node:
    """Only for sums, products and shares of states. Anything else may have no value at the start."""
    kinds = {graph.nodes[node][0] for node in graph.needed([side]) if graph.changes_in_time[node]}
    if not kinds or not kinds <= {"x", "+", "*", "/"}:
        return graph.number(TINY)
    filled = {
        graph.leaf("x", state): graph.apply("+", starts[state], _is_empty(graph, starts[state]))
        for state in graph.leaves([side], "x")
    }
    least = graph.apply("*", graph.number(_LEAST_SIDE), substituted(graph, [side], filled)[0])
    return graph.apply("size", least, graph.number(TINY))


def _is_empty(graph: Graph, node: Node) -> Node:
    return graph.apply("untrue", graph.apply("below", ZERO, node))


def ramps_in(graph: Graph, outputs: Sequence[Node]) -> list[Node]:
    return [node for node in graph.needed(outputs) if graph.nodes[node][0] == "ramp"]


def held(graph: Graph, outputs: Sequence[Node], ramps: Sequence[Node], parameters: int) -> list[Node]:
    """With no corners: each ramp is `a + b × its rise`, and the pairs a and b follow the other parameters."""
    new: dict[Node, Node] = {}
    for node in graph.needed(outputs):
        kind, written = graph.nodes[node][0], graph.operands(node)
        operands = [new.get(each, each) for each in written]
        if node in ramps:
            level, slope = (graph.leaf("p", parameters + 2 * ramps.index(node) + place) for place in (0, 1))
            new[node] = graph.apply("+", level, graph.apply("*", slope, operands[0]))
        elif kind == "guard":
            # A step may pass the threshold, beyond which the branch can be undefined.
            new[node] = graph.apply(kind, written[0], operands[1])
        elif operands:
            new[node] = graph.apply(kind, *operands)
    return [new.get(output, output) for output in outputs]


def just_infected(
    graph: Graph, outputs: Sequence[Node], infected: Collection[int], starts: Sequence[Node]
) -> list[Node]:
    """With `I > 0` true at I = 0. R0 and stability ask what a few cases would do, and a slope cannot show that."""
    if not (ramps := ramps_in(graph, outputs)):
        return list(outputs)
    lifted = {}
    for state in infected:
        x = graph.leaf("x", state)
        few = graph.apply("*", graph.number(2 * _WIDTH), _least_side(graph, x, starts))
        lifted[x] = graph.apply("+", x, graph.apply("*", few, _is_empty(graph, x)))
    return substituted(graph, outputs, dict(zip(ramps, substituted(graph, ramps, lifted), strict=True)))
