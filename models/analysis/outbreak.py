"""Where infection cannot last: how large the one outbreak is, over a range of a parameter."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from models import limits
from models.analysis.diagram import Axis
from models.analysis.forced.forcing import forced_rates
from models.analysis.number import r0_over
from models.analysis.simulate import headline, observe, simulate
from models.arrays import Array
from models.deadline import DeadlineError, check_deadline, deadline
from models.errors import InputError
from models.scenario import Scenario
from models.schedule import Schedule

OVER = 1e-6
"""An outbreak is over when every infected state is below this share of its peak."""
_PROBES, _POINTS = 9, 81
_SECONDS_TO_PROBE, _SECONDS = 4, 8
_LENGTHS = 4.0 ** np.arange(1, 7)
"""Of the runs to try, in the model's own horizons."""


@dataclass(frozen=True)
class Outbreaks:
    """One for each value. NaN where it does not end."""

    values: Array
    size: Array
    """Those infected at the start, and all infections since."""
    peak: Array
    highest: Array
    last: Array
    """Of the shown quantity: its most, and what it is when the outbreak is over."""
    thresholds: list[float]
    """The values at which R0 is 1."""


def outbreaks_over(scenario: Scenario, axis: Axis, shown: str) -> Outbreaks | None:
    """None if there is no outbreak, or if it mostly does not end. Campaigns and seasons are left out as for R0."""
    if not scenario.model.equations.infection_targets:
        return None
    forcing = forced_rates(scenario)
    plain = scenario.scheduled(
        Schedule(seasons=scenario.schedule.seasons if forcing and forcing.has_all_seasons else ())
    )
    found: dict[float, Array] = {}

    def add(share: float) -> None:
        found[share] = np.full(4, np.nan)
        with suppress(InputError):
            value = float(np.clip(axis.at(np.array(share)), axis.low, axis.high))
            found[share] = _outbreak(plain.changed({axis.name: value}), shown)

    with suppress(DeadlineError), deadline(_SECONDS_TO_PROBE):
        for share in np.linspace(0, 1, _PROBES).tolist():
            add(share)
    check_deadline()
    if sum(each[0] > 0 for each in found.values()) <= _PROBES / 2:
        return None
    # A slow model gets fewer points.
    with suppress(DeadlineError), deadline(_SECONDS):
        while len(found) < _POINTS:
            add(_least_known(found))
    check_deadline()
    shares = sorted(found)
    size, peak, highest, last = np.array([found[share] for share in shares]).T
    return Outbreaks(axis.at(np.array(shares)), size, peak, highest, last, thresholds_on(plain, axis))


def _outbreak(scenario: Scenario, shown: str) -> Array:
    model = scenario.model
    for horizon in np.unique(np.minimum(model.file.horizon * _LENGTHS, limits.HORIZON)).tolist():
        course = simulate(scenario.lasting(horizon))
        logs = course.solution.logs[:, model.equations.infected]
        logs = logs[:, np.isfinite(logs).any(axis=0)]
        left = np.maximum(logs - logs.max(axis=0), -700).max(axis=1, initial=-700) - np.log(OVER)
        if left[-1] < 0:
            series = observe(scenario, course.solution)[shown]
            before = int(np.flatnonzero(left >= 0).max(initial=0))
            last = np.interp(0, -left[before : before + 2], series[before : before + 2])
            size = course.infections + headline(scenario, course.solution.states)[0]
            return np.array([size, course.peak, max(series[: before + 1].max(), last), last])
    return np.full(4, np.nan)


def _least_known(found: dict[float, Array]) -> float:
    """The middle of the stretch that would look longest, so that points gather where the curves are steep."""
    shares = np.array(sorted(found))
    results = np.array([found[share] for share in shares])
    heights = results / (np.abs(np.nan_to_num(results)).max(axis=0) + 1e-300)
    rises, widths = np.nan_to_num(np.abs(np.diff(heights, axis=0))).max(axis=1), np.diff(shares)
    place = int(np.where(widths > 1e-3, np.hypot(widths, rises), 0).argmax())
    return float(shares[place : place + 2].mean())


def thresholds_on(scenario: Scenario, axis: Axis) -> list[float]:
    """Where R0 is 1. The axis may reach beyond the slider."""

    def excess(shares: Array) -> Array:
        return r0_over(scenario, scenario.varied({axis.name: axis.at(shares)})) - 1

    # R0 may have no value at an end, as where a rate is zero.
    shares = np.clip(np.linspace(0, 1, 65), 1e-9, 1 - 1e-9)
    sides = excess(shares)
    places = np.flatnonzero(((sides[:-1] < 0) & (sides[1:] >= 0)) | ((sides[:-1] >= 0) & (sides[1:] < 0)))
    if not len(places):
        return []
    low, high = shares[places], shares[places + 1]
    for _ in range(26):
        middle = (low + high) / 2
        is_before = (excess(middle) < 0) == (sides[places] < 0)
        low, high = np.where(is_before, middle, low), np.where(is_before, high, middle)
    # R0 can also jump across 1.
    return list(axis.at(high[np.abs(excess(high)) < 1e-3]).tolist())
