"""Where the curves really go: a run from the start, continued until that is plain."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from models.analysis.faces import typical_sizes
from models.analysis.integrate import Solution, integrate
from models.arrays import Array
from models.errors import SolverError
from models.scenario import Scenario
from models.schedule import Schedule

_SAMPLES = np.append(0, np.linspace(0.4, 1, 121))
_TOLERANCE = 1e-6
_MOST_STRETCHES = 24
_LONGEST = 1e7
"""In horizons."""


@dataclass(frozen=True)
class Stretch:
    """The latter part of one stretch of the run."""

    states: Array
    logs: Array
    time: float
    steps: int
    """Both since the start."""
    scale: Array

    def distance_to(self, state: Array) -> float:
        """The furthest that any state strays, as a share of its own value, or of its group where that is 0."""
        gaps = np.abs(self.states - state) / np.where(state > 0, state, 10 * self.scale)
        return float(np.nan_to_num(gaps).max())

    @property
    @np.errstate(all="ignore")
    def trends(self) -> Array:
        """The change in each state's log."""
        return np.nan_to_num(self.logs[-1] - self.logs[0], nan=0, neginf=-1e9, posinf=1e9)

    @property
    def has_faded(self) -> Array:
        """States that are tiny, and not on their way back."""
        is_tiny = self.states.max(axis=0) < 1e-9 * self.scale
        return is_tiny & ((self.trends < -0.5) | (self.states[-1] == 0) & (self.trends <= 0))

    def motion(self, among: Array) -> float:
        return float((np.ptp(self.states, axis=0) / (self.states[-1] + 1e-9 * self.scale))[among].max(initial=0))

    def swing(self, among: Array) -> float:
        """How far the states swing, in logs; 0 unless some go to and fro."""
        logs = np.maximum(self.logs[:, among], -1e6)
        ranges = np.ptp(logs, axis=0)
        turns = np.count_nonzero(np.diff(logs > logs.min(axis=0) + ranges / 2, axis=0), axis=0)
        return float(
            ranges[(turns >= 4) & (self.states[:, among].max(axis=0) > 1e-9 * self.scale[among])].max(initial=0)
        )


def stretches(scenario: Scenario) -> Iterator[Stretch]:
    """Ever longer stretches, without campaigns or seasons. They stop where the solver fails."""
    plain, scale = scenario.scheduled(Schedule()), typical_sizes(scenario)
    solution: Solution | None = None
    time, length, steps, size = 0.0, scenario.horizon, 0, len(scale)
    for _ in range(_MOST_STRETCHES):
        try:
            solution = integrate(plain, length * _SAMPLES, _TOLERANCE, None if solution is None else solution.logs[-1])
        except SolverError:
            return
        work = int(solution.steps.sum())
        time, steps = time + length, steps + work
        yield Stretch(solution.states[1:], solution.logs[1:, :size], time, steps, scale)
        if time > _LONGEST * scenario.horizon:
            return
        # A state that grows must not pass what the solver can hold, and waves cost steps in proportion.
        growth = np.log(solution.states[-1].max() / (solution.states[0].max() + 1e-300) + 1e-300)
        length *= 2 if growth > math.e or work > 400 else 5
