"""The threshold of a model that repeats in time (Wang and Zhao, 2008).

It is the number by which new infections must be divided for the leading Floquet multiplier to be 1.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq, least_squares

from models.analysis.equilibria import Equilibrium, Rest
from models.analysis.faces import face_at
from models.analysis.integrate import integrate
from models.analysis.periods import find_periods
from models.analysis.reproduction import infection_matrices
from models.arrays import Array
from models.deadline import check_deadline
from models.errors import SolverError
from models.scenario import Scenario

_SLICES = 512


@dataclass(frozen=True)
class Periodic:
    period: float
    r0: float
    log_multiplier: float
    """The log of the factor by which a little infection grows in one period."""
    is_interpolated: bool = False


def periodic_threshold(scenario: Scenario, rest: Rest) -> Periodic | None:
    """Campaigns end, so they have no part in it."""
    if rest.r0 is None or rest.disease_free is None:
        return None
    (period,) = find_periods(scenario, scenario.parameters[None], scenario.start[None], np.array([scenario.horizon]))
    return None if math.isnan(period) else threshold_over(scenario, rest.disease_free, float(period))


def threshold_over(scenario: Scenario, disease_free: Equilibrium, period: float) -> Periodic | None:
    model, equations = scenario.model, scenario.model.equations
    scenario = scenario.without_campaigns()
    times = (np.arange(_SLICES) + 0.5) * period / _SLICES
    parameters = scenario.schedule.along(model, scenario.parameters, times)
    try:
        states = _disease_free_cycle(scenario, disease_free, times, period)
    except SolverError:
        return None
    new, moves = infection_matrices(
        equations.next_generation.limit(states, parameters, times) * period / _SLICES, equations
    )

    @cache
    def growth(log_divisor: float) -> float:
        return _log_radius(new * math.exp(-log_divisor) - moves)

    if not math.isfinite(growth(0.0)):
        return None
    near, stride = 0.0, math.copysign(0.4, growth(0.0))
    while growth(near + stride) * stride > 0 and abs(near) < 25:
        near, stride = near + stride, stride * 1.5
    if not growth(near + stride) * stride <= 0:
        return None if new.any() else Periodic(period, 0.0, growth(0.0))
    return Periodic(period, math.exp(brentq(growth, near, near + stride, xtol=1e-9)), growth(0.0))


def _disease_free_cycle(scenario: Scenario, free: Equilibrium, times: Array, period: float) -> Array:
    equations, present = scenario.model.equations, free.present
    still = np.tile(np.where(present, free.state, 0), (len(times), 1))
    parameters = scenario.schedule.along(scenario.model, scenario.parameters, times)
    gain, loss = np.split(equations.gain_and_loss(still, parameters, times), 2, axis=1)
    if np.allclose(gain[:, present], loss[:, present], rtol=1e-9, atol=0):
        return still
    laws = face_at(scenario, scenario.parameters[None], present)[0].laws[:, present]
    grid, logs = np.concatenate([[0], times, [period]]), np.full(len(present), -np.inf)

    def gap(shift: Array) -> Array:
        logs[present] = np.log(still[0, present]) + shift
        after = integrate(scenario, grid[[0, -1]], 1e-9, logs.copy()).logs[-1]
        totals = laws @ (np.exp(logs) - still[0])[present] / still.max()
        return np.nan_to_num(np.append(after[present] - logs[present], totals), neginf=-50)

    best = least_squares(lambda one: gap(one - 1), np.ones(present.sum()), diff_step=1e-4, max_nfev=15, gtol=1e-12)
    if np.abs(gap(best.x - 1)).max() > 1e-6:
        raise SolverError("No repeating disease-free state was found.")
    return integrate(scenario, grid, 1e-9, logs).states[1:-1]


@np.errstate(all="ignore")
def _log_radius(exponents: Array) -> float:
    """The log spectral radius of the product of each slice's exponential, rescaled so that nothing overflows."""
    check_deadline()
    if not np.isfinite(exponents).all():
        return math.nan
    shifts = np.einsum("kii->ki", exponents).max(axis=1)
    factors, total = _exponentials(exponents - shifts[:, None, None] * np.eye(exponents.shape[1])), shifts.sum()
    while len(factors) > 1:
        sizes = np.abs(factors).max(axis=(1, 2))
        factors, total = factors / sizes[:, None, None], total + np.log(sizes).sum()
        factors = factors[1::2] @ factors[::2]
    if not np.isfinite(factors).all():
        return math.nan
    return float(total + np.log(np.abs(np.linalg.eigvals(factors[0])).max()))


def _exponentials(matrices: Array) -> Array:
    """Taylor's series with scaling and squaring. SciPy's expm loops over the slices, too slowly for a drag."""
    squarings = max(0, math.ceil(math.log2(8 * np.abs(matrices).sum(axis=1).max() + 1e-300)))
    small, result = matrices / 2.0**squarings, np.eye(matrices.shape[1])
    for order in range(9, 0, -1):
        result = np.eye(matrices.shape[1]) + small @ result / order
    for _ in range(squarings):
        result = result @ result
    return result
