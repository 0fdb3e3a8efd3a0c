"""The values of each parameter at which R0 = 1, with the others held."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from models import limits
from models.analysis.number import r0_over
from models.arrays import Array
from models.scenario import Scenario
from models.sliders import Slider, spaced

ThresholdNumber = Callable[[Scenario, Array], Array]
"""R0, or what a model declares in its place, for each row of parameters."""
_DECADES = 10.0 ** np.arange(-9, 6.1, 0.5)


@lru_cache(maxsize=500)
def _grid(slider: Slider, stride: int) -> Array:
    """Fine along the slider, and coarse for many decades to either side."""
    far = _DECADES[::stride] * max(abs(slider.left), abs(slider.right))
    along = spaced(slider.left, slider.right, 1 + 24 // stride, slider.is_log)
    points = np.concatenate([far, -far, along, [slider.lowest, slider.highest]])
    is_allowed = np.isfinite(points) & (points >= slider.lowest) & (points <= slider.highest)
    return np.unique(points[is_allowed & (points != 0)])


def _stretched(values: Array) -> Array:
    """A signed log. R0 is often a power of a parameter, so on these axes a secant lands close to the root."""
    return np.arcsinh(values / limits.SMALLEST_VALUE)


def _squashed(excess: Array) -> Array:
    """Close to half the log of R0, but defined for any number."""
    return excess / (np.abs(excess + 1) + 1)


class _Lines:
    """R0 along the axis of each of several parameters, evaluated together."""

    def __init__(self, scenario: Scenario, names: Sequence[str], number: ThresholdNumber) -> None:
        self.scenario, self.number = scenario, number
        model = scenario.model
        # A large contact matrix brings hundreds of parameters, and makes each point costly.
        stride = 3 if len(names) * len(model.equations.infected) > 1000 else 1
        grids = {
            model.parameter_index(name): np.union1d(_grid(model.sliders[name], stride), [scenario.values[name]])
            for name in names
        }
        self.columns = np.repeat(list(grids), [len(grid) for grid in grids.values()]).astype(int)
        self.values = np.concatenate([np.zeros(0), *grids.values()])
        self.excess = self.excess_at(self.columns, self.values)
        self._add_zeros()
        self._add_edges()

    def _add_edges(self) -> None:
        """R0 may cross 1 just before it ceases to exist, as when an efficacy nears 1."""
        for _ in range(5):
            columns, excess = (
                np.pad(each.astype(float), 2, constant_values=np.nan) for each in (self.columns, self.excess)
            )
            edges = []
            for way in (1, -1):
                behind, here, ahead = (np.roll(excess, -way * step)[2:-2] for step in (-1, 0, 1))
                is_edge = np.isnan(ahead) & (np.roll(columns, -way)[2:-2] == self.columns)
                is_heading = (
                    (here * behind > 0)
                    & (np.abs(here) < 0.9999 * np.abs(behind))
                    & (np.abs(here) < 30 * np.abs(here - behind))
                )
                edges.append(np.flatnonzero(is_edge & is_heading) + (way < 0) * -1)
            if not len(lefts := np.unique(np.concatenate(edges))):
                return
            places = np.repeat(lefts + 1, 7)
            values = np.linspace(self.values[lefts], self.values[lefts + 1], 9)[1:-1].T.ravel()
            self._insert(places, values)

    def _insert(self, places: Array, values: Array) -> None:
        columns = self.columns[places]
        self.excess = np.insert(self.excess, places, self.excess_at(columns, values))
        self.columns, self.values = np.insert(self.columns, places, columns), np.insert(self.values, places, values)

    def _add_zeros(self) -> None:
        """A rate of zero needs a search of its own, so it is tried only where R0 is still heading for 1."""
        firsts = np.flatnonzero(np.diff(self.columns, prepend=-1))
        lowest = np.array([slider.lowest for slider in self.scenario.model.sliders.values()])
        firsts = firsts[(lowest[self.columns[firsts]] == 0) & (self.values[firsts] > 0)]
        firsts = firsts[np.abs(self.excess[firsts]) < 0.9999 * np.abs(self.excess[firsts + 1])]
        if len(firsts):
            self._insert(firsts, np.zeros(len(firsts)))

    def excess_at(self, columns: Array, values: Array) -> Array:
        rows = np.tile(self.scenario.parameters, (len(values), 1))
        rows[np.arange(len(values)), columns] = values
        return self.number(self.scenario, rows) - 1

    def crossings(self, tolerance: float) -> tuple[Array, Array]:
        """Regula falsi with Anderson and Björck's rule, on all brackets at once: each round costs one batch."""
        # A point where R0 is 1 to rounding is stepped over, so that a flat line at 1 has no crossing.
        clear = np.flatnonzero(~(np.abs(self.excess) < 1e-12))
        left, right = clear[:-1], clear[1:]
        is_bracket = (self.columns[left] == self.columns[right]) & (self.excess[left] * self.excess[right] < 0)
        left, right = left[is_bracket], right[is_bracket]
        columns = self.columns[left]
        old, new = _stretched(self.values[left]), _stretched(self.values[right])
        old_height, height = _squashed(self.excess[left]), _squashed(self.excess[right])
        least = np.minimum(np.abs(old_height), np.abs(height))
        for _ in range(80):
            guess = new - height * (new - old) / (height - old_height)
            roots = np.sinh(guess) * limits.SMALLEST_VALUE
            # The guess that follows so short a step has half as many digits again as the tolerance.
            is_done = (np.abs(height) < tolerance) & (np.abs(guess - new) < tolerance)
            # R0 jumps past 1 where the start passes into the basin of another state.
            is_jump = least > 1e3 * np.abs(new - old)
            going = np.flatnonzero(~is_done & ~is_jump & (np.abs(new - old) > 1e-13) & np.isfinite(guess))
            if not len(going):
                break
            found = _squashed(self.excess_at(columns[going], roots[going]))
            flipped, shrink = found * height[going] < 0, 1 - found / height[going]
            old[going] = np.where(flipped, new[going], old[going])
            old_height[going] = np.where(flipped, height[going], old_height[going] * np.where(shrink > 0, shrink, 0.5))
            new[going], height[going], least[going] = guess[going], found, np.minimum(least[going], np.abs(found))
        is_root = np.abs(height) < tolerance
        return columns[is_root], roots[is_root]


