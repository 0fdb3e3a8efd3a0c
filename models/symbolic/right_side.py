"""The right-hand side that the ODE solver calls, in the terms of models/analysis/coordinates.py."""

import math
from collections.abc import Callable, Sequence
from struct import Struct
from time import monotonic
from typing import Any

import numpy as np

from models.deadline import check_deadline
from models.symbolic.calculus import substituted
from models.symbolic.ceilings import Ceiling
from models.symbolic.graph import ONE, ZERO, Graph, Node
from models.symbolic.kernels import define, statements, unpack
from models.symbolic.operations import OPERATIONS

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


def _from_odds(odds: float, level: float) -> tuple[float, float]:
    """log(x) and level − x, from log(x ÷ (level − x))."""
    rest = math.log1p(math.exp(-abs(odds)))
    return math.log(level) + min(odds, 0) - rest, level * math.exp(-max(odds, 0) - rest)


def _from_depth(depth: float, level: float, side: float) -> tuple[float, float]:
    """x and level − x, from −log|1 − x ÷ level|."""
    power = min(-depth, _HIGH)
    gap = side * level * math.exp(power)
    return -level * math.expm1(power) if side > 0 else level - gap, gap


def right_side_factory(
    graph: Graph,
    outputs: Sequence[Node],
    parameters: int,
    logged: Sequence[int],
    ceilings: Sequence[Ceiling],
    swinging: Sequence[int],
) -> Callable[..., Any]:
    """Compile `factory(parameters, swings, levels, sides, time_zero, deadline)`, which returns f(y, t).

    A swing is (amplitude, frequency, peak time) for one of the `swinging` parameters. f returns the same array each
    time, with new contents.
    """
    asked = [*outputs, *(part for each in ceilings for part in (each.quotient, each.at_level))]
    wanted = substituted(graph, asked, _gaps(graph, ceilings))
    lines, results = statements(graph, wanted)
    source_of = dict(zip(asked, results, strict=True))
    moving = {graph.leaf("p", index) for index in swinging}
    for node in graph.needed(wanted):
        if graph.changes_in_time[node] or moving.intersection(graph.operands(node)):
            moving.add(node)
    outer = [f"{unpack('p', parameters)}=p", *(line for node, line in lines if node not in moving)]
    outer += [f"{unpack('level', len(ceilings))}=levels", f"{unpack('side', len(ceilings))}=sides"]
    inner = ["if clock()>deadline: check_deadline()", f"{unpack('x', len(outputs))}=y.tolist()", "t0=t+time_zero"]
    for place, index in enumerate(swinging):
        outer += [f"mean{index}=p{index}", f"amplitude{index},frequency{index},peak{index}=swings[{place}]"]
        inner.append(f"p{index}=mean{index}*(1+amplitude{index}*cos(frequency{index}*(t0-peak{index})))")
    inner += _state_lines(logged, ceilings)
    inner += [line for node, line in lines if node in moving]
    slopes = [source_of[node] + (f"/x{state}" if state in logged else "") for state, node in enumerate(outputs)]
    for place, each in enumerate(ceilings):
        terms = [source_of[each.quotient], *([slopes[each.state]] if each.state in logged else [])]
        if each.at_level != ZERO:
            terms.append(f"{source_of[each.at_level]}/(gap{place}+1e-40*side{place}*level{place})")
        slopes[each.state] = "+".join(terms)
    # odeint takes longer to read a list than these few operations take.
    outer.append(f"result=empty({len(slopes)})")
    inner += [f"fill(result,0,{','.join(slopes)})", "return result"]
    body = [*outer, "def f(y,t):", *(f" {line}" for line in inner), "return f"]
    source = "\n ".join(["def function(p,swings,levels,sides,time_zero,deadline):", *body])
    helpers: dict[str, Any] = {"clock": monotonic, "check_deadline": check_deadline, "representable": _representable}
    helpers |= {"from_odds": _from_odds, "from_depth": _from_depth}
    helpers |= {"empty": np.empty, "fill": Struct(f"{len(slopes)}d").pack_into}
    return define(compile(source, "<model>", "exec"), OPERATIONS | helpers)


def _gaps(graph: Graph, ceilings: Sequence[Ceiling]) -> dict[Node, Node]:
    """Wherever 1 − x is written, the gap that the solver carries takes its place, with all its digits."""
    gaps = {}
    for place, each in enumerate(ceilings):
        x, gap = graph.leaf("x", each.state), graph.leaf("gap", place)
        gaps[graph.apply("-", each.level, x)] = gap
        gaps[graph.apply("-", ONE, graph.apply("/", x, each.level))] = graph.apply("/", gap, each.level)
    return gaps


def _state_lines(logged: Sequence[int], ceilings: Sequence[Ceiling]) -> list[str]:
    """Turn what the solver carries into states, and into gaps below the ceilings."""
    lines, afterwards = [], []
    for place, each in enumerate(ceilings):
        x, gap, level = f"x{each.state}", f"gap{place}", f"level{place}"
        if each.state in logged:
            lines.append(f"{x},{gap}=from_odds({x},{level})")
            # exp(log(x)) could land above the ceiling.
            afterwards.append(f"if {gap}<{x}: {x}={level}-{gap}")
        else:
            lines.append(f"{x},{gap}=from_depth({x},{level},side{place})")
    if logged:
        names = [f"x{state}" for state in logged]
        lines.append("if " + " and ".join(f"{_DEEP}<{name}<{_HIGH}" for name in names) + ":")
        lines.append(" " + ";".join(f"{name}=exp({name})" for name in names))
        lines.append(f"else: [{','.join(names)}]=representable({','.join(names)})")
    return lines + afterwards
