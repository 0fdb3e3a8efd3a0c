"""Floquet exponents of linear systems that repeat, from products of matrix exponentials.

Matrices have their two indices first, then the row, then the time: NumPy is then quick on small ones.
"""

import numpy as np

from models.analysis.forced.mesh import NODES, WEIGHTS, sliced
from models.arrays import Array
from models.deadline import check_deadline

_HALVES = (WEIGHTS * (0.5 + np.outer([-2, 2], NODES - 0.5))).T
"""Two exponentials for each slice give the commutator-free Magnus method of order 4."""
_LARGEST_LIFT = 48
_VISIBLE = 1e-7


def halves(matrices: Array, widths: Array) -> Array:
    """The exponents of the steps, for a path of matrices and each slice's width in time."""
    steps = sliced(matrices) @ _HALVES * widths[..., None]
    return steps.reshape(*steps.shape[:3], 2 * widths.shape[1])


def times(left: Array, right: Array) -> Array:
    if len(right) <= 5:
        return np.einsum("ij...,jk...->ik...", left, right)
    left, right = (np.ascontiguousarray(np.moveaxis(each, (0, 1), (-2, -1))) for each in (left, right))
    return np.moveaxis(left @ right, (-2, -1), (0, 1))


def _rescaled(factors: Array) -> tuple[Array, Array]:
    sizes = np.abs(factors).max(axis=(0, 1))
    return factors / sizes, np.log(sizes)


@np.errstate(all="ignore")
def exponentials(steps: Array) -> tuple[Array, Array]:
    """Each step's exponential, rescaled so that nothing overflows, and for each row the log of all that was taken out.

    It is Taylor's series with scaling and squaring. SciPy's expm loops over the matrices, which is far too slow.
    """
    check_deadline()
    identity = np.eye(len(steps))[..., None, None]
    logs = np.einsum("ii...->...", steps) / len(steps)
    centred = steps - logs * identity
    norms = np.nan_to_num(np.abs(centred).sum(axis=0).max(axis=(0, 2)), posinf=0)
    squarings = np.clip(np.ceil(np.log2(4 * norms)), 0, 60)
    small = centred / 2 ** squarings[:, None]
    square = times(small, small)
    result = identity / 40320 + small / 362880
    for even, odd in ((720, 5040), (24, 120), (2, 6), (1, 1)):
        result = times(square, result)
        result += small / odd
        result += identity / even
    scales = np.zeros(logs.shape)
    for done in range(int(squarings.max())):
        going = slice(None) if done < squarings.min() else np.flatnonzero(squarings > done)
        part = result[:, :, going]
        part = times(part, part)
        scales[going] *= 2
        if done > 3:
            part, more = _rescaled(part)
            scales[going] += more
        result[:, :, going] = part
    return result, (logs + scales).sum(axis=1)


@np.errstate(all="ignore")
def multiplied(factors: Array, logs: Array, most: int = 1) -> tuple[Array, Array]:
    """Neighbours are multiplied together until at most so many factors are left."""
    factors, more = _rescaled(factors)
    logs = logs + more.sum(axis=1)
    while factors.shape[-1] > most:
        paired = factors.shape[-1] // 2 * 2
        products, more = _rescaled(times(factors[..., 1:paired:2], factors[..., :paired:2]))
        factors, logs = np.concatenate([products, factors[..., paired:]], axis=-1), logs + more.sum(axis=1)
    return factors, logs


def _eigenvalues(matrices: Array) -> Array:
    values = np.full(matrices.shape[:2], np.nan, dtype=complex)
    is_defined = np.isfinite(matrices).all(axis=(1, 2))
    values[is_defined] = np.linalg.eigvals(matrices[is_defined])
    return values


@np.errstate(all="ignore")
def log_radius(steps: Array) -> Array:
    """For each row, the log of the largest multiplier's size."""
    if len(steps) == 1:
        return steps[0, 0].sum(axis=1)
    product, logs = multiplied(*exponentials(steps))
    return logs + np.log(np.abs(_eigenvalues(np.moveaxis(product[..., 0], 2, 0))).max(axis=1))


@np.errstate(all="ignore")
def log_multipliers(factors: Array, logs: Array, is_deep: bool) -> Array:
    """For each row, the logs of the product's eigenvalues, leading first. NaN for those that rounding hides.

    A product hides all that is 10⁻¹⁶ of its size. A deep look keeps K factors apart, in a ring whose eigenvalues are
    the K-th roots of the product's, and so sees K times as many decades.
    """
    size = len(factors)
    factors, logs = multiplied(factors, logs, max(1, _LARGEST_LIFT // size) if is_deep and size > 1 else 1)
    rows, count = factors.shape[2:]
    ring = np.zeros((rows, count, size, count, size))
    for place in range(count):
        ring[:, (place + 1) % count, :, place] = np.moveaxis(factors[..., place], 2, 0)
    roots = _eigenvalues(ring.reshape(rows, count * size, count * size))
    found = count * np.log(roots)
    is_seen = np.abs(roots) > _VISIBLE * np.abs(roots).max(axis=1, keepdims=True)
    # Of the K roots of each multiplier, one has its angle in this range. A negative multiplier gets +π.
    found[~(is_seen & (np.abs(found.imag - 1e-7) < np.pi))] = np.nan
    found.imag[np.abs(found.imag) < 1e-7] = 0
    found.imag[found.imag > np.pi - 1e-7] = np.pi
    return -np.sort(-(found + logs[:, None]), axis=1)[:, :size]
