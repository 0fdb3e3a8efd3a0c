"""What repeats in a scenario: its rates that use t, and its seasons."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from models.analysis.forced.drivers import Drivers, drivers_of
from models.analysis.forced.mesh import joined, mean_of, phases_of
from models.analysis.periods import find_periods
from models.arrays import Array
from models.equations import Equations
from models.scenario import Scenario
from models.schedule import Schedule

_NUMBERS_AT_ONCE = 600_000


@dataclass(frozen=True, eq=False)
class Forcing:
    scenario: Scenario
    """Without campaigns, which end, and without seasons that share no period with the rates."""
    period: float
    has_all_seasons: bool

    @cached_property
    def drivers(self) -> Drivers:
        return drivers_of(self.scenario.model)

    @property
    def equations(self) -> Equations:
        """These take the *settings* of a moment: the parameters then in force, followed by the drivers."""
        return self.drivers.model.equations

    @cached_property
    def steady(self) -> Scenario:
        """The scenario with every setting held at its mean."""
        scenario, rows = self.scenario, self.scenario.parameters[None]
        means = self.means(rows, *find_periods(scenario, rows))[0, rows.shape[1] :]
        changes = {**scenario.changes, **dict(zip(self.drivers.names, means.tolist(), strict=True))}
        return replace(scenario, model=self.drivers.model, changes=changes, schedule=Schedule())

    def settings(self, rows: Array, times: Array) -> Array:
        """By setting, row and time."""
        model, parameters = self.scenario.model, np.repeat(rows.T[..., None], times.shape[1], axis=2)
        for season in self.scenario.schedule.seasons:
            swing = season.amplitude * np.cos(2 * np.pi * (times - season.peak) / model.year)
            parameters[model.parameter_index(season.parameter)] *= 1 + swing
        return np.concatenate([parameters, self.drivers.under(parameters, times)])

    @cached_property
    def varying(self) -> list[int]:
        """The settings that change with time."""
        model = self.scenario.model
        swinging = [model.parameter_index(season.parameter) for season in self.scenario.schedule.seasons]
        return [*swinging, *range(len(model.parameters), len(self.drivers.model.parameters))]

    def mesh(self, rows: Array, periods: Array, slices: int) -> tuple[Array, Array]:
        """An even grid, and the kinks."""
        grid = np.tile(np.linspace(0, 1, slices + 1), (len(rows), 1))
        return grid, self.drivers.kinks(rows, periods, 8 * slices)

    @np.errstate(all="ignore")
    def means(self, rows: Array, periods: Array, turns: Array) -> Array:
        """A row of settings for each row of parameters. An even grid gives a wave's mean to rounding."""
        result = np.hstack([rows, np.zeros((len(rows), len(self.drivers.names)))])
        for batch, slices in self.batches(turns, 0) if self.drivers.names else ():
            edges = joined(*self.mesh(rows[batch], periods[batch], slices))
            values = self.settings(rows[batch], phases_of(edges) * periods[batch, None])[rows.shape[1] :]
            means = mean_of(values, edges)
            result[batch, rows.shape[1] :] = np.where(np.abs(means) < 1e-13 * np.abs(values).max(axis=2), 0, means).T
        return result

    def batches(self, turns: Array, states: int) -> list[tuple[Array, int]]:
        """Places of rows that start with the same number of slices, and that number."""
        return [
            (batch, slices)
            for slices in np.unique(_slices_for(turns)).tolist()
            for batch in self.in_batches(np.flatnonzero(_slices_for(turns) == slices), slices, states)
        ]

    def fewest_slices(self, rows: Array) -> int:
        return int(_slices_for(find_periods(self.scenario, rows)[1]).max())

    def in_batches(self, places: Array, slices: int, states: int) -> list[Array]:
        """As many rows at once as keep the memory small."""
        each = slices * (3 * (len(self.drivers.model.parameters) + self.equations.size**2) + 12 * states**2)
        at_once = max(1, _NUMBERS_AT_ONCE // each)
        return [places[first : first + at_once] for first in range(0, len(places), at_once)]


def _slices_for(turns: Array) -> Array:
    return np.maximum(64, 12 * turns)


@lru_cache(maxsize=4)
def forcing_of(scenario: Scenario) -> Forcing | None:
    """None if nothing repeats."""
    seasons = scenario.schedule.seasons
    for kept in dict.fromkeys([seasons, ()]):
        if kept or scenario.model.equations.uses_time:
            plain = replace(scenario, schedule=Schedule(seasons=kept))
            if (period := float(find_periods(plain, scenario.parameters[None])[0][0])) > 0:
                return Forcing(plain, period, kept == seasons)
    return None


def forced_rates(scenario: Scenario) -> Forcing | None:
    """The forcing of a model whose own rates repeat. Seasons alone leave R0 and the equilibria at the mean values."""
    return forcing_of(scenario) if scenario.model.equations.uses_time else None
