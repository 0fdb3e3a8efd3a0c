"""Which states the solvers may carry as logarithms, and so follow down to any depth."""

import numpy as np

from models.arrays import Array
from models.deadline import check_deadline
from models.equations import Equations
from models.symbolic.calculus import is_noisy_near_zero, multiples, signed_parts
from models.symbolic.graph import ZERO


def loggable_states(equations: Equations) -> Array:
    """The fragile, shares, and those that win members from another state, however rarely they have the upper hand."""
    graph, chosen = equations.graph, equations.is_fragile | _shares(equations)
    signed = np.flatnonzero(equations.may_be_negative).tolist()
    for each in equations.transfers:
        check_deadline()
        if each.source is None or each.target is None or each.infection:
            continue
        if each.rate in multiples(graph, each.rate, each.target):
            chosen[each.target] = True
            # A rate that can be negative runs both ways.
            chosen[each.source] |= signed_parts(graph, [each.rate], signed)[0][1] != ZERO
    return chosen


def noisy_states(equations: Equations, loggable: Array) -> Array:
    """Those of them, apart from the infected and shares, whose change can be mostly rounding when they are tiny."""
    doubted = loggable & ~equations.is_infected & ~_shares(equations)
    return equations.mask(
        state
        for each in equations.transfers
        for state in (each.source, each.target)
        if state is not None and doubted[state] and is_noisy_near_zero(equations.graph, each.rate, state)
    )


def _shares(equations: Equations) -> Array:
    return equations.mask(ceiling.state for ceiling in equations.ceilings)
