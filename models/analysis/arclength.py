"""Pseudo-arclength continuation of one branch of equilibria.

A point is the log of each present state, then the logit of the parameter's place in its range. So a branch can
neither go negative nor leave the range, and decades near either end get their share of steps.
"""

import math

import numpy as np
from scipy.special import expit

from models.analysis.diagram import Axis, Branch, Point
from models.analysis.direction import direction_at
from models.analysis.elasticity import STEP
from models.analysis.faces import face_at
from models.analysis.newton import Balance, overshoots, step_back
from models.analysis.stability import steep_spectra
from models.analysis.vetting import is_in_range
from models.arrays import Array
from models.deadline import check_deadline
from models.errors import SolverError
from models.scenario import Scenario

END = 17.0
MOST_STEPS = 1500
_NUDGE = 1e-5
_SHORTEST = 1e-10
_DEEPEST = -300


class Curve:
    """The equilibria on one face, as the parameter varies."""

    may_kink = False
    has_kinks = False
    """Set once a step has failed at what may be a switch. The steps that follow are slower and safer."""
    is_bounded = False
    structural_zeros = 0
    full: tuple[int, ...] = ()
    """The states that stay at their ceilings."""

    def __init__(self, scenario: Scenario, axis: Axis, present: Array, logit: float, full: Array | None = None) -> None:
        self.scenario, self.axis, self.present = scenario, axis, present
        self.equations, self.moving = scenario.model.equations, np.flatnonzero(present)
        self.face, self.landscape = face_at(scenario, self.parameters(np.array([logit, logit])), present, full)
        self.structural_zeros = len(self.face.laws) + int(self.landscape.counters.sum())
        self.totals_move = False
        self.may_kink, self.full = self.equations.has_switches, tuple(np.flatnonzero(self.face.full))
        self.is_bounded = self.may_kink or bool(self.equations.ceilings)
        if self.face.pivots:
            face, other = face_at(scenario, self.parameters(np.full(2, logit + 0.1)), present, full)
            is_same = face.laws.shape == self.face.laws.shape and np.allclose(face.laws, self.face.laws, 1e-11, 0)
            totals = (each.totals_from(face) for each in (other, self.landscape))
            self.totals_move = not (is_same and np.allclose(next(totals), next(totals), 1e-11, 0))

    def parameters(self, logits: Array) -> Array:
        return self.scenario.varied({self.axis.name: self.axis.at(expit(logits))})

    def states(self, points: Array) -> Array:
        states = np.zeros((len(points), len(self.present)))
        states[:, self.moving] = np.exp(points[:, :-1])
        if self.full:
            return np.where(self.face.full, self.equations.ceiling_levels(self.parameters(points[:, -1]))[0], states)
        return states

    def value(self, point: Array) -> float:
        return float(self.axis.at(expit(point[-1])))

    def eigenvalues(self, points: Array) -> Array:
        jacobians = self.scenario.model.equations.jacobian(self.states(points), self.parameters(points[:, -1]))
        return steep_spectra(jacobians, np.full(len(points), self.structural_zeros))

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
        # Where a slope jumps, as that of I^q does at q = 1, no eigenvalue passes through zero.
        if not abs(values[rank]) < 1e-5 * np.nanmax(np.abs(self.eigenvalues(point + np.eye(len(point))[-1:]))):
            return Point("transcritical", value, state, None)
        # The coefficients a and b are for a state that leaves zero, not for one that leaves its ceiling.
        slopes = np.diag(self.equations.jacobian(state[None], self.parameters(point[-1:]))[0])[list(self.full)]
        if (np.abs(slopes) <= 1.001 * abs(values[rank]) + 1e-12).any():
            return Point("transcritical", value, state, None)
        there = self.scenario.changed({self.axis.name: value if abs(value) > 1e-30 else 0})
        return Point("transcritical", value, state, direction_at(there, state, self.axis.name))

    @np.errstate(all="ignore")
    def correct(self, guess: Array, normal: Array) -> tuple[Array, Array] | None:
        """The branch's point on the plane through `guess`, and its tangent there, oriented like `normal`."""
        point, sides = guess.copy(), np.zeros((len(guess), 2))
        sides[-1, 1] = 1
        try:
            slopes, residual = self._linearised(point)
            for _ in range(12 if self.has_kinks else 9):
                check_deadline()
                sides[:-1, 0] = -residual
                step, tangent = np.linalg.solve(np.vstack([slopes, normal]), sides).T
                length = np.abs(step).max()
                if length < 1e-7 and not np.abs(residual).max(initial=0) > 1e-5:
                    return point + step, tangent / np.linalg.norm(tangent)
                if self.has_kinks:
                    step = self._short_of_switch(point, step * min(1, 1 / length), residual)
                elif not length < 2:
                    return None
                point += step
                slopes, residual = self._linearised(point)
        except (np.linalg.LinAlgError, SolverError):
            pass
        return None

    def follow(self, point: Array, tangent: Array, tallest: Array) -> tuple[list[Array], list[Array], bool]:
        """Points and tangents from a start to the branch's end, and whether that end was reached."""
        points, tangents, length = [point], [tangent], 0.1
        floor = np.log(1e-6 * tallest[self.moving])
        while len(points) < MOST_STEPS:
            logs, logit = point[:-1], point[-1]
            is_vanishing = ((logs < floor) & ((tangent[:-1] < -1e4 * abs(tangent[-1])) | (logs < _DEEPEST))).any()
            if logit * np.sign(tangent[-1]) > END or is_vanishing or (logs > floor + 50).any():
                return points, tangents, True
            length = min(length, self._longest_step(point, tangent, tallest))
            found = self.correct(point + length * tangent, tangent)
            is_outside = found is not None and self.is_bounded and not self._is_inside(found[0])
            if found is None or is_outside or found[1] @ tangent < 0.95:
                length /= 2
                if length < 1e-3 and self.may_kink and not is_outside:
                    self.has_kinks = True
                if length > (_SHORTEST if self.has_kinks else 1e-6):
                    continue
                found = self._round_the_corner(point, tangent) if self.has_kinks and not is_outside else None
                if found is None:
                    return points, tangents, is_outside
                length = 1e-5
            point, tangent = found
            points.append(point)
            tangents.append(tangent)
            if len(points) > 8 and np.linalg.norm(point - points[0]) < length and tangent @ tangents[0] > 0.9:
                return [*points, points[0]], [*tangents, tangents[0]], True
            length *= 1.7
        return points, tangents, False

    def _is_inside(self, point: Array) -> bool:
        """A branch ends where a state passes its ceiling, or where a switch starts to feed an absent one."""
        equations = self.equations
        state, row = self.states(point[None]), self.parameters(point[-1:])
        gain, loss = np.split(equations.gain_and_loss(state, row)[0], 2)
        is_fed = (gain - loss > 1e-9 * (gain + loss) + 1e-190) & ~self.present & ~self.landscape.counters
        return bool(is_in_range(equations, state, row, self.scenario.starts(row))[0]) and not is_fed.any()

    @np.errstate(all="ignore")
    def _round_the_corner(self, point: Array, tangent: Array) -> tuple[Array, Array] | None:
        """Past a kink, the branch goes on in the direction that keeps the sign of this determinant."""
        side = np.linalg.slogdet(np.vstack([self._linearised(point - 10 * _SHORTEST * tangent)[0], tangent]))[0]
        for reach in _SHORTEST * np.array([4, 40, 400, 4000]):
            slopes = self._linearised(point + reach * tangent)[0]
            if np.isfinite(slopes).all():
                onward = np.linalg.svd(slopes / (np.abs(slopes).max(axis=1, keepdims=True) + 1e-300))[2][-1]
                onward *= side * np.linalg.slogdet(np.vstack([slopes, onward]))[0]
                found = self.correct(point + reach * tangent + 1e-7 * onward, onward)
                if found is not None and found[1] @ onward > 0.95 > onward @ tangent:
                    return found
        return None

    def _short_of_switch(self, point: Array, step: Array, residual: Array) -> Array:
        def residuals_at(shares: Array, _: Array | None = None) -> Array:
            return self._system(point + shares[:, None] * step, self.parameters(point[-1] + shares * step[-1]))[..., -1]

        if overshoots(residual[None], residuals_at(np.ones(1)))[0]:
            return step * step_back(residuals_at, residual[None])[0]
        return step

    def _longest_step(self, point: Array, tangent: Array, tallest: Array) -> float:
        """Short enough to look smooth on plain axes, and to keep two bifurcations apart."""
        share = float(expit(point[-1]))
        heights = np.minimum(np.exp(point[:-1]) / tallest[self.moving], 1)
        allowed = np.append(0.05 / (heights + 0.04), min(0.8, 0.015 / (share * (1 - share) + 1e-300)))
        return 1 / max(float(np.abs(tangent / allowed).max()), 1 / math.e)

    def _linearised(self, point: Array) -> tuple[Array, Array]:
        """The slopes of the equations of rest in each coordinate, and their residuals."""
        rows = self.parameters(np.array([point[-1], point[-1] + _NUDGE]))
        # A real nudge could step across a kink. A complex one cannot, but is slower.
        if self.has_kinks and not self.totals_move:
            (here,) = self._system(point[None], rows[:1] + 1j * STEP * (rows[1] - rows[0]) / _NUDGE)
            return np.column_stack([here.real[:, self.moving], here.imag[:, -1] / STEP]), here.real[:, -1]
        here, there = self._system(np.array([point, point]), rows)
        return np.column_stack([here[:, self.moving], (there[:, -1] - here[:, -1]) / _NUDGE]), here[:, -1]

    def _system(self, points: Array, rows: Array) -> Array:
        face, landscape = self.face, self.landscape
        if self.totals_move:
            face, landscape = face_at(self.scenario, rows, self.present, face.full)
        states, each = np.zeros((len(points), len(self.present))), np.arange(len(points))
        states[:, self.moving] = np.exp(points[:, :-1])
        return Balance(self.equations, [face], 0 * each, rows, landscape.totals_from(face))(states, each)[
            :, self.moving
        ]
