"""Eigenvalues, and what they say about an equilibrium."""

import numpy as np

from models.analysis.newton import solve_each
from models.arrays import Array

STABLE, MARGINAL, UNSTABLE = "stable", "marginal", "unstable"


def spectra(jacobians: Array, structural_zeros: Array) -> Array:
    """Each matrix's eigenvalues, leading first, then its structural zeros as NaN: they decide nothing."""
    values = np.full(jacobians.shape[:2], np.nan, dtype=complex)
    is_defined = np.isfinite(jacobians).all(axis=(1, 2))
    values[is_defined] = np.linalg.eigvals(jacobians[is_defined])
    # Rounding splits a repeated real eigenvalue into a pair with a tiny imaginary part.
    values.imag[np.abs(values.imag) < 1e-7 * np.abs(values.real)] = 0
    if structural_zeros.any():
        rank = np.abs(values).argsort(axis=1).argsort(axis=1)
        values[rank < structural_zeros[:, None]] = np.nan
    return -np.sort(-values, axis=1)


def growth_signs(values: Array) -> Array:
    """For each spectrum, 1 if unstable, −1 if stable and 0 if rounding cannot tell."""
    if not values.shape[1]:
        return np.zeros(len(values))
    leading = np.nan_to_num(values[:, 0].real)
    return np.sign(leading) * (np.abs(leading) > 1e-13 * np.fmax.reduce(np.abs(values), axis=1) + 1e-14)


def never_grows(jacobians: Array, structural_zeros: Array) -> Array:
    """Whether no eigenvalue has a positive real part. One solve settles the diagonally stable majority."""
    comparison = np.where(np.eye(jacobians.shape[1], dtype=bool), jacobians, np.abs(jacobians))
    is_calm = np.asarray(~jacobians.any(axis=(1, 2)))
    if not structural_zeros.any():
        is_calm |= (solve_each(comparison, np.ones((*jacobians.shape[:2], 1))) < 0).all(axis=(1, 2))
    if not is_calm.all():
        is_calm[~is_calm] = growth_signs(spectra(jacobians[~is_calm], structural_zeros[~is_calm])) <= 0
    return is_calm


def steep_spectra(jacobians: Array, structural_zeros: Array) -> Array:
    """Like `spectra`, but where a slope is infinite, as that of √I is at 0, with a very steep one in its place."""
    is_infinite = np.isinf(jacobians)
    if is_infinite.any():
        steep = 1e9 * np.where(np.isfinite(jacobians), np.abs(jacobians), 0).max(axis=(1, 2), keepdims=True) + 1e-9
        jacobians = np.where(is_infinite, np.sign(jacobians) * steep, jacobians)
    return spectra(jacobians, structural_zeros)
