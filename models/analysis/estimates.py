"""What a fit tells: values with 95% intervals, R0, and what the data cannot decide."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import ndtri, stdtrit

from models.analysis.fit import Optimum, Problem, best_of
from models.analysis.likelihoods import LEAST_SQUARES, NEGATIVE_BINOMIAL, POISSON, variance
from models.analysis.number import r0_over
from models.arrays import Array
from models.scenario import Scenario


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float
    """Infinite where the data sets no bound."""


@dataclass(frozen=True)
class Fit:
    scenario: Scenario
    estimates: dict[str, Estimate]
    r0: Estimate | None
    expected: Array
    residuals: Array
    misfit: float
    """The root of the mean squared difference."""
    size: float | None
    warnings: list[str]


@np.errstate(all="ignore")
def summarise(problem: Problem, found: Sequence[Optimum]) -> Fit:
    """Wald intervals from the expected information, in the coordinates of the fit."""
    best, data = best_of(problem, found), problem.data
    position, expected = best.position, problem.expected(best.position)
    spread = np.sqrt(variance(problem.likelihood, expected, best.size))
    freedom = len(expected) - len(position)
    dispersion = float(np.sum(((data.values - expected) / spread) ** 2)) / freedom
    _, singular, directions = np.linalg.svd(_slopes(problem, problem.expected, position) / spread[:, None], False)
    # A direction that only the solver's rounding sees is one that the data does not see.
    is_blind = singular <= 1e-6 * max(singular[0], np.linalg.norm(expected / spread))
    axes = directions[~is_blind].T / singular[~is_blind]
    if problem.likelihood == LEAST_SQUARES:
        axes = axes * math.sqrt(dispersion)
    quantile = ndtri(0.975) if problem.likelihood == POISSON else stdtrit(freedom, 0.975)

    def margin(gradient: Array) -> float:
        is_free = np.linalg.norm(directions[is_blind] @ gradient) > 1e-3 * np.linalg.norm(gradient)
        return math.inf if is_free else float(quantile * np.linalg.norm(gradient @ axes))

    margins = np.array([margin(row) for row in np.eye(len(position))])
    ends = problem.values(np.array([position - margins, position + margins]))
    ends = np.where(np.abs(ends) >= 1e15, ends * np.inf, np.where(np.abs(ends) <= 1e-25, 0, ends))
    rows = np.vstack([problem.values(position), ends]).T.tolist()
    estimates = {name: Estimate(*row) for name, row in zip(problem.free, rows, strict=True)}
    warnings = _doubts(problem, best, margins, np.hstack([axes, 1e9 * directions[is_blind].T]))
    if problem.likelihood == POISSON and dispersion > 2:
        warnings.append(
            f"The counts vary {dispersion:.3g} times as much as Poisson counts do, so these intervals are too narrow. "
            "Try the negative binomial."
        )
    misses = (data.values - expected) / spread
    if len(misses) >= 20 and misses[1:] @ misses[:-1] > 0.5 * misses @ misses:
        warnings.append("The residuals run in streaks: the model misses a pattern, and the intervals are too narrow.")
    size = best.size if problem.likelihood == NEGATIVE_BINOMIAL else None
    misfit = data.misfit(expected)
    if misfit > data.values.std() > 0:
        warnings.insert(0, "A flat line would lie closer to the data: this model does not describe it.")
    r0 = _r0(problem, position, margin)
    return Fit(problem.at(position), estimates, r0, expected, data.values - expected, misfit, size, warnings)


def _slopes(problem: Problem, function: Callable[[Array], Array], position: Array) -> Array:
    columns = []
    for step in 1e-3 * np.eye(len(position)):
        ahead, behind = np.clip([position + step, position - step], *problem.bounds)
        columns.append((function(ahead) - function(behind)) / (ahead - behind).sum())
    return np.column_stack(columns)


def _r0(problem: Problem, position: Array, margin: Callable[[Array], float]) -> Estimate | None:
    def log_r0(at: Array) -> Array:
        scenario = problem.at(at)
        return np.log(r0_over(scenario, scenario.parameters[None]))

    centre = log_r0(position)[0]
    if not np.isfinite(centre):
        return None
    width = margin(_slopes(problem, log_r0, position)[0])
    return Estimate(*np.exp([centre, centre - width, centre + width]).tolist())


def _doubts(problem: Problem, best: Optimum, margins: Array, axes: Array) -> list[str]:
    titles = [problem.scenario.model.titled(name) for name in problem.free]
    units = axes / np.linalg.norm(axes, axis=1, keepdims=True)
    pairs = [(a, b) for a, b in combinations(range(len(titles)), 2) if abs(units[a] @ units[b]) > 0.99]
    doubts = [f"The data cannot tell {titles[a]} from {titles[b]}: one can make up for the other." for a, b in pairs]
    for index, title in enumerate(titles):
        if min(abs(best.position[index] - bound[index]) for bound in problem.bounds) < 1e-3:
            doubts.append(f"{title} ends at the edge of its valid range, where its interval means little.")
        elif margins[index] > 3 and not any(index in pair for pair in pairs):
            doubts.append(f"The data says little about {title}.")
    return doubts + ([] if best.has_converged else ["The search stopped before it settled. Fit fewer values."])
