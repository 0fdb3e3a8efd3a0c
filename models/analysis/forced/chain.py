"""Solves x[k+1] = M[k] x[k] + c[k] round a period, for many rows at once.

Every other x is eliminated in turn, until only the two ends are left. While the M[k] are small, multiplying them does
that. On an unstable cycle it would lose every digit, so orthogonal transformations take over, which cannot grow.
"""

import numpy as np

from models.analysis.newton import solve_each
from models.arrays import Array

_LARGEST_FACTOR = 100


def solve_round(steps: Array, pushes: Array, gaps: Array, laws: Array, shortfalls: Array) -> Array:
    """All x, by row, edge, state and right side, such that x[-1] − x[0] = gaps and laws · x[0] = shortfalls.

    A law makes one condition of the first kind redundant, so the ends may differ along it.
    """
    size, paired = steps.shape[-1], steps.shape[1] // 2 * 2
    if not paired or (np.abs(steps) > _LARGEST_FACTOR).any():
        relations = np.concatenate([-steps, np.broadcast_to(np.eye(size), steps.shape), pushes], axis=-1)
        relations[~np.isfinite(relations).all(axis=(1, 2, 3))] = 0
        return _orthogonally(relations, gaps, laws, shortfalls)
    first, second, push = steps[:, :paired:2], steps[:, 1:paired:2], pushes[:, :paired:2]
    longer = np.hstack([second @ first, steps[:, paired:]])
    pushes = np.hstack([second @ push + pushes[:, 1:paired:2], pushes[:, paired:]])
    known = solve_round(longer, pushes, gaps, laws, shortfalls)
    return _interleaved(known, first @ known[:, : paired // 2] + push)


def _orthogonally(relations: Array, gaps: Array, laws: Array, shortfalls: Array) -> Array:
    """A relation holds the factors of one x and of the next, and then the right sides."""
    size, paired = relations.shape[2], relations.shape[1] // 2 * 2
    if not paired:
        first, last, sides = np.split(relations[:, 0], [size, 2 * size], axis=-1)
        matrix = np.block([[first + last, last @ laws.mT], [laws, 0 * laws @ laws.mT]])
        start, slack = np.split(solve_each(matrix, np.hstack([sides - last @ gaps, shortfalls])), [size], axis=1)
        return np.stack([start, start + gaps + laws.mT @ slack], axis=1)
    before, after = relations[:, :paired:2], relations[:, 1:paired:2]
    # The columns are the middle x, the one before, the one after, and the right sides.
    both = np.zeros((*before.shape[:2], 2 * size, relations.shape[-1] + size))
    both[..., :size, :size], both[..., size:, :size] = before[..., size : 2 * size], after[..., :size]
    both[..., :size, size : 2 * size] = before[..., :size]
    both[..., :size, 3 * size :], both[..., size:, 2 * size :] = before[..., 2 * size :], after[..., size:]
    rule, rest = np.split(np.linalg.qr(both, mode="r"), 2, axis=2)
    known = _orthogonally(np.hstack([rest[..., size:], relations[:, paired:]]), gaps, laws, shortfalls)
    neighbours = np.concatenate([known[:, : paired // 2], known[:, 1 : paired // 2 + 1]], axis=2)
    middles = solve_each(rule[..., :size], rule[..., 3 * size :] - rule[..., size : 3 * size] @ neighbours)
    return _interleaved(known, middles)


def _interleaved(known: Array, middles: Array) -> Array:
    pairs = middles.shape[1]
    both = np.empty((len(known), known.shape[1] + pairs, *known.shape[2:]))
    both[:, : 2 * pairs : 2], both[:, 1 : 2 * pairs : 2] = known[:, :pairs], middles
    both[:, 2 * pairs :] = known[:, pairs:]
    return both
