"""Data to try a fit on: a scenario's own curve, with seeded noise."""

import hashlib

import numpy as np

from models.analysis.observation import Observations
from models.analysis.simulate import observe, simulate
from models.errors import InputError
from models.scenario import Scenario

_POINTS = 40
_EVENTS_AT_THE_PEAK = 150
"""Noise is that of a count this large, whether the model has millions of people or shares of 1."""


class Generated(Observations):
    """Points that nobody observed."""


def name_of(data: Observations) -> str:
    return "generated example" if isinstance(data, Generated) else "your data"


def home_of(scenario: Scenario) -> str:
    """Names the model and the preset. An example means nothing in another."""
    return hashlib.sha256(f"{scenario.preset}\n{scenario.model.source}".encode(errors="replace")).hexdigest()[:16]


def generate(scenario: Scenario, measures: str) -> Generated:
    solution = simulate(scenario).solution
    curve = observe(scenario, solution)[measures]
    if not curve.max() > 0:
        raise InputError(f"{scenario.model.titled(measures)} stays at zero, so there is nothing to make an example of.")
    # A short outbreak would fall between points that are spread over a long horizon.
    moving = solution.times[np.abs(curve - curve[-1]) > 0.01 * curve.max()]
    span = min(scenario.horizon, 1.5 * moving.max(initial=0) or np.inf)
    step = float(f"{span / _POINTS:.1g}")
    times = step * np.arange(1, int(span / step) + 1)
    previous = np.append(0, times[:-1])
    expected = Observations(measures, times, times, previous).predicted(scenario)
    unit = curve.max() / _EVENTS_AT_THE_PEAK
    values = unit * np.random.default_rng(1).poisson(np.maximum(expected, 0) / unit)
    return Generated(measures, times, values.round() if curve.max() >= 20 else values, previous)
