"""Whether the forcing turns a rate of infection negative, as a swing above 1 does."""

import numpy as np

from models.analysis.faces import typical_sizes
from models.analysis.forced.forcing import Forcing
from models.analysis.forced.mesh import joined, phases_of
from models.analysis.periods import find_periods
from models.arrays import Array


def runs_backwards(forcing: Forcing, rows: Array) -> Array:
    """For each row, with a few cases in a typical population."""
    equations, (periods, turns) = forcing.equations, find_periods(forcing.scenario, rows)
    state = typical_sizes(forcing.scenario) * np.where(equations.is_infected, 1e-9, 0.3)
    found = np.zeros(len(rows), dtype=bool)
    for batch, slices in forcing.batches(turns, 0):
        times = phases_of(joined(*forcing.mesh(rows[batch], periods[batch], slices))) * periods[batch, None]
        settings = forcing.settings(rows[batch], times).reshape(-1, times.size).T
        rates = equations.rates(np.tile(state, (times.size, 1)), settings).reshape(*times.shape, -1)
        rates = rates[..., [each.infection for each in equations.transfers]]
        found[batch] = (rates.min(axis=1) < -1e-12 * np.abs(rates).max(axis=1)).any(axis=1)
    return found
