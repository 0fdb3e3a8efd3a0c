"""The lowest and highest values of the oscillation that surrounds an unstable focus."""

import math
from dataclasses import dataclass

import numpy as np

from models.analysis.diagram import Axis, Branch, Diagram
from models.analysis.integrate import integrate
from models.analysis.phase import with_infection
from models.analysis.simulate import observe
from models.arrays import Array
from models.errors import SolverError
from models.scenario import Scenario
from models.schedule import Schedule


@dataclass(frozen=True)
class Envelope:
    """NaN where no steady oscillation was found."""

    values: Array
    lowest: Array
    highest: Array


def oscillating(diagram: Diagram) -> list[Branch]:
    """A diagram of cycles has its own ranges."""
    if diagram.period:
        return []
    return [each for each in diagram.branches if not each.is_stable and each.leading.imag.any() and each.states.any()]


def envelope(scenario: Scenario, axis: Axis, branch: Branch, shown: str) -> Envelope:
    """Found by running the model until one stretch of waves repeats the one before."""
    spirals = np.flatnonzero(branch.leading.imag != 0)
    shares = axis.share(branch.values[spirals])
    # Waves grow like a square root from a Hopf point, so the ends get more of the points.
    wanted = shares[0] + (shares[-1] - shares[0]) * (1 - np.cos(np.linspace(0, np.pi, 22))) / 2
    chosen = spirals[np.unique(np.abs(shares - wanted[:, None]).argmin(axis=1))]
    # Near a Hopf point waves settle slowly, so each run starts from the waves of a faster neighbour.
    ranges, logs = {}, None
    for index in sorted(chosen, key=lambda index: -branch.leading[index].real):
        here = scenario.scheduled(Schedule()).changed({axis.name: branch.values[index].item()})
        state, leading = branch.states[index], branch.leading[index]
        if abs(leading.real) < 1e-7 * abs(leading):
            level = here.model.equations.observe.at(state, here.parameters)[here.model.observables.index(shown)]
            ranges[index] = (level, level)
            continue
        with np.errstate(divide="ignore"):
            nudged = np.log(with_infection(here, state, 0.9))
        ranges[index], logs = _settle(here, nudged if logs is None else logs, leading, shown)
    lowest, highest = np.array([ranges[index] for index in chosen]).reshape(-1, 2).T
    return Envelope(branch.values[chosen], lowest, highest)


def _settle(scenario: Scenario, logs: Array, leading: complex, shown: str) -> tuple[tuple[float, float], Array | None]:
    period = 2 * math.pi / abs(leading.imag)
    times = np.append(0, np.linspace(4 * period, 10 * period, 2400))
    before = (math.nan, math.nan)
    for _ in range(25):
        try:
            solution = integrate(scenario, times, 1e-6, logs)
        except SolverError:
            break
        series, logs = observe(scenario, solution)[shown][1:], solution.restart(-1)
        now, swing = (series.min(), series.max()), np.ptp(series)
        turns = np.count_nonzero(np.diff(series > (now[0] + now[1]) / 2))
        if turns >= 2 and np.allclose(now, before, rtol=0, atol=2e-3 * swing):
            return now, logs
        before = now
    return (math.nan, math.nan), None
