"""The functions of time alone whose roots say when a rate may change suddenly."""

import math
from typing import NamedTuple

from models.deadline import check_deadline
from models.symbolic.calculus import time_slopes
from models.symbolic.graph import Graph, Node
from models.symbolic.operations import SWITCHES
from models.symbolic.steep import tamed


class Cue(NamedTuple):
    node: Node
    is_angle: bool = False
    """An angle counts at every quarter turn, and any other cue where it is zero."""


def find_cues(graph: Graph, rates: list[Node]) -> list[Cue]:
    """From the rates as written. Inner cues come first, so that between their roots an outer one is simple."""
    timed = _timed(graph, rates)
    watched = _watched(graph, rates, timed)
    plain: list[Cue] = []
    for node in graph.needed(watched):
        kind = graph.nodes[node][0]
        if node in timed and kind in ("sin", "cos"):
            plain.append(Cue(graph.operands(node)[0], is_angle=True))
        elif node in timed and kind in ("floor", "mod"):
            plain.append(Cue(graph.apply("*", graph.number(math.pi / 2), steps_of(graph, node)), is_angle=True))
        elif node in watched or (node in timed and kind in ("+", "-")):
            plain.append(Cue(node))
    nodes, safe_rates = tamed(graph, [cue.node for cue in plain]), tamed(graph, rates)
    timed = _timed(graph, [*nodes, *safe_rates])
    cues: list[Cue] = []
    for cue, node, slope in zip(plain, nodes, time_slopes(graph, nodes), strict=True):
        check_deadline()
        cues += [*_handovers(graph, [node], timed), Cue(slope), Cue(node, cue.is_angle)]
    cues += _handovers(graph, safe_rates, timed)
    return [cue for cue in dict.fromkeys(cues) if graph.changes_in_time[cue.node]]


def steps_of(graph: Graph, node: Node) -> Node:
    """What is a whole number wherever a `floor` or a `mod` jumps."""
    operands = graph.operands(node)
    return graph.apply("/", *operands) if graph.nodes[node][0] == "mod" else operands[0]


def _timed(graph: Graph, outputs: list[Node]) -> set[Node]:
    """The nodes that depend on t and on no state."""
    timed: set[Node] = set()
    for node in graph.needed(outputs):
        changing = [operand for operand in graph.operands(node) if graph.changes_in_time[operand]]
        if graph.nodes[node][0] == "t" or (changing and timed.issuperset(changing)):
            timed.add(node)
    return timed


def _watched(graph: Graph, rates: list[Node], timed: set[Node]) -> set[Node]:
    """The timed arguments of operations that can turn a slow change into a sudden one."""
    arguments: set[Node] = set()
    for node in graph.needed(rates):
        kind, operands = graph.nodes[node][0], graph.operands(node)
        if kind in ("min", "max", "below") and node in timed:
            arguments.add(graph.apply("-", *operands))
        elif kind in (*SWITCHES, "pow", "sqrt", "log", "log10"):
            arguments.update(operands)
        elif kind == "/":
            arguments.add(operands[1])
    timed = _timed(graph, list(arguments))
    # An argument that also holds states is watched in its timed parts.
    mixed = [node for node in graph.needed(arguments - timed) if node not in timed]
    return timed & arguments.union(*(graph.operands(node) for node in mixed))


def _handovers(graph: Graph, outputs: list[Node], timed: set[Node]) -> list[Cue]:
    """Where one term of a steep sum overtakes the other, as in exp(kt) + exp(kT)."""
    shifts = [node for node in graph.needed(outputs) if graph.nodes[node][0] == "shift" and node in timed]
    return [Cue(graph.apply("-", *graph.operands(node))) for node in shifts]
