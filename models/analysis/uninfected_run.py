"""Where the system goes while nobody is infected."""

import numpy as np

from models.analysis.faces import Landscape
from models.analysis.reproduction import r0_at
from models.analysis.settling import Field, settle
from models.analysis.uninfected import roles_of
from models.arrays import Array
from models.equations import Equations

_VAST = 1e12
"""A population this many times its start no longer notices a constant inflow."""


def run_uninfected(
    equations: Equations, landscape: Landscape, starts: Array, parameters: Array, scales: Array, has_arrived: Field
) -> tuple[Array, Array]:
    """The states after a long time, and after a tenth of it; NaN where they never settle."""
    return settle(
        *_fields(equations, landscape, parameters), _nudged(equations, landscape, starts, scales), scales, has_arrived
    )


@np.errstate(all="ignore")
def run_in_shares(equations: Equations, landscape: Landscape, starts: Array, parameters: Array, scales: Array) -> Array:
    """The shares that a growing or shrinking population settles on; NaN where its size matters."""
    ends, starts = np.full(starts.shape, np.nan), _nudged(equations, landscape, starts, scales)
    populations = roles_of(equations).populations
    choices = [
        _growing_with(equations, each, scales[0], parameters[0])
        for each in (populations.max(axis=0, initial=False), *populations[:2])
    ]
    for grows in {each.tobytes(): each & ~landscape.counters for each in choices}.values():
        factors = np.where(grows, _VAST, 1)
        rows = np.flatnonzero(np.isnan(ends[:, 0]) & _is_scale_free(equations, starts * factors, parameters, grows))
        if len(rows):
            fields = _in_shares(*_fields(equations, landscape, parameters[rows]), grows)
            end, earlier = settle(*fields, starts[rows] * factors, scales[rows] * factors)
            is_settled = (np.abs(end - earlier) <= 1e-5 * (end + scales[rows] * factors)).all(axis=1)
            # A population that shrinks comes down to sizes at which a constant inflow does matter.
            is_growing = equations.uninfected.change(end, parameters[rows])[:, grows].sum(axis=1) > 0
            is_settled &= is_growing | _is_scale_free(equations, starts[rows], parameters[rows], grows)
            ends[rows] = np.where(is_settled[:, None], end, np.nan)
    return ends


def _growing_with(equations: Equations, population: Array, scale: Array, parameters: Array) -> Array:
    """A population, and the healthy states that it feeds in proportion to its size."""
    grows, state = population & ~equations.is_infected, 0.37 * scale * ~equations.is_infected
    while True:
        sizes = np.array([np.where(grows, factor, 1) * state for factor in (_VAST, 9 * _VAST)])
        small, large = equations.uninfected.gain_and_loss(sizes, parameters)[:, : equations.size]
        if not (more := (large > 8 * small) & ~grows).any():
            return grows
        grows = grows | more


def _nudged(equations: Equations, landscape: Landscape, starts: Array, scales: Array) -> Array:
    """A class that an outbreak would seed, such as the aware, gets its chance to grow."""
    is_seeded = landscape.movable & equations.is_fragile & ~roles_of(equations).touched
    return np.where(is_seeded & (starts == 0), 1e-9 * scales, starts)


def _fields(equations: Equations, landscape: Landscape, parameters: Array) -> tuple[Field, Field]:
    moves = ~equations.is_infected & ~landscape.counters & landscape.movable
    return (
        lambda states, rows: np.where(moves, equations.uninfected.change.limit(states, parameters[rows]), 0),
        lambda states, rows: np.where(
            moves & moves[:, None], equations.uninfected.jacobian(states, parameters[rows]), 0
        ),
    )


def _is_scale_free(equations: Equations, states: Array, parameters: Array, grows: Array) -> Array:
    factors = np.where(grows, 9, 1)
    small, large = (equations.uninfected.gain_and_loss(each, parameters) for each in (states, states * factors))
    in_step = np.abs(large - small * np.tile(factors, 2)) <= 1e-8 * large.max(axis=1, keepdims=True)
    same_r0 = np.isclose(r0_at(equations, states, parameters), r0_at(equations, states * factors, parameters), 1e-8, 0)
    return np.asarray(in_step.all(axis=1) & same_r0)


def _in_shares(change: Field, jacobian: Field, grows: Array) -> tuple[Field, Field]:
    """The same motion, with the growth of the total taken out."""

    def parts(states: Array, rows: Array) -> tuple[Array, Array, Array]:
        slopes, total = change(states, rows), (states @ grows)[:, None]
        return slopes, states * grows / total, (slopes @ grows)[:, None] / total

    def share_change(states: Array, rows: Array) -> Array:
        slopes, _, growth = parts(states, rows)
        return slopes - growth * states * grows

    def share_jacobian(states: Array, rows: Array) -> Array:
        (_, shares, growth), whole = parts(states, rows), jacobian(states, rows)
        return (
            whole - shares[..., None] * (grows @ whole - growth * grows)[:, None] - growth[..., None] * np.diag(grows)
        )

    return share_change, share_jacobian
