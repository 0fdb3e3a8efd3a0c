"""What the curve of the infected does, as a reader of its chart would tell it.

assets/js/shape.js reads the browser's curves by the same rules, and tests/layouts/test_words_in_browser.py compares.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from models.analysis.simulate import Course, headline
from models.arrays import Array
from models.scenario import Scenario

VISIBLE = 0.05
"""A rise or a fall counts once it is this share of the curve's top."""


@dataclass(frozen=True)
class Shape:
    opening: str
    """The rises and falls, in one word."""
    ending: str
    """What the curve is doing at the horizon."""
    start: float
    end: float
    is_low: bool
    """Whether the end is hard to tell from zero on the chart."""
    is_empty: bool
    """Whether no group is ever infected."""
    has_vanished: bool
    """Whether all infection ends far below one individual, having been above."""


def read_shape(scenario: Scenario, course: Course) -> Shape:
    times, states = course.solution.times, course.solution.states
    cases, infected = headline(scenario, states), states[:, scenario.model.equations.infected]
    top, end = float(cases.max()), float(cases[-1])
    individual = scenario.individual
    few = min(1, 100 * individual)
    opening = _opening(times, cases, [each.end for each in scenario.schedule.campaigns])
    is_gone = end <= 0.01 * top and end < few
    return Shape(
        opening=opening,
        ending="gone" if is_gone else _ending(times, cases),
        start=float(cases[0]),
        end=end,
        is_low=end <= VISIBLE * top,
        is_empty=not infected.any(),
        has_vanished=course.peak > individual and float(infected[-1].sum()) < 0.01 * individual,
    )


def _turns(cases: Array) -> list[int]:
    """The points between which the curve visibly rises and falls by turns. Empty if it does neither."""
    values, least = cases.tolist(), VISIBLE * cases.max()
    turns: list[int] = []
    low = high = way = 0
    for point, value in enumerate(values):
        if value > values[high]:
            high = point
        if value < values[low]:
            low = point
        if way <= 0 and value - values[low] > least:
            turns.append(low)
            way, high = 1, point
        elif way >= 0 and values[high] - value > least:
            turns.append(high)
            way, low = -1, point
    return [*turns, high if way > 0 else low] if way else []


def _opening(times: Array, cases: Array, campaign_ends: list[float]) -> str:
    top, turns = cases.max(), _turns(cases)
    if not turns:
        return "steady" if top > 0 else "none"
    legs = "".join("+" if cases[later] > cases[earlier] else "-" for earlier, later in pairwise(turns))
    # A small first rise still shows, as it lifts the top of the chart.
    if legs[0] == "-" and cases[turns[0]] > 1.01 * cases[0]:
        legs, turns = "+" + legs, [0, *turns]
    if "-+" not in legs:
        return {"+": "rise", "-": "fall", "+-": "peak"}[legs]
    if legs.count("-+") > 1:
        return "waves"
    trough = legs.index("-+") + 1
    before, bottom, after = turns[trough - 1 : trough + 2]
    follows_campaign = any(
        times[before] < end < times[after] and np.interp(end, times, cases) < cases[bottom] + VISIBLE * top
        for end in campaign_ends
    )
    first = "peak" if legs[0] == "+" else "fall"
    if follows_campaign:
        return f"{first}-rebound"
    if legs == "-+-" and cases[after] == top:
        return "dip-peak"
    return "waves" if legs == "+-+-" else f"{first}-return"


def _ending(times: Array, cases: Array) -> str:
    horizon, end = times[-1], cases[-1]
    earlier, just_before = np.interp([0.9 * horizon, 0.99 * horizon], times, cases)
    latest = np.append(cases[times > 0.9 * horizon], earlier)
    # A straight line over a short horizon moves little too, but it has not slowed down.
    if np.ptp(latest) <= min(0.02 * end, 0.04 * np.ptp(cases)):
        return "level"
    if earlier < just_before < end:
        return "rising"
    return "falling" if earlier > just_before > end else "turning"
