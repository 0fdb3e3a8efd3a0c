"""The moments at which a rate that uses t may change suddenly. A solver that lands on each cannot miss an event.

assets/js/solver/moments.js does the same.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from models.arrays import Array
from models.deadline import check_deadline
from models.errors import SolverError
from models.model import Model
from models.scenario import Scenario
from models.schedule import Schedule
from models.symbolic.kernels import Kernel

_PROBES = 33
_MOST = 200_000
_QUARTER_TURN = math.pi / 2
_SHARPNESS = 1e-12
"""Of the latest time. Moments are found to this, and closer ones are one."""


def find_moments(scenario: Scenario, begin: float, end: float) -> Array:
    """In order, and strictly between the two times."""
    model, schedule = scenario.model, scenario.schedule
    if not model.cues:
        return np.empty(0)
    # Runs that differ only in other parameters, as those of a fit do, share their moments.
    used = model.equations.graph.leaves([cue.node for cue in model.cues], "p")
    is_used = [index in used for index in range(len(model.parameters))]
    edges = [begin, *(time for time in scenario.switches(end) if begin < time < end), end]
    rows = schedule.switched(model, scenario.parameters, np.array(edges[:-1])) * is_used
    seasons = Schedule(seasons=schedule.seasons)
    stretches = zip(rows.tolist(), pairwise(edges), strict=True)
    return np.concatenate([_within(model, seasons, tuple(row), *stretch) for row, stretch in stretches])


@lru_cache(maxsize=16)
@np.errstate(all="ignore")
def _within(model: Model, seasons: Schedule, parameters: tuple[float, ...], begin: float, end: float) -> Array:
    blur = _SHARPNESS * max(abs(begin), abs(end))

    def along(kernel: Kernel, times: Array) -> Array:
        rows = seasons.along(model, np.array(parameters), times)
        return kernel(np.zeros((len(times), len(model.states))), rows, times)[:, 0]

    moments, probes = np.empty(0), np.linspace(begin, end, _PROBES)
    for cue, kernel in zip(model.cues, model.cue_kernels, strict=True):
        # A cue can jump at a moment of an inner one, so it is probed on both sides.
        sides = np.append(np.append(begin, moments) + 2 * blur, np.append(moments - 2 * blur, end - blur))
        times = np.union1d(probes, np.append(moments, sides))
        values = along(kernel, times)
        places, targets = _quarter_turns(values) if cue.is_angle else _sign_changes(values)
        ends = np.column_stack([places, places + 1])
        found = _roots(partial(along, kernel), targets, times[ends], values[ends] - targets[:, None], blur)
        moments = np.union1d(moments, found)
        moments = moments[np.diff(moments, prepend=begin) > 4 * blur]
        _check_count(len(moments))
    return moments[moments < end - 4 * blur]


def _sign_changes(values: Array) -> tuple[Array, Array]:
    places = np.flatnonzero(np.abs(np.diff(np.sign(values))) > 0)
    return places, np.zeros(len(places))


def _quarter_turns(angles: Array) -> tuple[Array, Array]:
    """For each quarter turn that is passed, the place before it and its angle."""
    turns = np.floor(angles / _QUARTER_TURN)
    counts = np.nan_to_num(np.abs(np.diff(turns)), posinf=0)
    _check_count(counts.sum())
    places = np.repeat(np.arange(len(counts)), counts.astype(int))
    ranks = np.arange(len(places)) - np.searchsorted(places, places)
    return places, (np.minimum(turns[places], turns[places + 1]) + 1 + ranks) * _QUARTER_TURN


def _roots(function: Callable[[Array], Array], targets: Array, times: Array, misses: Array, blur: float) -> Array:
    """Narrow each pair of times. Two points close round the secant end a straight cue at once; a third halves."""
    rows = np.arange(len(times))[:, None]
    while ((times[:, 1] - times[:, 0] > blur) & (misses != 0).all(axis=1)).any():
        check_deadline()
        low, high = times.T
        secant = low + (high - low) * np.nan_to_num(misses[:, 0] / (misses[:, 0] - misses[:, 1]))
        inner = np.sort(np.clip([secant - blur / 3, secant + blur / 3, (low + high) / 2], low, high).T)
        inner_misses = function(inner.ravel()).reshape(inner.shape) - targets[:, None]
        times, misses = np.column_stack([low, inner, high]), np.column_stack([misses[:, 0], inner_misses, misses[:, 1]])
        after = np.maximum((np.sign(misses) != np.sign(misses[:, :1])).argmax(axis=1), 1)
        kept = np.where(misses[:, :1] == 0, [0, 0], np.column_stack([after - 1, after]))
        times, misses = times[rows, kept], misses[rows, kept]
    # Never the later time, or a stretch that ends here would hold the first instant of the event.
    return np.where((misses[:, 1] == 0) & (misses[:, 0] != 0), times[:, 1], times[:, 0])


def _check_count(count: float) -> None:
    if count > _MOST:
        raise SolverError(f"The rates that use t turn over {_MOST:,} times. Try a shorter horizon.")
