"""The Floquet exponents of cycles, which take the place of an equilibrium's eigenvalues."""

from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import connected_components

from models.analysis.forced.floquet import exponentials, halves, log_multipliers, times
from models.analysis.forced.mesh import spread
from models.analysis.forced.orbits import Orbits
from models.arrays import Array


@np.errstate(all="ignore")
def exponents_of(orbits: Orbits, is_deep: bool = False) -> Array:
    """By row, leading first. Structural zeros, and exponents that rounding hides, come last as NaN.

    The imaginary part is the multiplier's angle over the period, so at most π ÷ period.
    """
    size, present = len(orbits.present), orbits.present
    laws: Array = np.zeros((len(orbits.laws), size), dtype=bool)
    laws[:, present] = orbits.laws != 0
    acts = (orbits.jacobians != 0).any(axis=(2, 3)) & (present[:, None] == present) | laws.T @ laws
    found: dict[bool, list[Array]] = {True: [], False: [np.zeros((len(orbits), 0))]}
    # States that do not act back on each other are taken apart, so that a slow one cannot hide a fast one.
    for block in _blocks(acts.tobytes(), size):
        if not orbits.counters[block[0]]:
            found[bool(present[block[0]])].append(
                _of_block(orbits, block, np.asarray(laws[:, block].any(axis=1)), is_deep)
            )
    absent = np.hstack(found[False])
    zeros = len(orbits.face.laws) - len(laws)
    absent = np.where(np.abs(absent).argsort(axis=1).argsort(axis=1) < zeros, np.nan, absent)
    logs = np.hstack([*found[True], absent, np.full((len(orbits), size), np.nan)]).astype(complex)
    logs.real[np.abs(logs.real) < 1e-11] = 0
    return -np.sort(-logs, axis=1)[:, :size] / orbits.periods[:, None]


def checked_exponents(orbits: Orbits) -> Array:
    """As many as can be seen, from a finer mesh, without those that a change of mesh moves."""
    slices = orbits.grid.shape[1] - 1
    rough, fine = (
        exponents_of(orbits.on(spread(orbits.edges, orbits.errors, round(factor * slices))), True)
        for factor in ((2, 4) if slices * len(orbits.present) ** 2 < 50_000 else (0.5, 1))
    )
    gaps = np.fmin.reduce(np.abs(fine[:, :, None] - rough[:, None]), axis=2)
    is_sure = gaps <= 1e-4 * np.maximum(np.abs(fine), 1 / orbits.periods[:, None])
    # The leading one carries the verdict, and is the best resolved.
    is_sure |= fine.real >= np.minimum(0, fine.real[:, :1])
    return -np.sort(-np.where(is_sure, fine, np.nan), axis=1)


@lru_cache(maxsize=64)
def _blocks(pattern: bytes, size: int) -> list[Array]:
    count, labels = connected_components(np.frombuffer(pattern, dtype=bool).reshape(size, size), connection="strong")
    return [np.flatnonzero(labels == label) for label in range(count)]


def _of_block(orbits: Orbits, block: Array, has_law: Array, is_deep: bool) -> Array:
    if len(block) == has_law.sum():
        return np.zeros((len(orbits), 0))
    matrices = orbits.jacobians[block[:, None], block]
    # A slope that is infinite, as that of √I is at 0, is replaced by a very steep one. Only the sign is then right.
    matrices = np.where(np.isinf(matrices), np.sign(matrices) * 1e9 / orbits.periods[:, None], matrices)
    steps = halves(matrices, orbits.widths)
    if len(block) == 1:
        return steps[0, 0].sum(axis=1, keepdims=True)
    factors, logs = exponentials(steps)
    if has_law.any():
        # Only changes that keep the totals count. The totals' own multipliers of 1 would hide the others.
        columns = np.searchsorted(np.flatnonzero(orbits.present), block)
        gradients = orbits.gradients(slice(None, None, 3))[:, :, has_law][..., columns]
        gradients[:, -1] = gradients[:, 0]
        bases = np.linalg.qr(gradients.mT, mode="complete")[0][..., has_law.sum() :].transpose(2, 3, 0, 1)
        factors = times(factors[..., 1::2], factors[..., ::2])
        factors = times(bases[..., 1:].swapaxes(0, 1), times(factors, bases[..., :-1]))
    return log_multipliers(factors, logs, is_deep)
