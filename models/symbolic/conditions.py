"""Comparisons of states, in the form that solvers can follow.

A rule such as "lock down while I > 100" can hold I at 100 by switching on and off without end, which no step size
resolves. So in a rate such a comparison is a `ramp`, which rises from 0 to 1 within a millionth of the threshold. The
curve then slides along the threshold, as Filippov's solution does.
"""

from collections.abc import Collection, Sequence

from models.symbolic.calculus import substituted
from models.symbolic.graph import Graph, Node

_A_FEW = 1e-60


def with_ramps(graph: Graph, rates: Sequence[Node]) -> list[Node]:
    new: dict[Node, Node] = {}
    with_state: set[Node] = set()
    for node in graph.needed(rates):
        kind, operands = graph.nodes[node][0], graph.operands(node)
        if kind == "x" or with_state.intersection(operands):
            with_state.add(node)
        if operands and node in with_state:
            new[node] = graph.apply("ramp" if kind == "below" else kind, *(new.get(each, each) for each in operands))
    return [new.get(rate, rate) for rate in rates]


def just_infected(graph: Graph, outputs: Sequence[Node], infected: Collection[int]) -> list[Node]:
    """With `I > 0` true at I = 0. R0 and stability ask what a few cases would do, and a slope cannot show that."""
    ramps = [node for node in graph.needed(outputs) if graph.nodes[node][0] == "ramp"]
    if not ramps:
        return list(outputs)
    lifted = {x: graph.apply("+", x, graph.number(_A_FEW)) for x in (graph.leaf("x", state) for state in infected)}
    return substituted(graph, outputs, dict(zip(ramps, substituted(graph, ramps, lifted), strict=True)))