def find_thresholds(scenario: Scenario, names: Iterable[str] | None = None) -> dict[str, list[float]]:
    names = scenario.model.parameters if names is None else tuple(names)
    reach = find_reach(scenario, names)
    return {name: reach[name].crossings if name in reach else [] for name in names}


@dataclass(frozen=True)
class Reach:
    """What one parameter can do to R0 across its whole domain."""

    crossings: list[float]
    lowest: float
    moves_r0: bool


def declared_threshold(scenario: Scenario, rows: Array) -> Array:
    """The number that the model file offers where there is no R0; NaN if it offers none."""
    if scenario.model.threshold is None:
        return np.full(len(rows), np.nan)
    values = scenario.model.threshold(np.zeros((len(rows), len(scenario.start))), rows)[:, 0]
    return np.where(np.isfinite(values), values, np.nan)


def find_reach(
    scenario: Scenario, names: Sequence[str], number: ThresholdNumber = r0_over, tolerance: float = 1e-8
) -> dict[str, Reach]:
    """Parameters along which there is never an R0 are left out."""
    lines = _Lines(scenario, names, number)
    columns, roots = lines.crossings(tolerance)
    reach = {}
    for name in names:
        column = scenario.model.parameter_index(name)
        r0 = 1 + lines.excess[(lines.columns == column) & ~np.isnan(lines.excess)]
        if len(r0):
            crossings = [float(f"{root:.12g}") for root in roots[columns == column]]
            reach[name] = Reach(crossings, float(r0.min()), bool(np.ptp(r0) > 1e-10 * r0.max()))
    return reach
