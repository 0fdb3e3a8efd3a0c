"""The periodic threshold along a slider: exact at a few positions, and interpolated between them.

Its ratio to R0 changes slowly, so that is what is interpolated. A stretch is halved until the exact value at its
middle agrees with the one foretold without it.
"""

import math
from collections import deque
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline

from models.analysis.periodic import Periodic
from models.arrays import Array

TOLERANCE = 2.5e-4
NEAR_ONE = 1e-3
"""Within this of 1 the threshold is computed, so that the error cannot put it on the wrong side."""
MOST_EXACT = 100
_FIRST_NODES = 5


def thresholds_along(
    values: Array, r0: Array, periods: Array, exact_at: Callable[[int], Periodic | None]
) -> dict[int, Periodic | None]:
    """The threshold by position, for ascending values. Positions that would take too much work are left out."""
    # A zero switches a flow off, so nothing need be smooth there.
    is_smooth = (values != 0) & (r0 > 0)
    smooth = np.flatnonzero(is_smooth)
    exact = {place: exact_at(place) for place in np.flatnonzero(~is_smooth).tolist()[: MOST_EXACT // 2]}
    if not len(smooth):
        return exact
    line = _Line(_evenly(values[smooth]), r0[smooth], periods[smooth], lambda place: exact_at(int(smooth[place])))
    return exact | {int(smooth[place]): periodic for place, periodic in line.thresholds().items()}


def _evenly(values: Array) -> Array:
    """The values or their logs, whichever are spaced more evenly."""
    if values[0] <= 0:
        return values
    middle = values[len(values) // 2]
    is_log = abs(middle - math.sqrt(values[0] * values[-1])) < abs(middle - (values[0] + values[-1]) / 2)
    return np.log(values) if is_log else values


class _Line:
    def __init__(self, axis: Array, r0: Array, periods: Array, exact_at: Callable[[int], Periodic | None]) -> None:
        self.axis, self.r0, self.periods, self.exact_at = axis, r0, periods, exact_at
        self.exact: dict[int, Periodic | None] = {}
        self.logs = np.full((len(axis), 2), np.nan)
        """At the nodes, the logs of threshold ÷ R0 and of the rate of growth ÷ (threshold − 1)."""

    def thresholds(self) -> dict[int, Periodic | None]:
        found: dict[int, Periodic | None] = {}
        for place, logs in self._refine().items():
            threshold, period = float(self.r0[place]) * math.exp(logs[0]), float(self.periods[place])
            if abs(threshold - 1) > NEAR_ONE:
                found[place] = Periodic(period, threshold, (threshold - 1) * math.exp(logs[1]) * period, True)
            elif len(self.exact) < MOST_EXACT:
                self._compute(place)
        return found | self.exact

    def _refine(self) -> dict[int, list[float]]:
        """The interpolated logs at each position of the stretches that pass the check."""
        nodes = np.unique(np.linspace(0, len(self.axis) - 1, _FIRST_NODES).astype(int)).tolist()
        for node in nodes:
            self._compute(node)
        waiting = deque(pairwise(nodes))
        passed: dict[int, list[float]] = {}
        while waiting and len(self.exact) < MOST_EXACT:
            low, high = waiting.popleft()
            if high - low < 2:
                continue
            middle = (low + high) // 2
            foretold = self._between(low, high)[middle - low]
            self._compute(middle)
            if (np.abs(foretold - self.logs[middle]) < TOLERANCE).all():
                passed |= dict(enumerate(self._between(low, high).tolist(), low))
            elif not np.isnan(self.logs[[low, middle, high]]).all():
                waiting += [(low, middle), (middle, high)]
        return {place: logs for place, logs in passed.items() if place not in self.exact}

    def _compute(self, place: int) -> None:
        periodic = self.exact[place] = self.exact_at(place)
        if periodic and periodic.r0 > 0 and abs(periodic.r0 - 1) > 1e-5:
            pace = periodic.log_multiplier / periodic.period / (periodic.r0 - 1)
            self.logs[place] = np.log([periodic.r0 / self.r0[place], pace])

    def _between(self, low: int, high: int) -> Array:
        """A spline through the stretch's nodes and the nearest ones outside it."""
        if np.isnan(self.logs[[low, high]]).any():
            return np.full((high - low + 1, 2), np.nan)
        nodes = np.flatnonzero(~np.isnan(self.logs).any(axis=1))
        nodes = np.concatenate(
            [nodes[nodes < low][-2:], nodes[(low <= nodes) & (nodes <= high)], nodes[nodes > high][:2]]
        )
        return CubicSpline(self.axis[nodes], self.logs[nodes])(self.axis[low : high + 1])
