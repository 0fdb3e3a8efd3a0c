"""Conserved totals, found from the equations at the current values."""

from functools import cache

import numpy as np

from models.arrays import Array
from models.equations import Equations


@cache
def _spread(size: int) -> Array:
    return np.exp(np.random.default_rng(0).uniform(-1.5, 1.5, (size + 3, size)))


def conserved(equations: Equations, parameters: Array, scale: Array, among: Array) -> Array:
    """Rows w with w·dx/dt = 0 everywhere, when only the states in `among` are present.

    Sampling finds totals that the flows alone do not show, such as births μN that replace deaths.
    """
    size = equations.size
    both = equations.gain_and_loss(_spread(size) * (scale * among), parameters)
    both = both[np.isfinite(both).all(axis=1)]
    gain, loss = both[:, :size][:, among], both[:, size:][:, among]
    count = gain.shape[1]
    if not count or len(both) < count:
        return np.zeros((0, size))
    magnitude = (gain + loss).max(axis=0)
    magnitude[magnitude < 1e-200] = 1
    _, singular, directions = np.linalg.svd((gain - loss) / magnitude, full_matrices=False)
    null = directions[singular < 1e-13]
    laws = np.zeros((len(null), size))
    if len(null):
        laws[:, among] = echelon(null, np.ones(count, dtype=bool))[0] / magnitude
        laws /= np.abs(laws).max(axis=1, keepdims=True)
    return laws


def echelon(rows: Array, preferred: Array) -> tuple[Array, list[int]]:
    """Reduced rows, and the pivot of each leading row. Pivots come from the preferred columns only."""
    rows = rows.copy()
    pivots: list[int] = []
    for done in range(len(rows)):
        candidates = np.abs(rows[done:]) * preferred
        row, column = np.unravel_index(candidates.argmax(), candidates.shape)
        if candidates[row, column] < 1e-10:
            break
        swapped = np.array([done, done + row])
        rows[swapped] = rows[swapped[::-1]]
        rows[done] /= rows[done, column]
        others = np.arange(len(rows)) != done
        rows[others] -= np.outer(rows[others, column], rows[done])
        pivots.append(int(column))
    rows[np.abs(rows) < 1e-11] = 0
    return rows, pivots
