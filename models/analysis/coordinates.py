"""What the solver carries in place of a state, so that nothing is lost to rounding near zero or near a ceiling.

A state x below its ceiling c is carried as its depth, −log|1 − x/c|, or as log(x ÷ (c − x)) if it is also fragile.
models/symbolic/right_side.py has the equations in these terms.
"""

from dataclasses import dataclass, replace

import numpy as np

from models.arrays import Array
from models.scenario import Scenario
from models.symbolic.calculus import multiples
from models.symbolic.ceilings import Ceiling

_ROUNDING = 4 * np.finfo(float).eps
# From here on a state's own digits say too little of its distance from the ceiling.
_DEEP = 14.0
# No rate can bring a state back from this depth.
_BOTTOM = 1e30


@dataclass(frozen=True)
class Point:
    """One row of states, or many."""

    states: Array
    logs: Array
    depths: Array
    """NaN where no ceiling is followed."""


@dataclass(frozen=True)
class Coordinates:
    logged: Array
    ceilings: tuple[Ceiling, ...] = ()
    levels: tuple[float, ...] = ()
    sides: tuple[float, ...] = ()
    """1 for a state below its ceiling, and −1 for one above."""

    def without_ceilings(self) -> "Coordinates":
        return Coordinates(self.logged)

    def logging(self, allowed: Array) -> "Coordinates":
        return replace(self, logged=self.logged & allowed)

    def key(self) -> tuple[bytes, tuple[Ceiling, ...]]:
        """What the form of the equations depends on."""
        return self.logged.tobytes(), self.ceilings

    def tolerances(self, scale: Array) -> tuple[list[float], list[float]]:
        """Relative and absolute, for each unit of tolerance. An absolute error in a log is a relative one."""
        relative = np.where(self.logged, 1e-2, 1.0).tolist()
        absolute = np.where(self.logged, 1.0, 1e-6 * scale).tolist()
        for ceiling, side in zip(self.ceilings, self.sides, strict=True):
            relative[ceiling.state] = 1e-2
            absolute[ceiling.state] = 1.0 if self.logged[ceiling.state] or side < 0 else 1e-6
        return relative, absolute

    def carried(self, point: Point) -> Array:
        values = np.where(self.logged, point.logs, point.states)
        for ceiling, level in zip(self.ceilings, self.levels, strict=True):
            state = ceiling.state
            share = point.logs[state] - np.log(level) if self.logged[state] else 0
            values[state] = min(point.depths[state], _BOTTOM) + share
        return values

    def points(self, path: Array) -> Point:
        """The way back from `carried`, for each row."""
        states, carried = path.copy(), path[:, self.logged]
        logs = np.log(np.where(self.logged, 1, np.maximum(states, 0)))
        states[:, self.logged], logs[:, self.logged] = np.exp(carried), carried
        depths = np.full(path.shape, np.nan)
        for ceiling, level, side in zip(self.ceilings, self.levels, self.sides, strict=True):
            state, values, top = ceiling.state, path[:, ceiling.state], np.log(level)
            if self.logged[state]:
                depth, log_share = np.logaddexp(0, values), -np.logaddexp(0, -values)
                share = np.exp(log_share)
            else:
                depth, share = values, -np.expm1(-values) if side > 0 else 1 + np.exp(-values)
                log_share = np.log(np.maximum(share, 0))
            # A log keeps to its side of the ceiling, or a run that starts from it would stay there for ever.
            distance = np.maximum(-side * log_share, 2 * _ROUNDING * abs(top) + 1e-300)
            logs[:, state] = np.where(depth < _BOTTOM / 2, top - side * distance, top)
            states[:, state], depths[:, state] = level * share, depth
        return Point(states, logs, depths)


def choose_coordinates(
    scenario: Scenario, point: Point, parameters: Array, time: float, logged: Array
) -> tuple[Coordinates, Point]:
    """Follow each ceiling that stands still and that its state will not cross. The point gains their depths."""
    equations, ceilings = scenario.model.equations, scenario.model.loggable.ceilings
    if not ceilings:
        return Coordinates(logged), point
    rows = np.tile(parameters, (2, 1))
    for number, season in enumerate(scenario.schedule.seasons):
        rows[1, scenario.model.parameter_index(season.parameter)] *= 1 + season.amplitude / (2 + number)
    levels, sticks = equations.ceiling_levels(rows)
    states, logged, depths, chosen = point.states.copy(), logged.copy(), point.depths.copy(), []
    for ceiling in ceilings:
        state, level = ceiling.state, float(levels[0, ceiling.state])
        if level == np.inf or level != levels[1, state]:
            continue
        change = equations.change_nodes[state]
        # A state that nothing else feeds stays at 0, unless it picks up the rounding of a depth.
        if point.logs[state] == -np.inf and change in multiples(equations.graph, change, [state]):
            continue
        side, depth = _place(point.logs[state], level, depths[state])
        if not sticks[:, state].all():
            if side < 0:
                continue
            # A leak would lift the state from such a depth in no time, which the solver cannot follow.
            at_level = np.where(np.arange(len(states)) == state, level, states)
            depth = min(depth, -np.log(1e-9 * abs(equations.change.at(at_level, parameters, time)[state]) / level))
        logged[state] &= side > 0 and depth < _BOTTOM / 2
        if depth < _BOTTOM / 2 or ceiling.is_sticky:
            depths[state] = depth
            chosen.append((ceiling, level, side))
        else:
            states[state] = level
    return Coordinates(logged, *zip(*chosen, strict=True)), Point(states, point.logs, depths)


def _place(log: float, level: float, known_depth: float) -> tuple[float, float]:
    """A state's side of its ceiling, and its depth. A depth that is known counts unless the ceiling has moved."""
    log_share = log - np.log(level)
    if abs(log_share) <= _ROUNDING * abs(np.log(level)):
        return 1.0, np.inf
    depth = -np.log1p(-np.exp(log_share)) if log_share < -1 else -np.log(abs(np.expm1(log_share)))
    return -np.sign(log_share).item(), known_depth if depth > _DEEP and known_depth > _DEEP else depth
