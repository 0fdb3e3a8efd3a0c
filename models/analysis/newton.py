"""Newton's method on log(gain / loss) = 0, for many starts at once.

In logs, mass-action equations are close to linear, so it converges from far away, stays positive, and is not drawn
to the equilibria of a smaller face.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from models.analysis.faces import Face
from models.arrays import Array
from models.deadline import check_deadline
from models.equations import Equations

MOST_STEPS = 60
PATIENCE = 7


@dataclass(frozen=True)
class Balance:
    """The equations of rest for rows that each have their own face, parameters and conserved totals."""

    equations: Equations
    faces: Sequence[Face]
    face_of: Array
    parameters: Array
    references: Array

    def __call__(self, states: Array, rows: Array) -> Array:
        """For each state of each row: the slopes in the log of every state, then the residual."""
        size = self.equations.size
        system = self.equations.balance(states, self.parameters[rows]).reshape(-1, size, size + 1)
        if any(face.full.any() or face.short.any() for face in self.faces):
            self._meet_ceilings(system, states, rows)
        for number, face in enumerate(self.faces):
            if face.pivots and len(on_face := np.flatnonzero(self.face_of[rows] == number)):
                laws = face.laws[: len(face.pivots)]
                system[on_face[:, None], face.pivots] = _totals(laws, states[on_face], self.references[rows[on_face]])
        return system

    def _meet_ceilings(self, system: Array, states: Array, rows: Array) -> None:
        """A state at its ceiling stays there, and one below must find its own root."""
        equations, parameters, size = self.equations, self.parameters[rows], self.equations.size
        quotients = equations.ceiling_balance(states, parameters).reshape(len(rows), -1, size + 1)
        levels = equations.ceiling_levels(parameters)[0]
        for place, state in enumerate(each.state for each in equations.ceilings):
            short, full = np.array([(face.short[state], face.full[state]) for face in self.faces])[self.face_of[rows]].T
            system[short, state] = quotients[short, place]
            system[full, state] = -np.eye(size + 1)[state]
            system[full, state, -1] = np.log(levels[full, state] / states[full, state])


def _totals(laws: Array, states: Array, references: Array) -> Array:
    terms = states[:, None, :] * laws
    terms = np.concatenate([terms, -(references @ laws.T)[..., None]], axis=2)
    gains, losses = terms * (terms.real > 0), -terms * (terms.real < 0)
    gain, loss = gains.sum(axis=2, keepdims=True), losses.sum(axis=2, keepdims=True)
    # Like any other row, it must fall as its own state rises, or a damped step would lead away.
    rows = losses / loss - gains / gain
    rows[..., -1:] = np.log(loss / gain)
    return rows


def solve_each(matrices: Array, right_sides: Array) -> Array:
    """Like numpy's solve, but a singular matrix gives NaN without failing the others."""
    try:
        return np.linalg.solve(matrices, right_sides)
    except np.linalg.LinAlgError:
        is_regular = np.abs(np.linalg.slogdet(matrices)[0]) > 0
        result = np.full(right_sides.shape, np.nan, dtype=np.result_type(matrices, right_sides))
        result[is_regular] = np.linalg.solve(matrices[is_regular], right_sides[is_regular])
        return result


def overshoots(before: Array, after: Array) -> Array:
    """Whether each row of residuals has swung to the other side and stayed large, as it does across a switch."""
    return (before * after).sum(axis=1) < -0.25 * (before**2).sum(axis=1)


def step_back(residuals_at: Callable[[Array, Array], Array], before: Array) -> Array:
    """The share of each row's step that lands within the switch, by bisection. `residuals_at(shares, rows)`."""
    shares, going, stride = np.full(len(before), 0.5), np.arange(len(before)), 0.25
    while len(going) and stride > 1e-14:
        swing = (residuals_at(shares[going], going) * before[going]).sum(axis=1) / (before[going] ** 2).sum(axis=1)
        # On the near side of a switch the residual shrinks only in proportion to the step.
        is_off = (swing < -0.2) | (swing > 0.5 * (1 - shares[going]))
        going = going[is_off]
        shares[going] += stride * np.sign(swing[is_off])
        stride /= 2
    return shares


@np.errstate(all="ignore")
def come_to_rest(balance: Balance, starts: Array, minds_switches: bool = False) -> Array:
    """The equilibrium reached from each start, or NaN. States that start at zero stay there."""
    found = np.full(starts.shape, np.nan)
    moving = np.flatnonzero(starts.any(axis=0))
    if not len(moving):
        return starts
    is_partial = len(moving) < starts.shape[1]
    rows, states = np.arange(len(starts)), starts.copy()
    identity = np.eye(len(moving))
    was_collapsing = np.zeros(len(rows), dtype=bool)
    idle, best = np.zeros(len(rows)), np.full(len(rows), np.inf)
    for _ in range(MOST_STEPS):
        check_deadline()
        system = balance(states, rows)
        if is_partial:
            system = system[:, moving[:, None], np.append(moving, -1)]
        present = (states[:, moving] > 0)[..., None]
        residual = np.where(present, system[..., -1:], 0)
        error = np.abs(residual).max(axis=(1, 2))
        # Far from rest the matrix is close to singular, and a damped step first puts the states in proportion.
        damping = np.where(error > 1, error / 10, 1e-17)[:, None, None]
        step = solve_each(np.where(present & present.mT, damping * identity - system[..., :-1], identity), residual)[
            ..., 0
        ]
        length = np.abs(step).max(axis=1)
        # Near a root, a step in the states themselves is exact for the small ones close to a threshold.
        near = np.maximum(np.minimum(1 + step, 1e3), 0.03)
        # A long step is shortened as a whole: clipping each state by itself would freeze their ratios.
        far = np.exp(step * np.minimum(1, 5 / length)[:, None])
        factors = np.where((error < 0.2)[:, None], near, far)
        is_done = ((length < 1e-6) & (error < 1e-5)) | ((error < 2e-15) & (length < 1e-2))
        if minds_switches:
            factors = _short_of_switches(balance, states, rows, moving, factors, residual[..., 0] * ~is_done[:, None])
        states[:, moving] *= factors
        is_collapsing = step.min(axis=1) < -1e4
        # Full-length steps that leave the error where it was lead to zero or infinity, not to a root.
        idle = np.where(error < 0.9 * best, 0, idle + (length > 0.9))
        best = np.minimum(best, error)
        is_over = is_done | (is_collapsing & was_collapsing) | ~(length < np.inf) | (idle >= PATIENCE)
        was_collapsing = is_collapsing
        if is_over.any():
            found[rows[is_done]] = states[is_done]
            going = ~is_over
            rows, states, was_collapsing, idle, best = (
                each[going] for each in (rows, states, was_collapsing, idle, best)
            )
            if not len(rows):
                break
    return found


def _short_of_switches(
    balance: Balance, states: Array, rows: Array, moving: Array, factors: Array, residuals: Array
) -> Array:
    def residuals_at(shares: Array, chosen: Array) -> Array:
        moved = states[chosen]
        moved[:, moving] *= factors[chosen] ** shares[:, None]
        return np.where(moved > 0, balance(moved, rows[chosen])[..., -1], 0)[:, moving]

    shares = np.ones(len(rows))
    over = np.flatnonzero(overshoots(residuals, residuals_at(shares, np.arange(len(rows)))))
    shares[over] = step_back(lambda tried, chosen: residuals_at(tried, over[chosen]), residuals[over])
    return factors ** shares[:, None]
