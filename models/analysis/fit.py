"""Fit parameters and starting values to observations, from several starts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from models import limits
from models.analysis.likelihoods import LEAST_SQUARES, LIKELIHOODS, NEGATIVE_BINOMIAL, best_size, residuals
from models.analysis.observation import Observations
from models.arrays import Array
from models.errors import InputError, SolverError, unknown
from models.scenario import Scenario

MOST_FREE = 12
STARTS, _CANDIDATES = 5, 60
_TOLERANCE = 1e-10
_FAILED = 1e30


class Problem:
    """Values that cannot be negative are fitted as logs; the others in units of their slider."""

    def __init__(self, scenario: Scenario, data: Observations, free: Sequence[str], likelihood: str) -> None:
        self.scenario, self.data, self.free, self.likelihood = scenario, data, list(dict.fromkeys(free)), likelihood
        self._check()
        sliders = [scenario.model.sliders.get(name) for name in self.free]
        self.lowest = np.array([max(each.lowest, -limits.LARGEST_VALUE) if each else 0 for each in sliders])
        self.highest = np.array([min(each.highest if each else math.inf, limits.LARGEST_VALUE) for each in sliders])
        self.is_log = self.lowest >= 0
        self.unit = np.array([each.right - each.left if each else scenario.start.max() or 1 for each in sliders])
        self.lowest = np.where(self.is_log, np.maximum(self.lowest, 1e-25), self.lowest)
        self.bounds = self.position(self.lowest), self.position(self.highest)
        now = np.array([scenario.values[name] for name in self.free])
        self.first = np.clip(self.position(np.where(self.is_log & (now == 0), self.unit / 100, now)), *self.bounds)

    @np.errstate(all="ignore")
    def position(self, values: Array) -> Array:
        return np.where(self.is_log, np.log(values), values / self.unit)

    @np.errstate(all="ignore")
    def values(self, position: Array) -> Array:
        return np.clip(np.where(self.is_log, np.exp(position), position * self.unit), self.lowest, self.highest)

    def at(self, position: Array) -> Scenario:
        return self.scenario.changed(dict(zip(self.free, self.values(position).tolist(), strict=True)))

    def expected(self, position: Array) -> Array:
        try:
            return np.nan_to_num(self.data.predicted(self.at(position), _TOLERANCE), nan=_FAILED).clip(
                -_FAILED, _FAILED
            )
        except InputError:
            return np.full(len(self.data.times), _FAILED)

    def residuals(self, position: Array, size: float) -> Array:
        return residuals(self.likelihood, self.data.values, self.expected(position), size)

    def _check(self) -> None:
        if self.likelihood not in LIKELIHOODS:
            raise InputError(unknown("likelihood", self.likelihood, LIKELIHOODS), "likelihood")
        for name in self.free:
            if name not in self.scenario.values:
                raise InputError(unknown("parameter or state", name, self.scenario.values), "free")
        if not 1 <= len(self.free) <= MOST_FREE:
            raise InputError(f"Choose from 1 to {MOST_FREE} values to fit.", "free")
        if len(self.data.times) <= len(self.free):
            raise InputError(f"{len(self.data.times)} points are too few to fit {len(self.free)} values.", "free")
        if self.likelihood != LEAST_SQUARES and self.data.values.min() < 0:
            raise InputError("Counts cannot be negative, but the data has a negative value.", "likelihood")


@dataclass(frozen=True)
class Optimum:
    position: Array
    cost: float
    size: float
    has_converged: bool


def optima(problem: Problem) -> Iterator[Optimum]:
    """One local optimum for each start: the current values first, then the best of a seeded scatter."""
    yield _descend(problem, problem.first)
    generator = np.random.default_rng(0)
    spread = np.where(problem.is_log, 3.0, 0.5) * np.linspace(0.3, 1.5, _CANDIDATES)[:, None]
    scatter = np.clip(problem.first + spread * generator.uniform(-1, 1, spread.shape), *problem.bounds)
    for start in sorted(scatter, key=lambda each: float(np.sum(problem.residuals(each, 5.0) ** 2)))[: STARTS - 1]:
        yield _descend(problem, start)


def best_of(problem: Problem, found: Sequence[Optimum]) -> Optimum:
    best = min(found, key=lambda each: each.cost)
    if (problem.expected(best.position) == _FAILED).any():
        raise SolverError("The equations could not be solved from any start. Move the sliders nearer the data first.")
    return best


@np.errstate(all="ignore")
def _descend(problem: Problem, position: Array) -> Optimum:
    size = 5.0
    for _ in range(6):
        # Counted from the start, so that the first step is of modest length and difference steps are absolute.
        origin = position - 1
        result = least_squares(
            lambda shift, origin=origin, size=size: problem.residuals(origin + shift, size),
            np.ones(len(origin)),
            jac=lambda shift, origin=origin, size=size: _slopes(problem, origin + shift, size),
            bounds=(problem.bounds[0] - origin - 1e-12, problem.bounds[1] - origin + 1e-12),
            max_nfev=100,
            ftol=1e-9,
            gtol=None,
        )
        position, cost, before = origin + result.x, result.cost, size
        if problem.likelihood == NEGATIVE_BINOMIAL:
            size, cost = best_size(problem.data.values, problem.expected(position))
        if math.isclose(size, before, rel_tol=0.01):
            break
    return Optimum(position, float(cost), size, result.status > 0)


def _slopes(problem: Problem, position: Array, size: float) -> Array:
    steps = np.where(position + 1e-5 > problem.bounds[1], -1e-5, 1e-5)
    here = problem.residuals(position, size)
    return np.column_stack([problem.residuals(position + step, size) - here for step in np.diag(steps)]) / steps
