"""What the cycles of one period say at each point of a square grid of parameters."""

from collections import deque
from dataclasses import replace

import numpy as np

from models.analysis.forced.backwards import runs_backwards
from models.analysis.forced.census import Census
from models.analysis.forced.collocation import ROUGH, settled
from models.analysis.forced.exponents import exponents_of
from models.analysis.forced.forcing import Forcing
from models.analysis.forced.orbits import Orbits
from models.analysis.forced.search import cycles_from, periodic_r0_over
from models.analysis.forced.seeds import Mover, Rows
from models.analysis.search import Effort
from models.analysis.stability import growth_signs
from models.arrays import Array

_MOST_FULL_SEARCHES = 3


def forced_outcomes(forcing: Forcing, parameters: Array, count: int) -> Array:
    """For each row: the highest mean endemic level, the number of stable cycles, and the number that shed waves."""
    grid, rows = _Grid(forcing, parameters, count), Rows(forcing, parameters)
    r0 = periodic_r0_over(forcing, parameters)
    for found in rows.search(Effort.CAREFUL, among=np.flatnonzero(~runs_backwards(forcing, rows.rows))):
        if all(face.is_disease_free for face in found.faces):
            # An outbreak that can only burn out is a known outcome.
            grid.stable[rows.places[found.rows]] = 1
            continue
        grid.is_wanted[rows.places[found.rows]] = ~(r0[rows.places[found.rows]] <= 1)
        for steady in rows.resting(found, np.arange(len(found.states))):
            # A neighbour is a cheaper guess than turning the forcing up by stages.
            for cycles in cycles_from(steady, ROUGH, steady.is_disease_free):
                grid.add(cycles)
    grid.spread()
    for _ in range(_MOST_FULL_SEARCHES):
        if len(wanted := np.flatnonzero(grid.is_wanted & (r0 > 1))):
            place = wanted[len(wanted) // 2]
            grid.is_wanted[place] = False
            for cycle in Census(Rows(forcing, parameters[[place]]), Effort.CAREFUL, True, ROUGH).endemic:
                grid.add(replace(cycle, places=np.array([place])))
            grid.spread()
    return np.array([grid.level, grid.stable, grid.waves])


class _Grid:
    def __init__(self, forcing: Forcing, parameters: Array, count: int) -> None:
        self.headline, self.parameters, self.count = forcing.scenario.model.headline, parameters, count
        self.level, self.stable, self.waves = np.zeros((3, len(parameters)))
        self.is_wanted = np.zeros(len(parameters), dtype=bool)
        self._tries = np.zeros(len(parameters), dtype=int)
        self._waiting: deque[Orbits] = deque()

    def add(self, cycles: Orbits) -> None:
        values, places = exponents_of(cycles), cycles.places
        signs = growth_signs(values)
        np.add.at(self.stable, places, signs < 0)
        np.maximum.at(self.stable, places, signs == 0)
        if not cycles.is_disease_free:
            np.maximum.at(self.level, places, cycles.means[:, self.headline].sum(axis=1))
            # A single positive multiplier above 1 only marks the border between two outcomes.
            sheds_waves = (signs > 0) & ((values[:, 0].imag != 0) | ((values.real > 0).sum(axis=1) == 2))
            np.add.at(self.waves, places, sheds_waves)
            self.is_wanted[places[(signs <= 0) | sheds_waves]] = False
            self._waiting += [replace(each) for each in cycles.singles()]

    def spread(self) -> None:
        """Each endemic cycle is tried as a guess at the points beside it that still lack one."""
        count, mover = self.count, None
        while self._waiting:
            cycle = self._waiting.popleft()
            up, across = divmod(int(cycle.places[0]), count)
            for y, x in ((up, across + 1), (up + 1, across), (up, across - 1), (up - 1, across)):
                place = y * count + x
                if 0 <= x < count and 0 <= y < count and self.is_wanted[place] and self._tries[place] < 2:
                    self._tries[place] += 1
                    mover = mover or Mover(cycle, self.parameters[[1, count, -1]])
                    guess = replace(mover.moved(cycle, self.parameters[[place]]), places=np.array([place]))
                    for found in settled(guess, ROUGH):
                        self.add(found)
