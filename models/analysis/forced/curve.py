"""Pseudo-arclength continuation of one branch of cycles.

A point is a summary of the cycle, then the logit of the parameter. The cycles themselves are kept beside the points.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from models.analysis.arclength import Curve
from models.analysis.diagram import Axis, Branch, Point
from models.analysis.direction import Direction
from models.analysis.forced.collocation import is_cycle, length_of, mending, residuals
from models.analysis.forced.exponents import exponents_of
from models.analysis.forced.mesh import mean_of, phases_of, spread
from models.analysis.forced.orbits import Orbits
from models.analysis.forced.seeds import Mover
from models.arrays import Array

_NUDGE, _STEP = 1e-5, 1e-30
_MOST_GROWTH = 16


@np.errstate(all="ignore")
def summary(orbit: Orbits, paths: Array) -> Array:
    """The logs of the means, and the infection's first harmonic: cycles that resonate differ in little else."""
    means = mean_of(np.where(orbit.is_logged, np.exp(paths), paths), orbit.edges)[:, 0]
    infected = paths[orbit.forcing.equations.is_infected[orbit.present]][:1].sum(axis=0)
    angles = 2 * np.pi * phases_of(orbit.edges)
    swing = mean_of(
        np.array([np.cos(angles), np.sin(angles)]) * (infected - mean_of(infected, orbit.edges)), orbit.edges
    )
    return np.append(np.log(means), 0.7 * swing / (1 + (swing**2).sum()) ** 0.4)


def seed_of(orbit: Orbits) -> Array:
    """What stands for a cycle where the tracing expects a state: its logs are the summary."""
    seed = np.zeros(len(orbit.present) + 2)
    seed[np.append(orbit.present, [True, True])] = np.exp(summary(orbit, orbit.paths))
    return seed


def is_inside(orbit: Orbits) -> bool:
    """Whether the mean stays under the ceilings that the start is under."""
    levels = orbit.forcing.equations.ceiling_levels(orbit.settings.reshape(len(orbit.settings), -1).T)[0].max(axis=0)
    return bool(((orbit.means <= levels * (1 + 1e-9)) | (orbit.forcing.scenario.starts(orbit.rows) > levels)).all())


@dataclass(frozen=True)
class _Known:
    orbit: Orbits
    point: Array
    tangent: Array
    heading: Array
    """The paths' change along the tangent."""


