"""States that cannot rise past a level, as a share that changes at x(1 − x) cannot pass 1."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from models.arrays import Array
from models.errors import InputError
from models.symbolic.calculus import TINY
from models.symbolic.graph import ONE, ZERO, Graph, Node
from models.symbolic.kernels import Kernel

_TRIALS = 48
_Parts = tuple[Node, Node]


@dataclass(frozen=True)
class Ceiling:
    """The state x changes at `at_level` + (`level` − x) × `quotient`, and `at_level` is never positive."""

    state: int
    level: Node
    at_level: Node
    quotient: Node
    is_sticky: bool
    """Whether `at_level` is zero for all parameters. The state then neither reaches its level nor leaves it."""


def find_ceilings(graph: Graph, change: Kernel, states: Sequence[int], signed: Sequence[bool]) -> list[Ceiling]:
    """Each likely level is tried at widely scattered states and parameters. `signed` ones may be negative."""
    size, random = len(change.outputs), np.random.default_rng(0)
    points, rows = (10 ** random.uniform(-2, 2, (_TRIALS, count)) for count in (size, len(signed)))
    rows *= np.where(signed, random.choice([-1, 1], rows.shape), 1)
    times = random.uniform(0, 100, _TRIALS)
    likely = [(state, *each) for state in states for each in _likely(graph, change.outputs[state], state).items()]
    levels = Kernel(graph, [level for _, level, _ in likely], size, len(signed))(points, rows) if likely else points
    found: dict[int, Ceiling] = {}
    for (state, level, is_written), heights in zip(likely, levels.T, strict=False):
        at, below = (change(with_state(points, state, share * heights), rows, times)[:, state] for share in (1, 0.4))
        is_known = np.isfinite(at + below) & (heights > 0)
        at, noise = at[is_known], 1e-9 * np.abs(below[is_known])
        is_sticky = bool((np.abs(at) <= noise).all())
        if state not in found and noise.any() and (is_sticky or (is_written and (at <= noise).all())):
            with suppress(InputError):
                parts = _divided(graph, change.outputs[state], state, level)
                found[state] = Ceiling(state, level, ZERO if is_sticky else parts[0], parts[1], is_sticky)
    return list(found.values())


def with_state(points: Array, state: int, values: Array) -> Array:
    return np.where(np.arange(points.shape[1]) == state, values[:, None], points)


def _likely(graph: Graph, change: Node, state: int) -> dict[Node, bool]:
    """Levels c, and whether c − x or 1 − x/c is written out. One that is not can hide in x − x²."""
    x, levels = graph.leaf("x", state), {}
    for node in graph.needed([change]):
        if graph.nodes[node][0] == "-":
            level, taken = graph.operands(node)
            if level == ONE and graph.nodes[taken][:2] == ("/", x):
                level, taken = graph.operands(taken)[1], x
            if taken == x and level != ZERO and not graph.changes_in_time[level]:
                levels[level] = True
    constants = [
        part for node in graph.needed([change]) if graph.nodes[node][0] == "/" for part in graph.operands(node)[1:]
    ]
    hidden = [ONE, *(part for part in constants if not graph.changes_in_time[part])][:3]
    return levels | {level: False for level in hidden if level not in levels}


def _divided(graph: Graph, output: Node, state: int, level: Node) -> _Parts:
    """The value at x = level, and the divided difference, by rules that subtract no two nearly equal numbers."""
    apply, x = graph.apply, graph.leaf("x", state)
    found: dict[Node, _Parts] = {x: (level, graph.number(-1))}

    def times(left: Node, right: Node, left_parts: _Parts, right_parts: _Parts) -> _Parts:
        if right_parts[0] == ZERO:
            return ZERO, apply("*", left, right_parts[1])
        quotient = apply("+", apply("*", left_parts[1], right), apply("*", left_parts[0], right_parts[1]))
        return apply("*", left_parts[0], right_parts[0]), quotient

    for node in graph.needed([output]):
        kind, operands = graph.nodes[node][0], graph.operands(node)
        if not any(operand in found for operand in operands):
            continue
        first, last = (found.get(operand, (operand, ZERO)) for operand in (operands[0], operands[-1]))
        if kind in ("+", "-"):
            at = ZERO if kind == "-" and first[0] == last[0] else apply(kind, first[0], last[0])
            found[node] = at, apply(kind, first[1], last[1])
        elif kind == "*":
            found[node] = times(operands[0], operands[1], first, last)
        elif kind == "/":
            at = ONE if first[0] == last[0] else apply("/", first[0], last[0])
            found[node] = at, apply("/", apply("-", first[1], apply("*", at, last[1])), operands[1])
        elif kind == "pow" and first[0] == ZERO:
            found[node] = ZERO, apply("*", first[1], apply("pow", operands[0], apply("-", operands[1], ONE)))
        elif kind == "pow" and (power := graph.value(operands[1])) in range(2, 9):
            found[node] = first
            for done in range(1, int(power or 0)):
                found[node] = times(apply("pow", operands[0], graph.number(done)), operands[0], found[node], first)
        else:
            at = apply(kind, *(first[0], last[0])[: len(operands)])
            found[node] = at, apply("/", apply("-", node, at), apply("+", apply("-", level, x), graph.number(TINY)))
    return found.get(output, (output, ZERO))
