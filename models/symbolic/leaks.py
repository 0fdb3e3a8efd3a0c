"""Leaks from a ceiling that a switch hides, such as fading that starts only on day 300."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models.errors import InputError
from models.symbolic.calculus import substituted
from models.symbolic.ceilings import Ceiling
from models.symbolic.graph import Graph, Node
from models.symbolic.kernels import Kernel
from models.symbolic.operations import SWITCHES

_TRIALS = 16


def with_hidden_leak(graph: Graph, changes: Sequence[Node], parameters: int, ceiling: Ceiling) -> Ceiling:
    """A ceiling stays sticky only if it is so whatever each switch gives, as trials may find them all off."""
    change, x = changes[ceiling.state], graph.leaf("x", ceiling.state)
    switches = [node for node in graph.needed([change]) if graph.nodes[node][0] in SWITCHES]
    if not ceiling.is_sticky or not switches:
        return ceiling
    free = {node: graph.leaf("p", index) for index, node in enumerate(switches, parameters)}
    places = [ceiling.level, graph.apply("*", graph.number(0.4), ceiling.level)]
    try:
        level, lower = substituted(graph, places, free)
        trials = [substituted(graph, [change], free | {x: place})[0] for place in (level, lower)]
        (at_level,) = substituted(graph, [change], {x: ceiling.level})
    except InputError:
        return ceiling
    random, counts = np.random.default_rng(0), (len(changes), parameters + len(free))
    points, rows = (random.uniform(0.5, 2, (_TRIALS, count)) for count in counts)
    at, below = np.abs(Kernel(graph, trials, *counts)(points, rows, random.uniform(0, 1, _TRIALS)).T)
    return replace(ceiling, at_level=at_level, is_sticky=False) if (at > 1e-9 * below).any() else ceiling
