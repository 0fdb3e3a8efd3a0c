"""Integration with LSODA: restarted at every switch, and in logs for states that must survive deep troughs."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from models.analysis.defined import check_defined
from models.analysis.faces import typical_sizes
from models.arrays import Array
from models.deadline import DeadlineError, check_deadline, deadline, ends_at
from models.errors import SolverError
from models.model import Model
from models.scenario import Scenario
from models.symbolic.right_side import right_side_factory

TOLERANCE = 1e-7
FINE = 1e-10
_factories: WeakKeyDictionary[Model, dict[object, Callable[..., Any]]] = WeakKeyDictionary()

# Failure is read from the solver's report instead.
warnings.filterwarnings("ignore", category=ODEintWarning)


@dataclass(frozen=True)
class Solution:
    times: Array
    states: Array
    logs: Array
    """The natural log of each state, which holds what underflows in `states`."""
    infections: Array
    """Cumulative new infections in the main group."""
    steps: Array
    """Solver steps spent on reaching each time from the one before."""


def integrate(
    scenario: Scenario, times: Array, tolerance: float = TOLERANCE, start_logs: Array | None = None
) -> Solution:
    """Solve at ascending `times`. The scenario's start, or `start_logs`, holds at the first of them."""
    size = len(scenario.start)
    with np.errstate(all="ignore"):
        logs = np.log(scenario.start) if start_logs is None else start_logs
        run = _Run(scenario, times, tolerance, logs)
        switches = [time for time in scenario.schedule.switches() if times[0] < time < times[-1]]
        for begin, end in pairwise([float(times[0]), *switches, float(times[-1])]):
            if end > begin:
                run.stretch(begin, end)
        if start_logs is None:
            run.values[times == times[0], :size] = scenario.start
        return Solution(times, run.values[:, :size], run.logs, run.values[:, size], run.steps)


