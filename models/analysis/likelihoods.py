"""Residuals whose sum of squares is what a fit minimises: plain ones, or deviance residuals for counts."""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln, xlogy

from models.arrays import Array

LEAST_SQUARES, POISSON, NEGATIVE_BINOMIAL = LIKELIHOODS = ("least-squares", "poisson", "negative-binomial")
_FLOOR = 1e-9


def residuals(likelihood: str, observed: Array, expected: Array, size: float) -> Array:
    """`size` is the negative binomial's k, with variance μ + μ²/k."""
    if likelihood == LEAST_SQUARES:
        return observed - expected
    expected = np.maximum(expected, 0) + _FLOOR
    gap = observed - expected
    # log1p keeps its digits for a small gap, but reaches −∞ where the model is vastly too high.
    ratio = np.where(
        expected > 1e6 * (observed + size),
        np.log((observed + size) / (expected + size)),
        np.log1p(np.maximum(gap / (expected + size), 1e-9 - 1)),
    )
    rest = gap if likelihood == POISSON else (observed + size) * ratio
    return np.sign(gap) * np.sqrt(2 * np.maximum(xlogy(observed, observed / expected) - rest, 0))


def variance(likelihood: str, expected: Array, size: float) -> Array:
    if likelihood == LEAST_SQUARES:
        return np.ones_like(expected)
    expected = np.maximum(expected, 0) + _FLOOR
    return expected if likelihood == POISSON else expected + expected**2 / size


def best_size(observed: Array, expected: Array) -> tuple[float, float]:
    """The most likely k, and minus the log likelihood there, up to a constant."""
    expected = np.maximum(expected, 0) + _FLOOR

    def cost(log_size: float) -> float:
        size = np.exp(log_size)
        terms = gammaln(observed + size) - gammaln(size) - size * np.log1p(expected / size)
        return float(-(terms + xlogy(observed, expected / (expected + size))).sum())

    best = minimize_scalar(cost, bounds=(-5, 14), method="bounded")
    return float(np.exp(best.x)), float(best.fun)
