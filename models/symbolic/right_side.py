"""The right-hand side that the ODE solver calls, with chosen states carried as logarithms."""

import math
from collections.abc import Callable, Sequence
from time import monotonic
from typing import Any

from models.deadline import check_deadline
from models.symbolic.graph import OPERATIONS, Graph, Node
from models.symbolic.kernels import define, statements, unpack

_DEEP, _HIGH, _WIDEST_GAP = -250.0, 120.0, 50.0


def _representable(*logs: float) -> list[float]:
    """exp of each log, with empty stretches closed up so that 1e-417 does not underflow.

    So far down, rates are linear in the small states: only ratios within a cluster matter, and those are kept.
    """
    sizes = [0.0] * len(logs)
    previous = placed = _DEEP + _WIDEST_GAP
    for index in sorted(range(len(logs)), key=logs.__getitem__, reverse=True):
        value = logs[index]
        if value < previous:
            placed -= min(previous - value, _WIDEST_GAP)
            previous, value = value, max(placed, -700.0)
        sizes[index] = math.exp(min(value, _HIGH))
    return sizes


def right_side_factory(
    graph: Graph, outputs: Sequence[Node], parameters: int, logged: Sequence[int], swinging: Sequence[int]
) -> Callable[..., Any]:
    """Compile `factory(parameters, swings, time_zero, deadline)`, which returns f(y, t).

    A swing is (amplitude, frequency, peak time) for one of the `swinging` parameters.
    """
    lines, results = statements(graph, outputs)
    moving = {graph.leaf("p", index) for index in swinging}
    for node in graph.needed(outputs):
        if graph.changes_in_time[node] or moving.intersection(graph.operands(node)):
            moving.add(node)
    outer = [f"{unpack('p', parameters)}=p", *(line for node, line in lines if node not in moving)]
    inner = ["if clock()>deadline: check_deadline()", f"{unpack('x', len(outputs))}=y.tolist()", "t0=t+time_zero"]
    for place, index in enumerate(swinging):
        outer += [f"mean{index}=p{index}", f"amplitude{index},frequency{index},peak{index}=swings[{place}]"]
        inner.append(f"p{index}=mean{index}*(1+amplitude{index}*cos(frequency{index}*(t0-peak{index})))")
    if logged:
        names = [f"x{state}" for state in logged]
        inner.append("if " + " and ".join(f"{_DEEP}<{name}<{_HIGH}" for name in names) + ":")
        inner.append(" " + ";".join(f"{name}=exp({name})" for name in names))
        inner.append(f"else: [{','.join(names)}]=representable({','.join(names)})")
    inner += [line for node, line in lines if node in moving]
    slopes = [f"{result}/x{state}" if state in logged else result for state, result in enumerate(results)]
    inner.append(f"return [{','.join(slopes)}]")
    body = [*outer, "def f(y,t):", *(f" {line}" for line in inner), "return f"]
    source = "\n ".join(["def function(p,swings,time_zero,deadline):", *body])
    helpers = {"clock": monotonic, "check_deadline": check_deadline, "representable": _representable}
    return define(compile(source, "<model>", "exec"), OPERATIONS | helpers)
