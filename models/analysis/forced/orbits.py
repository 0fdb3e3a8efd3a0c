"""Paths round one period, for rows of parameters that share a face."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from models.analysis.faces import Face
from models.analysis.forced.forcing import Forcing
from models.analysis.forced.mesh import defects, joined, mean_of, phases_of, resampled, sliced
from models.arrays import Array
from models.symbolic.kernels import Kernel

_DEEP = -300.0
_BY_ROW = ("places", "rows", "periods", "totals", "grid", "kinks")


@dataclass(frozen=True, eq=False)
class Orbits:
    forcing: Forcing
    face: Face
    laws: Array
    """The totals of present states that a period leaves as they were."""
    counters: Array
    places: Array
    """Each row's number among those asked for."""
    rows: Array
    periods: Array
    totals: Array
    """The laws' values at phase 0."""
    grid: Array
    kinks: Array
    paths: Array
    """By present state, row and phase. Fragile states are logs, so that no trough is too deep."""
    strengths: Array | None = None
    """For each row, the share of the forcing that is applied, if not all of it."""

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def present(self) -> Array:
        return self.face.present

    @property
    def zeros(self) -> int:
        """How many exponents are zero by the model's structure."""
        return len(self.face.laws) + int(self.counters.sum())

    @property
    def face_key(self) -> bytes:
        return self.face.present.tobytes() + self.face.full.tobytes()

    def take(self, chosen: Array) -> "Orbits":
        fields: dict[str, Any] = {name: getattr(self, name)[chosen] for name in _BY_ROW}
        strengths = None if self.strengths is None else self.strengths[chosen]
        taken = replace(self, **fields, paths=self.paths[:, chosen], strengths=strengths)
        if "settings" in vars(self):
            vars(taken)["settings"] = self.settings[:, chosen]
        return taken

    def singles(self) -> list["Orbits"]:
        return [self.take(np.array([row])) for row in range(len(self))]

    def halved(self) -> "Orbits":
        """The same paths, with each slice cut in two."""
        return self.on(np.hstack([self.grid, (self.edges[:, :-1] + self.edges[:, 1:]) / 2]))

    def along(self, paths: Array) -> "Orbits":
        """Other paths on the same mesh."""
        moved = replace(self, paths=paths)
        vars(moved).update(edges=self.edges, settings=self.settings)
        return moved

    def on(self, grid: Array, kinks: Array | None = None) -> "Orbits":
        """The same paths on another mesh."""
        kinks = self.kinks if kinks is None else kinks
        paths = resampled(self.paths, self.edges, phases_of(joined(grid, kinks)))
        return replace(self, grid=grid, kinks=kinks, paths=paths)

    @cached_property
    def edges(self) -> Array:
        return joined(self.grid, self.kinks)

    @cached_property
    def widths(self) -> Array:
        """Of the slices, in time."""
        return np.diff(self.edges) * self.periods[:, None]

    @cached_property
    def is_logged(self) -> Array:
        return self.forcing.equations.is_fragile[self.present][:, None, None]

    @property
    def is_disease_free(self) -> bool:
        return self.face.is_disease_free

    @cached_property
    def settings(self) -> Array:
        settings = self.forcing.settings(self.rows, phases_of(self.edges) * self.periods[:, None])
        if self.strengths is not None:
            varying = settings[self.forcing.varying]
            means = mean_of(varying, self.edges)[..., None]
            settings[self.forcing.varying] = means + self.strengths[:, None] * (varying - means)
        return settings

    @cached_property
    @np.errstate(all="ignore")
    def states(self) -> Array:
        """By state, row and phase. Far down rates are linear in the infected, so these are lifted out of underflow."""
        states = np.zeros((len(self.present), *self.paths.shape[1:]))
        is_infected = self.forcing.equations.is_infected[self.present][:, None, None]
        lift = np.maximum(0, _DEEP - self.paths[is_infected[:, 0, 0]].max(axis=0)) if is_infected.any() else 0
        states[self.present] = np.where(self.is_logged, np.exp(self.paths + lift * is_infected), self.paths)
        return states

    @cached_property
    @np.errstate(all="ignore")
    def means(self) -> Array:
        """By row and state."""
        return mean_of(self.states, self.edges).T

    @cached_property
    def scales(self) -> Array:
        """What a step of 1 is in each path: an e-fold for a log, and the state's peak otherwise."""
        return np.where(self.is_logged, 1, np.abs(self.paths).max(axis=2, keepdims=True))

    @cached_property
    def units(self) -> Array:
        """How far such a step moves the state."""
        return np.where(self.is_logged, self.states[self.present], self.scales)

    def evaluate(self, kernel: Kernel) -> Array:
        """By output, row and phase."""
        values = kernel.limit(*self._points)
        return values.T.reshape(values.shape[1], *self.paths.shape[1:])

    @property
    def _points(self) -> tuple[Array, Array]:
        count = self.paths.shape[1] * self.paths.shape[2]
        return self.states.reshape(len(self.states), count).T, self.settings.reshape(len(self.settings), count).T

    @cached_property
    def change(self) -> Array:
        return self.evaluate(self.forcing.equations.change)

    @cached_property
    @np.errstate(all="ignore")
    def slopes(self) -> Array:
        """Of the paths, in steps for each unit of time."""
        return self.change[self.present] / self.units

    @cached_property
    @np.errstate(all="ignore")
    def jacobians(self) -> Array:
        """For every state, with the present ones measured in steps of their paths."""
        size, moving = len(self.present), np.flatnonzero(self.present)
        matrices = np.moveaxis(self.forcing.equations.jacobian(*self._points), 0, 2)
        matrices = matrices.reshape(size, size, *self.paths.shape[1:])
        matrices[moving[:, None], moving] *= self.units / self.units[:, None]
        matrices[moving, moving] -= self.slopes * self.is_logged
        return matrices

    def gradients(self, phases: slice) -> Array:
        """The laws' slopes in the paths, by row, phase, law and present state."""
        return self.laws * np.moveaxis(self.units[..., phases], 0, 2)[:, :, None]

    @cached_property
    @np.errstate(all="ignore")
    def forcing_errors(self) -> Array:
        """By row and slice, how badly the mesh follows the forcing."""
        varying = self.settings[self.forcing.varying]
        sizes = mean_of(np.abs(varying), self.edges)[..., None] + 1e-300
        return (defects(varying, self.edges) / sizes).max(axis=0)

    @cached_property
    @np.errstate(all="ignore")
    def errors(self) -> Array:
        """The same for the paths too. As in Hairer and Wanner's RADAU5, what a fast decay forgets does not count."""
        moving = np.flatnonzero(self.present)
        decay = np.maximum(0, -sliced(self.jacobians[moving, moving])[..., 0])
        own = defects(self.slopes, self.edges) * self.periods[:, None] / (1 + self.widths * decay)
        return np.maximum(0.3 * own.max(axis=0, initial=0), self.forcing_errors)
