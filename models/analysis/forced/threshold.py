"""The periodic threshold of Wang and Zhao (2008), along disease-free cycles.

It is the number by which new infections must be divided for the leading Floquet multiplier to be 1.
"""

import numpy as np

from models.analysis.forced.floquet import halves, log_radius
from models.analysis.forced.orbits import Orbits
from models.analysis.reproduction import generation_matrix, spectral_radius
from models.arrays import Array

_MOST_STEPS = 30


class Invasion:
    """A few cases in each row's disease-free cycle."""

    @np.errstate(all="ignore")
    def __init__(self, orbits: Orbits) -> None:
        self.equations = equations = orbits.forcing.equations
        count = len(equations.infected)
        new, moves = orbits.evaluate(equations.next_generation).reshape(2, count, count, *orbits.paths.shape[1:])
        self.runs_backwards = new.min(axis=(0, 1, 3)) < -1e-9 * np.abs(new).max(axis=(0, 1, 3))
        self.new, self.moves = halves(new, orbits.widths), halves(moves, orbits.widths)

    @np.errstate(all="ignore")
    def growth(self) -> Array:
        """The log of the factor by which they grow in one period."""
        return log_radius(self.new - self.moves)

    @np.errstate(all="ignore")
    def threshold(self) -> Array:
        """NaN where it is not finite, or where an infection rate is negative for a part of the period."""
        new, moves = (np.moveaxis(each.sum(axis=3), 2, 0) for each in (self.new, self.moves))
        r0 = spectral_radius(generation_matrix(new, moves, self.equations))
        r0[self.runs_backwards | np.isinf(r0)] = np.nan
        # With one infected state the means decide. With more they give the start and the slope of a secant search.
        if len(self.new) > 1 and len(going := np.flatnonzero(r0 > 0)):
            raised = new[going] * (1.01 / r0[going, None, None]) - moves[going]
            slopes = np.linalg.eigvals(raised).real.max(axis=1) / np.log(1.01)
            r0[going] = np.exp(self._roots(going, np.log(r0[going]), slopes))
        return r0

    def _roots(self, going: Array, logs: Array, slopes: Array) -> Array:
        """Growth is convex in the log of the divisor, so the secant method needs no bracket."""
        found = np.full(len(going), np.nan)
        places: Array = np.arange(len(going))
        before, steps = np.zeros_like(logs), np.ones_like(logs)
        for turn in range(_MOST_STEPS):
            new, moves = (np.take(each, going[places], axis=2) for each in (self.new, self.moves))
            growth = log_radius(new * np.exp(-logs)[:, None] - moves)
            if turn:
                secants = (before - growth) / steps
                slopes = np.where(secants > 0, secants, slopes)
            earlier, steps, before = steps, np.clip(growth / slopes, -2 - turn, 2 + turn), growth
            logs = logs + steps
            # What is left is about the product of the last two steps.
            is_done = np.abs(steps * earlier) < 1e-12
            found[places[is_done]] = logs[is_done]
            if not (is_left := ~is_done & np.isfinite(logs)).any():
                break
            places, logs, slopes, steps, before = (each[is_left] for each in (places, logs, slopes, steps, before))
        return found
