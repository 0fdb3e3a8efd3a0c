"""Data points, and the model's value for each."""

from dataclasses import dataclass

import numpy as np

from models import limits
from models.analysis.integrate import TOLERANCE, integrate
from models.analysis.simulate import headline, observe
from models.arrays import Array
from models.errors import InputError, unknown
from models.model import Model
from models.scenario import Scenario

INCIDENCE, CUMULATIVE = "new-infections", "cumulative-infections"
_LARGEST_VALUE = 1e100
"""Its square must still be a number."""


@dataclass(frozen=True)
class Observations:
    measures: str
    """A state, a derived quantity, INCIDENCE or CUMULATIVE."""
    times: Array
    values: Array
    previous: Array
    """When each point's interval began."""

    def suits(self, model: Model) -> bool:
        is_count = self.measures in (INCIDENCE, CUMULATIVE) and bool(model.equations.infection_targets)
        return is_count or self.measures in model.observables

    def check(self, model: Model) -> "Observations":
        known = (*model.observables, INCIDENCE, CUMULATIVE)
        if self.measures not in known:
            raise InputError(unknown("quantity", self.measures, known), "observe")
        if not self.suits(model):
            raise InputError("No flow is marked as an infection, so the model counts no infections.", "observe")
        if not len(self.times):
            raise InputError("No rows are left to compare with the model.", "column")
        if not ((self.previous >= 0) & (self.previous <= self.times) & (self.times <= limits.HORIZON)).all():
            raise InputError(f"Times must lie between 0, when the model starts, and {limits.HORIZON:,.0f}.", "time")
        if not np.abs(self.values).max() <= _LARGEST_VALUE:
            raise InputError(f"A value is larger than the limit of {_LARGEST_VALUE:g}.", "column")
        return self

    def predicted(self, scenario: Scenario, tolerance: float = TOLERANCE) -> Array:
        starts = self.previous if self.measures == INCIDENCE else self.times[:0]
        grid = np.unique(np.concatenate([[0], self.times, starts]))
        solution, places = integrate(scenario, grid, tolerance), np.searchsorted(grid, self.times)
        if self.measures == INCIDENCE:
            return np.maximum(solution.infections[places] - solution.infections[np.searchsorted(grid, starts)], 0)
        if self.measures == CUMULATIVE:
            return solution.infections[places] + headline(scenario, solution.states)[0]
        return observe(scenario, solution)[self.measures][places]

    def misfit(self, predicted: Array) -> float:
        """The root of the mean squared difference."""
        return float(np.sqrt(np.mean((self.values - predicted) ** 2)))

    def spread_rows(self, most: int) -> Array:
        return np.unique(np.linspace(0, len(self.times) - 1, most).round().astype(int))

    def thinned(self, most: int) -> "Observations":
        chosen = self.spread_rows(most)
        return Observations(self.measures, self.times[chosen], self.values[chosen], self.previous[chosen])


def observations_of(
    model: Model, measures: str, times: Array, values: Array, previous: Array, is_dated: bool
) -> tuple[Observations, list[str]]:
    """Dates become the model's time unit; day numbers are taken to be in it already."""
    unit = model.days_per_unit if is_dated else 1.0
    times, previous, notes = times / unit, previous / unit, []
    usual = float(np.median(np.diff(times))) if len(times) > 1 else np.inf
    previous = np.maximum(np.where(np.isnan(previous), times - usual, previous), 0)
    if measures == INCIDENCE and len(times) and times[0] == 0:
        times, values, previous = times[1:], values[1:], previous[1:]
        notes.append("1 row left out: the first count covers a time before the model starts.")
    return Observations(measures, times, values, previous).check(model), notes
