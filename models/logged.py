"""Which states the solvers may carry as logarithms, and so follow down to any depth."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Array
from models.deadline import check_deadline
from models.equations import Equations
from models.symbolic.calculus import is_noisy_near_zero, multiples, signed_parts
from models.symbolic.ceilings import Ceiling
from models.symbolic.graph import ZERO


@dataclass(frozen=True)
class Loggable:
    states: Array
    noisy: Array
    """Those of them, apart from the infected and shares, whose change can be mostly rounding when they are tiny."""
    ceilings: list[Ceiling]
    has_shares: bool
    """Whether any is a share, written as one state or as rivals."""
    is_seeded_in_time: bool
    """Whether an event can feed one of them from outside, as a day of imported cases does."""


def find_loggable(equations: Equations) -> Loggable:
    graph, ceilings = equations.graph, equations.ceilings
    capped, rivals = equations.mask(each.state for each in ceilings), _rivals(equations)
    states = equations.is_fragile | capped | rivals
    doubted = states & ~equations.is_infected & ~capped
    noisy = equations.mask(
        state
        for each in equations.transfers
        for state in (each.source, each.target)
        if state is not None and doubted[state] and is_noisy_near_zero(graph, each.rate, state)
    )
    is_seeded_in_time = equations.uses_time and any(
        each.rate not in multiples(graph, each.rate, [each.target, *equations.infected])
        for each in equations.transfers
        if each.target is not None and states[each.target] and graph.leaves([each.rate], "t")
    )
    return Loggable(states, noisy, ceilings, bool((capped | rivals).any()), is_seeded_in_time)


def _rivals(equations: Equations) -> Array:
    """The states that win members from another in proportion to their own, however rarely they have the upper hand."""
    graph, rivals = equations.graph, np.zeros(equations.size, dtype=bool)
    signed = np.flatnonzero(equations.may_be_negative).tolist()
    for each in equations.transfers:
        check_deadline()
        if each.source is None or each.target is None or each.infection or each.rate == ZERO:
            continue
        if each.rate in multiples(graph, each.rate, [each.target]):
            rivals[each.target] = True
            # A rate that can be negative runs both ways.
            rivals[each.source] |= signed_parts(graph, [each.rate], signed)[0][1] != ZERO
    return rivals
