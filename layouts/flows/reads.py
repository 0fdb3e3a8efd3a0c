"""What each flow's rate reads, also through derived quantities."""

from dataclasses import dataclass

from models.model import Model
from models.symbolic.graph import Node


@dataclass(frozen=True)
class Reads:
    states: frozenset[int]
    parameters: frozenset[int]


def reads_of(model: Model) -> list[Reads]:
    """In one pass over the graph, since a thousand flows may share one large total."""
    graph, rates = model.equations.graph, model.equations.rate_nodes
    states, parameters = len(model.states), len(model.parameters)
    first_bit = {"x": 0, "p": states}
    bits: dict[Node, int] = {}
    for node in graph.needed(rates):
        kind, index = graph.nodes[node][:2]
        bits[node] = 1 << (first_bit[kind] + index) if kind in first_bit else 0
        for operand in graph.operands(node):
            bits[node] |= bits[operand]
    return [Reads(_members(bits[rate], states), _members(bits[rate] >> states, parameters)) for rate in rates]


def _members(bits: int, count: int) -> frozenset[int]:
    return frozenset(index for index in range(min(count, bits.bit_length())) if bits >> index & 1)