class _Run:
    def __init__(self, scenario: Scenario, times: Array, tolerance: float, logs: Array) -> None:
        self.scenario, self.times, self.tolerance = scenario, times, tolerance
        self.model, self.size = scenario.model, len(logs)
        self.scale = typical_sizes(scenario)
        self.now_logs, self.now = logs, np.append(np.exp(logs), 0.0)
        self.values, self.logs = np.tile(self.now, (len(times), 1)), np.tile(logs, (len(times), 1))
        self.steps = np.zeros(len(times), dtype=int)

    def stretch(self, begin: float, end: float) -> None:
        """Cover a stretch with no switch. A state that starts from nothing first grows as a plain number."""
        schedule, equations = self.scenario.schedule, self.model.equations
        parameters = schedule.switched(self.model, self.scenario.parameters, np.array([begin]))[0]
        fragile = equations.is_fragile
        state = self.now[: self.size]
        if (state[fragile] < 1e-12 * self.scale[fragile]).any():
            gain = equations.gain_and_loss.at(state, parameters, begin)[: self.size]
            is_swamped = np.isneginf(self.now_logs) | (gain > 1e6 * state)
            if (fragile & is_swamped).any():
                warm = min(end, begin + 0.25)
                self._leg(begin, warm, parameters, fragile & ~is_swamped)
                begin = warm
        if end > begin:
            self._leg(begin, end, parameters, fragile & np.isfinite(self.now_logs))

    def _leg(self, begin: float, end: float, parameters: Array, logged: Array) -> None:
        first, last = np.searchsorted(self.times, [begin, end], side="right")
        times = np.concatenate([[begin], self.times[first:last], [end]])
        wanted, path = logged, None
        # Rounding in a breeder's birth rate can swamp its log, and then the solver crawls instead of failing.
        patience = 0.2 + 1e-4 * (end - begin) if (logged & ~self.model.equations.is_infected).any() else math.inf
        with suppress(DeadlineError), deadline(patience):
            path, steps = self._solve(times, parameters, logged)
        if path is None:
            check_deadline()
        # A state that truly reaches zero has no logarithm, so fewer and fewer are carried as one.
        for fewer in (logged & self.model.equations.is_infected, np.zeros_like(logged)):
            if path is None and (fewer != logged).any():
                logged = fewer
                path, steps = self._solve(times, parameters, logged)
        if path is None:
            check_defined(self.scenario)
            raise SolverError("The equations could not be solved at these values: a curve explodes or is undefined.")
        states = path[:, : self.size]
        logs = np.where(logged, states, np.log(np.maximum(states, 0)))
        states[:, logged] = np.exp(states[:, logged])
        self._check(times, states)
        self._check_troughs(states, wanted & ~logged)
        np.maximum(states, 0, out=states)
        self.now, self.now_logs = path[-1], logs[-1]
        self.values[first:last], self.logs[first:last] = path[1:-1], logs[1:-1]
        self.steps[first:last] += steps[:-1]

    def _solve(self, times: Array, parameters: Array, logged: Array) -> tuple[Array | None, Array]:
        seasons = self.scenario.schedule.seasons
        swings = [(season.amplitude, 2 * math.pi / self.model.year, season.peak) for season in seasons]
        swinging = tuple(self.model.parameter_index(season.parameter) for season in seasons)
        start = self.now.copy()
        start[: self.size][logged] = self.now_logs[logged]
        # An absolute error in a log is a relative error in the state.
        rtol = np.append(np.where(logged, 1e-2, 1.0), 1.0) * self.tolerance
        atol = np.append(np.where(logged, 1.0, 1e-6 * self.scale), 1e-6 * self.scale[self.model.headline[0]])
        # With long steps the solver could pass over a change that depends on time alone.
        longest_step = self.model.year / (365 if self.model.equations.uses_time else 12)
        is_forced = self.model.equations.uses_time or seasons
        try:
            slope = _factory(self.model, logged, swinging)(parameters.tolist(), swings, float(times[0]), ends_at())
            path, report = odeint(
                slope,
                start,
                times - times[0],
                rtol=rtol,
                atol=atol * self.tolerance,
                hmax=longest_step if is_forced else 0.0,
                mxstep=1000 + 200_000 // len(times) + round(200 * (times[1:] - times[:-1]).max()),
                full_output=True,
            )
        except (ArithmeticError, ValueError):
            return None, times
        is_good = report["message"] == "Integration successful." and np.isfinite(path).all()
        return path if is_good else None, report["nst"] - np.concatenate([[0], report["nst"][:-1]])

    def _check(self, times: Array, states: Array) -> None:
        if states.min() >= 0 and states.max() <= 1e50:
            return
        highest = states.max(axis=0)
        is_wrong = (states < -1e-5 * np.maximum(highest, 1e-5 * self.scale)) | (states > 1e50)
        if is_wrong.any():
            row, column = np.argwhere(is_wrong)[0]
            what = "falls below zero" if states[row, column] < 0 else "grows without bound"
            why = ": a flow takes more from it than it holds" if states[row, column] < 0 else ""
            name = self.model.titled(self.model.states[column])
            raise SolverError(f"At these values {name} {what} by {self.model.time_unit} {times[row]:.3g}{why}.")

    def _check_troughs(self, states: Array, unlogged: Array) -> None:
        """Regrowth from below the solver's tolerance would be regrowth of rounding error."""
        if not unlogged.any():
            return
        was_lost = np.logical_or.accumulate(states[1:] < 1e-12 * self.scale)
        if (is_back := (was_lost & (states[1:] > 1e-6 * self.scale)).any(axis=0) & unlogged).any():
            name = self.model.titled(self.model.states[int(is_back.argmax())])
            raise SolverError(f"At these values {name} vanishes and returns, which cannot be followed accurately.")


def _factory(model: Model, logged: Array, swinging: tuple[int, ...]) -> Callable[..., Any]:
    known = _factories.setdefault(model, {})
    key = (logged.tobytes(), swinging)
    factory = known.get(key)
    if factory is None:
        if len(known) > 32:
            known.clear()
        equations = model.equations
        outputs = [*equations.change_nodes, model.incidence]
        states = np.flatnonzero(logged).tolist()
        factory = known[key] = right_side_factory(equations.graph, outputs, len(model.parameters), states, swinging)
    return factory
