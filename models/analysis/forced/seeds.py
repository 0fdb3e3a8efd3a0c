"""First guesses for cycles: the equilibria under the mean settings, and the ends of runs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from models.analysis.faces import Face, face_at
from models.analysis.forced.forcing import Forcing
from models.analysis.forced.mesh import phases_of
from models.analysis.forced.orbits import Orbits
from models.analysis.integrate import integrate
from models.analysis.periods import find_periods
from models.analysis.search import Effort, Found, search
from models.arrays import Array
from models.errors import SolverError

_RUN_PERIODS, _RUN_TURNS = 10, 400


class Rows:
    """The rows of parameters at which the rates repeat, each with its start, its period and its mean settings."""

    def __init__(self, forcing: Forcing, rows: Array, starts: Array | None = None) -> None:
        periods, turns = find_periods(forcing.scenario, rows)
        self.forcing, self.places = forcing, np.flatnonzero(periods > 0)
        self.rows, self.periods, self.turns = rows[self.places], periods[self.places], turns[self.places]
        self.starts = None if starts is None else starts[self.places]
        self.means = forcing.means(self.rows, self.periods, self.turns)

    def search(self, effort: Effort, disease_free_only: bool = False, among: Array | None = None) -> Iterator[Found]:
        among = np.arange(len(self.rows)) if among is None else among
        starts = None if self.starts is None else self.starts[among]
        for found in search(self.forcing.steady, self.means[among], effort, disease_free_only, starts):
            yield replace(found, rows=among[found.rows], row_of=among[found.row_of])

    def resting(self, found: Found, chosen: Array) -> Iterator[Orbits]:
        """Paths that stay at the chosen equilibria."""
        for number, face in enumerate(found.faces):
            own = chosen[found.face_of[chosen] == number]
            yield from self.staying(found.row_of[own], found.states[own], face, found.landscape.counters)

    def staying(self, members: Array, states: Array, face: Face, counters: Array) -> Iterator[Orbits]:
        forcing, present = self.forcing, face.present
        laws = face.laws[: len(face.pivots), present]
        with np.errstate(divide="ignore"):
            levels = np.where(forcing.equations.is_fragile, np.log(states), states)[:, present]
        for batch, slices in forcing.batches(self.turns[members], int(present.sum())):
            places, rows, periods = (each[members[batch]] for each in (self.places, self.rows, self.periods))
            grid, kinks = forcing.mesh(rows, periods, slices)
            paths = np.repeat(levels[batch].T[..., None], 3 * (slices + kinks.shape[1]) + 1, axis=2)
            totals = states[batch][:, present] @ laws.T
            yield Orbits(forcing, face, laws, counters, places, rows, periods, totals, grid, kinks, paths)


@np.errstate(all="ignore")
def after_a_run(staying: Orbits) -> Orbits | None:
    """The last period of a run that starts where a single path does."""
    scenario, (period,), present = staying.forcing.scenario, staying.periods, staying.present
    orbit = staying.on(np.linspace(0, 1, 2 * staying.grid.shape[1] - 1)[None])
    count = max(1, min(_RUN_PERIODS, 12 * _RUN_TURNS // staying.grid.shape[1]))
    times, places = np.unique(np.append(0, (count + phases_of(orbit.edges)[0]) * period), return_inverse=True)
    changes = {**scenario.changes, **dict(zip(scenario.model.parameters, staying.rows[0].tolist(), strict=True))}
    try:
        run = integrate(replace(scenario, changes=changes), times, 1e-6, np.log(staying.states[:, 0, 0]))
    except SolverError:
        return None
    logs, states = (each[places[1:]][:, present].T[:, None] for each in (run.logs, run.states))
    paths = np.where(orbit.is_logged, logs, states)
    # What still grows or fades would leave a gap between the ends.
    paths -= orbit.is_logged * (paths[..., -1:] - paths[..., :1]) * phases_of(orbit.edges)
    return orbit.along(paths) if np.isfinite(paths).all() else None


class Mover:
    """Carries a single cycle to a nearby row of parameters, as a guess there."""

    def __init__(self, orbit: Orbits, other_rows: Array) -> None:
        """What is the same at the other rows is taken never to move."""
        forcing, moves = orbit.forcing, (other_rows != orbit.rows).any(axis=0)
        self._moves_period = not (find_periods(forcing.scenario, other_rows)[0] == orbit.periods).all()
        self.moves_mesh = self._moves_period or bool(moves[forcing.drivers.moving_kinks].any())
        self._slices = forcing.fewest_slices(orbit.rows)
        self._moves_totals = bool(len(orbit.laws)) and not all(
            np.allclose(new, old, 1e-11, 0)
            for row in other_rows
            for new, old in zip(_laws_at(orbit, row[None]), (orbit.laws, orbit.totals), strict=True)
        )

    def moved(self, orbit: Orbits, rows: Array, keeps_paths: bool = False) -> Orbits:
        """For a slope by differences, the paths must keep their values while the kinks move."""
        if (rows == orbit.rows).all():
            return orbit
        forcing = orbit.forcing
        periods = find_periods(forcing.scenario, rows)[0] if self._moves_period else orbit.periods
        laws, totals = _laws_at(orbit, rows) if self._moves_totals else (orbit.laws, orbit.totals)
        orbit = replace(orbit, rows=rows, periods=periods, laws=laws, totals=totals)
        if not self.moves_mesh:
            return orbit
        kinks = forcing.mesh(rows, periods, self._slices)[1]
        if not keeps_paths:
            return orbit.on(orbit.grid, kinks)
        return replace(orbit, kinks=kinks) if kinks.shape == orbit.kinks.shape else orbit


def _laws_at(orbit: Orbits, rows: Array) -> tuple[Array, Array]:
    """The laws and their totals. The totals are NaN if the face has other laws there."""
    forcing = orbit.forcing
    means = forcing.means(rows, *find_periods(forcing.scenario, rows))
    face, landscape = face_at(forcing.steady, means, orbit.present, orbit.face.full)
    if len(face.pivots) != len(orbit.laws):
        return orbit.laws, np.nan * orbit.totals
    laws = face.laws[: len(face.pivots)]
    return laws[:, orbit.present], landscape.totals_from(face) @ laws.T
