"""Where the curves really go: a run from the start, continued until that is plain."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from models.analysis.faces import typical_sizes
from models.analysis.integrate import integrate
from models.arrays import Array
from models.deadline import DeadlineError, check_deadline, deadline
from models.errors import SolverError
from models.scenario import Scenario
from models.schedule import Schedule

_SAMPLES = np.append(0, np.linspace(0.4, 1, 121))
_TOLERANCE = 1e-6
_MOST_SECONDS = 3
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

    def is_calming(self, among: Array) -> bool:
        """Whether the second half swings clearly less than the first."""
        first, second = (np.ptp(half[:, among], axis=0) / self.scale[among] for half in np.array_split(self.states, 2))
        return bool((second <= 0.7 * first + 1e-12).all())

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
    """Ever longer stretches, without campaigns or seasons. They stop where the solver fails or crawls."""
    plain, scale = scenario.scheduled(Schedule()), typical_sizes(scenario)
    logs, time, length, steps = None, 0.0, scenario.horizon / 4, 0
    while time < _LONGEST * scenario.horizon:
        solution = None
        with suppress(SolverError, DeadlineError), deadline(_MOST_SECONDS):
            solution = integrate(plain, length * _SAMPLES, _TOLERANCE, logs)
        if solution is None:
            check_deadline()
            return
        work = int(solution.steps.sum())
        logs, time, steps = solution.restart(-1), time + length, steps + work
        yield Stretch(solution.states[1:], solution.logs[1:, : len(scale)], time, steps, scale)
        # A population must not grow or shrink past what the solver can hold, and waves cost steps in proportion.
        first, last = solution.states[[0, -1]][:, scenario.model.main_group.states].sum(axis=1) + 1e-300
        length *= 1 if abs(math.log(last / first)) > 4 else 2 if work > 200 or not 0.3 < last / first < 3 else 5