class CycleCurve(Curve):
    tolerance = 1e-5

    def __init__(self, axis: Axis, orbit: Orbits, logit: float) -> None:
        self.scenario, self.axis, self.face = orbit.forcing.scenario, axis, orbit.face
        self.present = seed_of(orbit) > 0
        self.moving, self.full = np.flatnonzero(self.present), tuple(np.flatnonzero(self.face.full))
        self.is_bounded = bool(orbit.forcing.equations.ceilings)
        point = np.append(summary(orbit, orbit.paths), logit)
        self.known = [_Known(orbit, point, 0 * point, 0 * orbit.paths)]
        self._fewest_slices = orbit.forcing.fewest_slices(orbit.rows)
        self._mover = Mover(orbit, self.parameters(np.array([logit + 0.1])))
        self._exponents: dict[bytes, Array] = {}

    def parameters(self, logits: Array) -> Array:
        return self.scenario.varied({self.axis.name: self.axis.at(expit(logits))})

    def moved(self, orbit: Orbits, logit: float, keeps_paths: bool = False) -> Orbits:
        return self._mover.moved(orbit, self.parameters(np.array([logit])), keeps_paths)

    def nearest(self, point: Array) -> _Known:
        gaps = np.abs(np.array([each.point for each in self.known]) - point).sum(axis=1)
        return self.known[-1 - gaps[::-1].argmin()]

    def states(self, points: Array) -> Array:
        states = np.zeros((len(points), len(self.face.present)))
        states[:, self.face.present] = np.exp(points[:, :-3])
        return states

    @np.errstate(all="ignore")
    def correct(self, guess: Array, normal: Array) -> tuple[Array, Array] | None:
        near = self.nearest(guess)
        orbit = replace(near.orbit, paths=near.orbit.paths + near.heading * ((guess - near.point) @ near.tangent))
        logit = float(guess[-1])
        for attempt in range(6):
            if (found := self._converge(orbit, logit, guess, normal)) is None:
                return None
            orbit, logit, slices = found.orbit, float(found.point[-1]), found.orbit.grid.shape[1] - 1
            worst = orbit.errors.max()
            if worst < self.tolerance * (100 if attempt and slices >= _MOST_GROWTH * self._fewest_slices else 1):
                if not is_cycle(orbit, self.tolerance)[0]:
                    return None
                self.known.append(
                    _coarsened(found) if worst < self.tolerance / 300 and slices > self._fewest_slices else _bare(found)
                )
                return found.point, found.tangent
            # Moving the slices is often enough, so more are added only after that.
            slices = min(slices * (2 if attempt else 1), _MOST_GROWTH * self._fewest_slices)
            orbit = orbit.on(spread(orbit.edges, orbit.errors, slices))
        return None

    def _is_inside(self, point: Array) -> bool:
        return is_inside(self.nearest(point).orbit)

    def _converge(self, orbit: Orbits, logit: float, guess: Array, normal: Array) -> _Known | None:
        for _ in range(9):
            orbit = self.moved(orbit, logit)
            nudged, here = self.moved(orbit, logit + _NUDGE, True), residuals(orbit)
            nodes, gaps, totals = ((new - old) / _NUDGE for new, old in zip(residuals(nudged), here, strict=True))
            steps, heading = mending(orbit, [here, (nodes, gaps, totals)])
            now = summary(orbit, orbit.paths + 1j * _STEP * steps)
            point, fixing = np.append(now.real, logit), np.append(now.imag / _STEP, 0)
            tangent = np.append(summary(orbit, orbit.paths + 1j * _STEP * heading).imag / _STEP, 1)
            if self._mover.moves_mesh:
                tangent[:-1] += (summary(nudged, orbit.paths) - now.real) / _NUDGE
            shift = float(normal @ (guess - point - fixing) / (normal @ tangent))
            steps = steps + shift * heading
            if not (length := max(length_of(orbit, steps)[0], abs(shift) / 2)) < 1:
                return None
            if length < 3e-5:
                size = np.linalg.norm(tangent) * np.sign(normal @ tangent)
                orbit = self.moved(orbit.along(orbit.paths + steps), logit + shift, True)
                return _Known(orbit, point + fixing + shift * tangent, tangent / size, heading / size)
            orbit, logit = orbit.along(orbit.paths + steps), logit + shift
        return None

    def eigenvalues(self, points: Array) -> Array:
        for point in points:
            if point.tobytes() not in self._exponents:
                orbit = self.nearest(point).orbit.halved()
                values = exponents_of(orbit)[0]
                # Beside a multiplier this large, another that also grows could be hidden.
                is_steep = values[0].real * orbit.periods[0] > 10
                self._exponents[point.tobytes()] = exponents_of(orbit, True)[0] if is_steep else values
        return np.array([self._exponents[point.tobytes()] for point in points])

    def branch(self, points: Array, is_stable: bool) -> Branch:
        model, ranges = self.scenario.model, []
        for point in points:
            states = self.nearest(point).orbit.halved().states[:, 0]
            ranges.append([np.maximum(0, states.min(axis=1)), states.max(axis=1)])
        is_endemic = bool(self.face.present[model.headline].any() and self.face.present[model.equations.infected].any())
        values, leading = self.axis.at(expit(points[:, -1])), self.eigenvalues(points)[:, 0]
        lowest, highest = np.moveaxis(np.array(ranges), 1, 0)
        return Branch(values, self.states(points), leading, is_stable, is_endemic, lowest, highest)

    def point(self, point: Array, rank: int, turns: bool) -> Point:
        """A transcritical point gets its b here. Its a comes from the branch that leaves it."""
        value, state, near = self.value(point), self.states(point[None])[0], self.nearest(point)
        angle = abs(self.eigenvalues(point[None])[0, rank].imag) * near.orbit.periods[0]
        if angle > 1e-6:
            return Point("period-doubling" if angle > np.pi - 1e-6 else "torus", value, state, None)
        if turns:
            return Point("fold", value, state, None)
        sides = [self.correct(point + step * near.tangent, near.tangent) for step in (-1e-5, 1e-5)]
        b = None
        if len(ends := np.array([side[0] for side in sides if side])) == 2:
            low, high = self.eigenvalues(ends)[:, rank].real
            b = float(high - low) / (self.value(ends[1]) - self.value(ends[0]))
        return Point("transcritical", value, state, Direction(None, b))


def _bare(known: _Known) -> _Known:
    """Without all that was computed along the paths."""
    return replace(known, orbit=replace(known.orbit))


def _coarsened(known: _Known) -> _Known:
    orbit = known.orbit
    grid = spread(orbit.edges, orbit.errors, orbit.grid.shape[1] // 2)
    return replace(known, orbit=orbit.on(grid), heading=replace(orbit, paths=known.heading).on(grid).paths)
