"""The start as it would be had nobody been infected."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse.csgraph import connected_components

from models.arrays import Array
from models.equations import Equations


@dataclass(frozen=True)
class Roles:
    susceptible: Array
    """The states that infection draws from."""
    touched: Array
    """The states that it leads through."""
    populations: Array
    """A row for each set of states that flows join, and that holds susceptibles."""
    births: list[int]
    """The flows that add to a state and take from none."""


_known: WeakKeyDictionary[Equations, Roles] = WeakKeyDictionary()


def roles_of(equations: Equations) -> Roles:
    if equations not in _known:
        _known[equations] = _find_roles(equations)
    return _known[equations]


def _find_roles(equations: Equations) -> Roles:
    sources, touched = _sources(equations), set(equations.infected)
    ends = [(source, each.target) for source, each in zip(sources, equations.transfers, strict=True)]
    moves = [(source, target) for source, target in ends if source is not None and target is not None]
    susceptible = {source for source, target in moves if target in touched and source not in touched}
    while reached := {target for source, target in moves if source in touched} - touched - susceptible:
        touched |= reached
    joined = np.zeros((equations.size, equations.size), dtype=bool)
    for source, target in moves:
        joined[source, target] = True
    labels = connected_components(joined, directed=False)[1]
    populations = np.unique(labels[sorted(susceptible)])[:, None] == labels
    return Roles(
        equations.mask(susceptible),
        equations.mask(touched),
        populations,
        [flow for flow, source in enumerate(sources) if source is None],
    )


def _sources(equations: Equations) -> list[int | None]:
    """Where each flow comes from. A model may write each move as an outflow and an inflow with the same rate."""
    flows = equations.transfers
    is_paired = not any(each.infection and each.source is not None for each in flows)
    outflows = {each.rate: each.source for each in flows if each.target is None and is_paired}
    return [outflows.get(each.rate) if each.source is None else each.source for each in flows]


def before_infection(equations: Equations, laws: Array, starts: Array) -> Array:
    """Each start with its infected and recovered returned to the susceptible, head for head.

    A conserved total that weighs its states unequally is no count of heads: it may make up for the dead.
    """
    roles = roles_of(equations)
    counts = np.vstack([roles.populations, laws[(np.abs(laws - np.round(laws)) < 1e-9).all(axis=1)]])
    states = starts * ~roles.touched
    if len(counts):
        sizes = states + 1e-12 * starts.max(axis=1, keepdims=True)
        spread = (sizes * (roles.susceptible + 1e-9) * ~roles.touched)[:, None, :] * counts
        # Populations may differ in size by more than the inverse could resolve.
        spread /= np.abs(spread).sum(axis=2, keepdims=True) + 1e-300
        amounts = np.linalg.pinv(spread @ counts.T, 1e-13).mT @ ((starts - states) @ counts.T)[..., None]
        added = (amounts * spread).sum(axis=1)
        states = states + added * (np.abs(added) > 1e-8 * np.abs(added).max(axis=1, keepdims=True))
    return states
