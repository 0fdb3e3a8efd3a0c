"""A scenario's curves, sampled finely enough to draw, with the figures that sum them up."""

import math
from dataclasses import dataclass

import numpy as np

from models.analysis.integrate import TOLERANCE, Solution, integrate
from models.analysis.moments import find_moments
from models.arrays import Array
from models.scenario import Scenario

POINTS = 240
MOST_POINTS = 4000
_EARLY = np.geomspace(0.01, 0.7, 8) / POINTS
_GRID = np.sort(np.append(np.linspace(0, 1, POINTS + 1), _EARLY))
# An interval that took the solver more steps than this hides something.
_BUSY = 24
_DRAWN_HEIGHT = 0.99
_POWERS, _CLOSE = np.arange(7), np.linspace(-1, 1, 1001)
_CLOSE_POWERS = _CLOSE[:, None] ** _POWERS


@dataclass(frozen=True)
class Course:
    """A scenario's curves, and the figures that sum them up."""

    solution: Solution
    peak: float
    peak_time: float
    infections: float
    revived_from: float | None
    """log10 of the deepest trough from which infection returns, if that is far below one individual."""


def simulate(scenario: Scenario, tolerance: float = TOLERANCE) -> Course:
    times = _GRID * scenario.horizon
    if switches := scenario.switches(scenario.horizon):
        times = np.union1d(times, switches)
    if scenario.schedule.pulses:
        # A point just before each pulse makes its jump upright, and holds the height that it falls from.
        times = np.union1d(times, np.nextafter(np.array(switches, dtype=np.float32), 0))
    moments = find_moments(scenario, 0.0, scenario.horizon)
    if 0 < len(moments) <= MOST_POINTS // 2:
        times = np.union1d(times, moments)
    is_sudden = len(moments) > 0 or scenario.model.loggable.has_shares or bool(scenario.schedule.pulses)
    if is_sudden:
        times = _as_sent(times, [*switches, scenario.horizon])
    solution = integrate(scenario, times, tolerance)
    # An event can be far narrower than a wave.
    for _ in range(4 if is_sudden else 1 if scenario.model.equations.ramps else 2):
        pieces = np.where(solution.steps[2:] > _BUSY, solution.steps[2:] // 4, 1)
        room = MOST_POINTS - len(times)
        if pieces.max() == 1 or room < POINTS:
            break
        pieces = 1 + (pieces - 1) * min(room, pieces.sum()) // pieces.sum()
        times = np.interp(np.arange(pieces.sum() + 1), np.append(0, pieces.cumsum()), times[1:])
        times = np.append(0, times)
        if is_sudden:
            times = _as_sent(times, [*switches, scenario.horizon])
        solution = integrate(scenario, times, tolerance)
    peak, peak_time = _find_peak(scenario, solution, tolerance)
    # Over a long horizon, a smooth peak can fall between two points, and the curve would stop short of it.
    if headline(scenario, solution.states).max() < _DRAWN_HEIGHT * peak:
        after = int(np.searchsorted(times, peak_time))
        around = np.linspace(times[max(after - 2, 0)], times[min(after + 1, len(times) - 1)], 20)[1:-1]
        times = _as_sent(np.r_[times, around, peak_time], [*switches, scenario.horizon])
        solution = integrate(scenario, times, tolerance)
    return Course(solution, peak, peak_time, float(solution.infections[-1]), _revival(scenario, solution))


def _as_sent(times: Array, exact: list[float]) -> Array:
    """Times reach the page in single precision, and a sudden change shows even within that rounding."""
    rounded = np.setdiff1d(times.astype(np.float32), np.array(exact, dtype=np.float32))
    return np.union1d(rounded.astype(float), exact)


def headline(scenario: Scenario, states: Array) -> Array:
    return states[:, scenario.model.headline].sum(axis=1)


def observe(scenario: Scenario, solution: Solution) -> dict[str, Array]:
    """Every state and derived quantity along a solution."""
    model = scenario.model
    parameters = scenario.schedule.along(model, scenario.parameters, solution.times)
    values = model.equations.observe(solution.states, parameters, solution.times)
    return dict(zip(model.observables, values.T, strict=True))


def _find_peak(scenario: Scenario, solution: Solution, tolerance: float) -> tuple[float, float]:
    infected, times = headline(scenario, solution.states), solution.times
    top = int(infected.argmax())
    # A curve that levels off has its top at the end, not wherever rounding puts it.
    if infected[top] <= infected[-1] * (1 + 10 * tolerance) and infected[-1] > infected[0]:
        return float(infected[-1]), float(times[-1])
    if top == 0:
        return float(infected[0]), 0.0
    if not (scenario.schedule.campaigns or scenario.schedule.pulses or scenario.model.cues) and (
        smooth := _smooth_top(times[max(top - 3, 0) : top + 4], infected[max(top - 3, 0) : top + 4])
    ):
        return smooth
    close = np.union1d(np.linspace(times[top - 1], times[top + 1], 600), times[top])
    infected = headline(scenario, integrate(scenario, close, tolerance, solution.restart(top - 1)).states)
    return float(infected.max()), float(close[infected.argmax()])


def _smooth_top(times: Array, values: Array) -> tuple[float, float] | None:
    """The top of the polynomial through seven points, if its last terms are so small that it can be trusted."""
    if len(times) < 7 or not values.min() > 0:
        return None
    width = (times[4] - times[2]) / 2
    terms = np.linalg.solve(((times - times[3]) / width)[:, None] ** _POWERS, np.log(values))
    if np.abs(terms[5:]).sum() > 1e-6:
        return None
    logs = _CLOSE_POWERS @ terms
    return math.exp(logs.max()), float(times[3] + width * _CLOSE[logs.argmax()])


def _revival(scenario: Scenario, solution: Solution) -> float | None:
    infected = scenario.model.equations.infected
    if not infected:
        return None
    size = solution.logs[:, infected].max(axis=1) / math.log(10)
    later_top = np.maximum.accumulate(size[::-1])[::-1]
    individual = math.log10(scenario.individual)
    earlier_top = np.maximum.accumulate(size)
    revives = (size < individual - 2) & (later_top > individual) & (earlier_top > size + 1)
    cases = solution.logs[:, scenario.model.headline].max(axis=1) / math.log(10)
    return float(np.where(np.isfinite(cases), cases, size)[revives].min()) if revives.any() else None
