"""Pseudo-arclength continuation of one branch of equilibria.

A point is the log of each present state, then the logit of the parameter's place in its range. So a branch can
neither go negative nor leave the range, and decades near either end get their share of steps.
"""

import math

import numpy as np
from scipy.special import expit

from models.analysis.diagram import Axis, Branch, Point
from models.analysis.direction import direction_at
from models.analysis.faces import face_at
from models.analysis.newton import Balance
from models.analysis.stability import spectra
from models.arrays import Array
from models.deadline import check_deadline
from models.errors import SolverError
from models.scenario import Scenario

END = 17.0
MOST_STEPS = 1500
_NUDGE = 1e-5
_PAIR = np.arange(2)


class Curve:
    """The equilibria on one face, as the parameter varies."""

    def __init__(self, scenario: Scenario, axis: Axis, present: Array, logit: float) -> None:
        self.scenario, self.axis, self.present = scenario, axis, present
        self.moving = np.flatnonzero(present)
        self.face, self.landscape = face_at(scenario, self.parameters(np.array([logit, logit])), present)
        self.structural_zeros = len(self.face.laws) + int(self.landscape.counters.sum())
        self.totals_move = False
        if self.face.pivots:
            face, other = face_at(scenario, self.parameters(np.full(2, logit + 0.1)), present)
            is_same = face.laws.shape == self.face.laws.shape and np.allclose(face.laws, self.face.laws, 1e-11, 0)
            self.totals_move = not (is_same and np.allclose(other.references, self.landscape.references, 1e-11, 0))

    def parameters(self, logits: Array) -> Array:
        return self.scenario.varied({self.axis.name: self.axis.at(expit(logits))})

    def states(self, points: Array) -> Array:
        states = np.zeros((len(points), len(self.present)))
        states[:, self.moving] = np.exp(points[:, :-1])
        return states

    def value(self, point: Array) -> float:
        return float(self.axis.at(expit(point[-1])))

    def eigenvalues(self, points: Array) -> Array:
        jacobians = self.scenario.model.equations.jacobian(self.states(points), self.parameters(points[:, -1]))
        return spectra(jacobians, np.full(len(points), self.structural_zeros))

    def branch(self, points: Array, is_stable: bool) -> Branch:
        is_endemic = bool(self.present[self.scenario.model.headline].any()) and not self.face.is_disease_free
        values, leading = self.axis.at(expit(points[:, -1])), self.eigenvalues(points)[:, 0]
        return Branch(values, self.states(points), leading, is_stable, is_endemic)

    def point(self, point: Array, rank: int, turns: bool) -> Point:
        """The bifurcation at which the eigenvalue of this rank crosses zero."""
        value, state, values = self.value(point), self.states(point[None])[0], self.eigenvalues(point[None])[0]
        # Beside a conserved total's zero, rounding splits a real crossing into a tiny complex pair.
        is_complex = abs(values[rank].imag) > max(1e3 * abs(values[rank].real), 1e-7 * np.nanmax(np.abs(values)))
        if turns or is_complex:
            return Point("fold" if turns else "hopf", value, state, None)
        there = self.scenario.changed({self.axis.name: value if abs(value) > 1e-30 else 0})
        return Point("transcritical", value, state, direction_at(there, state, self.axis.name))

    @np.errstate(all="ignore")
    def correct(self, guess: Array, normal: Array) -> tuple[Array, Array] | None:
        """The branch's point on the plane through `guess`, and its tangent there, oriented like `normal`."""
        point, size = guess.copy(), len(guess)
        matrix, sides = np.empty((size, size)), np.zeros((size, 2))
        matrix[-1], sides[-1, 1] = normal, 1
        for _ in range(9):
            check_deadline()
            try:
                here, there = self._balance(point)
                matrix[:-1, :-1] = here[:, self.moving]
                matrix[:-1, -1] = (there[:, -1] - here[:, -1]) / _NUDGE
                sides[:-1, 0] = -here[:, -1]
                step, tangent = np.linalg.solve(matrix, sides).T
            except (np.linalg.LinAlgError, SolverError):
                return None
            length = np.abs(step).max()
            if not length < 2:
                return None
            point += step
            if length < 1e-7:
                return point, tangent / np.linalg.norm(tangent)
        return None

    def follow(self, point: Array, tangent: Array, tallest: Array) -> tuple[list[Array], list[Array], bool]:
        """Points and tangents from a start to the branch's end, and whether that end was reached."""
        points, tangents, length = [point], [tangent], 0.1
        floor = np.log(1e-6 * tallest[self.moving])
        while len(points) < MOST_STEPS and length > 1e-6:
            logs, logit = point[:-1], point[-1]
            is_vanishing = ((logs < floor) & (tangent[:-1] < -1e4 * abs(tangent[-1]))).any()
            if logit * np.sign(tangent[-1]) > END or is_vanishing or (logs > floor + 50).any():
                return points, tangents, True
            length = min(length, self._longest_step(point, tangent, tallest))
            found = self.correct(point + length * tangent, tangent)
            if found is None or found[1] @ tangent < 0.95:
                length /= 2
                continue
            point, tangent = found
            points.append(point)
            tangents.append(tangent)
            if len(points) > 8 and np.linalg.norm(point - points[0]) < length and tangent @ tangents[0] > 0.9:
                return [*points, points[0]], [*tangents, tangents[0]], True
            length *= 1.7
        return points, tangents, False

    def _longest_step(self, point: Array, tangent: Array, tallest: Array) -> float:
        """Short enough to look smooth on plain axes, and to keep two bifurcations apart."""
        share = float(expit(point[-1]))
        heights = np.minimum(np.exp(point[:-1]) / tallest[self.moving], 1)
        allowed = np.append(0.05 / (heights + 0.04), min(0.8, 0.015 / (share * (1 - share) + 1e-300)))
        return 1 / max(float(np.abs(tangent / allowed).max()), 1 / math.e)

    def _balance(self, point: Array) -> Array:
        rows = self.parameters(np.array([point[-1], point[-1] + _NUDGE]))
        face, landscape = (
            face_at(self.scenario, rows, self.present) if self.totals_move else (self.face, self.landscape)
        )
        balance = Balance(self.scenario.model.equations, [face], 0 * _PAIR, rows, landscape.references)
        return balance(self.states(np.array([point, point])), _PAIR)[:, self.moving]
