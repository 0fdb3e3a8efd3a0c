"""The time after which a model's rates repeat, read from the arguments of their sines, cosines, `mod` and `floor`."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from models.analysis.forced.drivers import drivers_of
from models.arrays import Array
from models.equations import Equations
from models.scenario import Scenario
from models.symbolic.graph import Node
from models.symbolic.kernels import Kernel

MOST_TURNS = 400
"""Of the fastest wave in one period. Weeks and years of 365 days come back together after 365 turns."""
_MOST_SLOW_TURNS, _MOST_YEARS = 30, 100
_PHASES = (np.arange(1, 24) * (math.sqrt(5) - 1) / 2) % 1
_constants: WeakKeyDictionary[Equations, Kernel] = WeakKeyDictionary()


@np.errstate(all="ignore")
def find_periods(scenario: Scenario, rows: Array) -> tuple[Array, Array]:
    """For each row, the shortest period of rates and seasons together, or NaN; and the fastest wave's turns in it."""
    model, seasons = scenario.model, scenario.schedule.seasons
    waves = _frequencies(scenario, rows) if model.equations.uses_time else np.zeros((0, len(rows)))
    if seasons:
        waves = np.vstack([waves, np.full(len(rows), 2 * np.pi / model.year)])
    slowest = np.where(waves > 0, waves, np.inf).min(axis=0, initial=np.inf)
    ratios, periods = waves / slowest, np.full(len(rows), np.nan)
    for count in range(_MOST_SLOW_TURNS, 0, -1):
        turns = ratios * count
        is_whole = ((np.abs(turns - turns.round()) <= 1e-10 * turns) & (turns < MOST_TURNS)).all(axis=0)
        periods[is_whole] = 2 * np.pi * count / slowest[is_whole]
    periods[~((periods > 0) & (periods <= _MOST_YEARS * model.year))] = np.nan
    turns = np.nan_to_num(waves.max(axis=0, initial=0) * periods / (2 * np.pi), nan=1).round().astype(int)
    # Dividing by a frequency leaves 365 a rounding error off.
    scale = 10.0 ** (13 - np.floor(np.log10(periods)))
    periods = np.where(
        np.abs((periods * scale).round() / scale / periods - 1) < 1e-15, (periods * scale).round() / scale, periods
    )
    may_halve = ~np.isnan(periods) & model.equations.uses_time
    if seasons:
        may_halve &= (periods / model.year).round() % 2 == 0
    if may_halve.any():
        chosen = np.flatnonzero(may_halve)
        periods[chosen[_repeats_twice(scenario, rows[chosen], periods[chosen], turns[chosen].max())]] /= 2
    return periods, turns


def _frequencies(scenario: Scenario, rows: Array) -> Array:
    """By wave and row, its angular frequency. All are NaN where t also reaches a rate outside any wave."""
    equations, graph = scenario.model.equations, scenario.model.equations.graph
    order = graph.needed(equations.rate_nodes)
    if equations not in _constants:
        _constants[equations] = equations.kernel([node for node in order if not graph.changes_in_time[node]])
    kernel, none = _constants[equations], np.zeros(len(rows))
    fixed = dict(zip(kernel.outputs, kernel(np.zeros((len(rows), equations.size)), rows).T, strict=True))
    swinging = {graph.leaf("p", scenario.model.parameter_index(each.parameter)) for each in scenario.schedule.seasons}
    # A node is slope × t plus something that repeats, or else its slope is NaN.
    slopes: dict[Node, Array] = {}
    is_zero: dict[Node, Array] = {}
    with_state = graph.reading(equations.rate_nodes, "x")
    waves: dict[Node, Array] = {}
    for node in order:
        kind, operands = graph.nodes[node][0], graph.operands(node)
        if node in swinging or not all(each in fixed for each in operands):
            fixed.pop(node, None)
        is_zero[node] = fixed[node] == 0 if node in fixed else none > 0
        if node in fixed or not operands:
            slopes[node] = none + (kind == "t")
            continue
        first, last = operands[0], operands[-1]
        if kind in ("+", "-"):
            slope = slopes[first] + slopes[last] * (1 if kind == "+" else -1)
        elif kind in ("*", "/") and last in fixed:
            slope = slopes[first] * fixed[last] ** (1 if kind == "*" else -1)
        elif kind == "*" and first in fixed:
            slope = slopes[last] * fixed[first]
        elif kind in ("sin", "cos") and node not in with_state:
            waves[node], slope = np.abs(slopes[first]), 0 * slopes[first]
        elif kind == "mod" and last in fixed and node not in with_state:
            waves[node], slope = 2 * np.pi * np.abs(slopes[first] / fixed[last]), 0 * slopes[first]
        elif kind == "floor" and node not in with_state:
            waves[node], slope = 2 * np.pi * np.abs(slopes[first]), slopes[first]
        else:
            slope = np.where((slopes[first] == 0) & (slopes[last] == 0), 0, np.nan)
        if kind in ("*", "/"):
            is_zero[node] = is_zero[first] | (is_zero[last] & (kind == "*"))
        slopes[node] = np.where(is_zero[node], 0, slope)
    is_heard = dict.fromkeys(order, none > 0) | dict.fromkeys(equations.rate_nodes, none == 0)
    for node in reversed(order):
        for operand in graph.operands(node):
            is_heard[operand] = is_heard[operand] | (is_heard[node] & ~is_zero[node])
    every = np.nan_to_num([none, *waves.values()], posinf=0)
    heard = every * np.array([none, *(is_heard[node] for node in waves)])
    repeats = np.all([slopes[node] == 0 for node in equations.rate_nodes], axis=0)
    # With every swing at zero the waves still set the period, so that it does not end at that one value.
    return np.where(repeats, np.where(heard.any(axis=0), heard, every), np.nan)


def _repeats_twice(scenario: Scenario, rows: Array, periods: Array, turns: int) -> Array:
    """Whether the drivers repeat after half their waves' period, as a square or an absolute value does."""
    drivers = drivers_of(scenario.model)

    def repeats(phases: Array) -> Array:
        now, later = (drivers.at(rows, (phases + shift) * periods[:, None]) for shift in (0, 0.5))
        swing, size = np.ptp(now, axis=2), np.abs(now).max(axis=2)
        is_same = np.abs(later - now).max(axis=2) <= 1e-8 * swing + 1e-13 * size
        return np.asarray(is_same.all(axis=0) & (swing > 1e-11 * size).any(axis=0))

    phases = np.tile(_PHASES, (len(rows), 1))
    if (found := repeats(phases)).any():
        # A short pulse lies between the samples, but not between its own kinks.
        found = repeats(np.hstack([phases, drivers.kinks(rows, periods, 256 * turns)]))
    return found
