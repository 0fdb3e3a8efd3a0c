"""Search for the cycles of one period, for one row of parameters or for many."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from models.analysis.baseline import find_baselines
from models.analysis.basis import Basis
from models.analysis.forced.collocation import FINE, eased_in, settled
from models.analysis.forced.forcing import Forcing
from models.analysis.forced.mesh import spread
from models.analysis.forced.orbits import Orbits
from models.analysis.forced.seeds import Rows
from models.analysis.forced.threshold import Invasion
from models.analysis.search import Effort
from models.arrays import Array

_MOST_DOUBLINGS = 4


def cycles_from(steady: Orbits, tolerance: float, may_ease: bool = True) -> Iterator[Orbits]:
    """The cycles that equilibria under the mean settings turn into."""
    gain, loss = np.split(steady.evaluate(steady.forcing.equations.gain_and_loss), 2)
    stays = (np.abs(gain - loss) <= 1e-10 * (gain + loss))[~steady.counters].all(axis=(0, 2))
    if stays.any():
        yield from _held(steady if stays.all() else steady.take(stays), tolerance)
    if not stays.all():
        yield from (eased_in if may_ease else settled)(steady.take(~stays), tolerance)


def _held(orbits: Orbits, tolerance: float, doublings: int = _MOST_DOUBLINGS) -> Iterator[Orbits]:
    """Paths that stay where they are, on meshes that follow the forcing."""
    is_rough = (orbits.forcing_errors.max(axis=1) > tolerance) & (doublings > 0)
    if not is_rough.all():
        yield orbits.take(~is_rough) if is_rough.any() else orbits
    slices = 2 * (orbits.grid.shape[1] - 1)
    for batch in orbits.forcing.in_batches(np.flatnonzero(is_rough), slices, 0):
        grid = spread(orbits.edges[batch], orbits.forcing_errors[batch], slices)
        paths = np.repeat(orbits.paths[:, batch, :1], 3 * (slices + orbits.kinks.shape[1]) + 1, axis=2)
        yield from _held(replace(orbits.take(batch), grid=grid, paths=paths), tolerance, doublings - 1)


def disease_free_cycles(rows: Rows, tolerance: float = FINE) -> Iterator[tuple[Orbits, Basis]]:
    """The cycles along which the threshold is taken. A population that never settles is held as it is for R0."""
    equations = rows.forcing.equations
    if not equations.infection_targets:
        return
    missing = np.arange(len(rows.rows))
    for effort in (Effort.QUICK, Effort.CAREFUL):
        for found in rows.search(effort, True, missing):
            chosen = find_baselines(equations, found, rows.means, effort)
            missing = np.setdiff1d(missing, found.rows[chosen.bases != Basis.NONE])
            for steady in rows.resting(found, chosen.resting[chosen.bases == Basis.EQUILIBRIUM]):
                yield from ((orbits, Basis.PERIODIC) for orbits in cycles_from(steady, tolerance))
            face = found.landscape.face(~equations.is_infected, np.zeros(equations.size, dtype=bool))
            for basis in (Basis.START, Basis.SHARES, Basis.RUN):
                own = chosen.bases == basis
                for steady in rows.staying(found.rows[own], chosen.states[own], face, found.landscape.counters):
                    yield from ((orbits, basis) for orbits in _held(steady, tolerance))


def periodic_r0_over(forcing: Forcing, rows: Array) -> Array:
    """NaN where there is none, or where the rates do not repeat."""
    r0 = np.full(len(rows), np.nan)
    for orbits, _ in disease_free_cycles(Rows(forcing, rows)):
        r0[orbits.places] = Invasion(orbits).threshold()
    return r0
