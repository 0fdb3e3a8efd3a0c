"""R0 and the effective R(t), as the spectral radius of the next-generation matrix."""

import numpy as np

from models.analysis.faces import group_totals
from models.analysis.newton import solve_each
from models.arrays import Array
from models.equations import Equations
from models.scenario import Scenario


def infection_matrices(values: Array, equations: Equations) -> tuple[Array, Array]:
    """F and V from a kernel's flat rows."""
    count = len(equations.infected)
    matrices = values.reshape(-1, 2, count, count)
    return matrices[:, 0], matrices[:, 1]


@np.errstate(all="ignore")
def generation_matrix(new: Array, moves: Array, equations: Equations) -> Array:
    """F V⁻¹ on the states where infections arrive. NaN unless the infected would fade without new infections."""
    targets = equations.infection_targets
    sides = np.ones((*new.shape[:2], len(targets) + 1), dtype=new.dtype)
    sides[..., :-1] = new[:, targets].transpose(0, 2, 1)
    solved = sides / moves if moves.shape[1] == 1 else solve_each(moves.transpose(0, 2, 1), sides)
    lifetimes = solved[..., -1].real
    solved[~((lifetimes > 0) & (lifetimes < np.inf)).all(axis=1)] = np.nan
    return solved[:, targets, :-1].transpose(0, 2, 1)


@np.errstate(all="ignore")
def spectral_radius(matrices: Array) -> Array:
    if matrices.shape[1] == 1:
        return np.abs(matrices[:, 0, 0])
    if matrices.shape[1] == 2 and not (matrices < 0).any():
        a, b, c, d = matrices.reshape(-1, 4).T
        return (a + d + np.sqrt((a - d) ** 2 + 4 * b * c)) / 2
    radius = np.full(len(matrices), np.nan)
    is_defined = np.isfinite(matrices).all(axis=(1, 2))
    radius[is_defined] = np.abs(np.linalg.eigvals(matrices[is_defined])).max(axis=1)
    return radius


def r0_at(equations: Equations, states: Array, parameters: Array) -> Array:
    """NaN where it is not finite, or where an infection would run backwards."""
    new, moves = infection_matrices(equations.next_generation.limit(states, parameters), equations)
    radius = spectral_radius(generation_matrix(new, moves, equations))
    return np.where(np.isfinite(radius) & ~_is_negative(equations, states, parameters, new, moves), radius, np.nan)


def runs_backwards(equations: Equations, states: Array, parameters: Array) -> Array:
    """Whether a rate of infection is negative once a few cases are added to each state."""
    matrices = infection_matrices(equations.next_generation.limit(states, parameters), equations)
    return _is_negative(equations, states, parameters, *matrices)


def _is_negative(equations: Equations, states: Array, parameters: Array, new: Array, moves: Array) -> Array:
    if not equations.reversible_infections.outputs:
        return np.zeros(len(states), dtype=bool)
    few, rounding = 1e-12 * states.max(axis=1, keepdims=True), 1e-8 * np.abs(moves).max(axis=(1, 2))
    rates = equations.reversible_infections(np.where(equations.is_infected, few, states), parameters)
    return (new.min(axis=(1, 2)) < -rounding) | (rates.min(axis=1) < -rounding * few[:, 0])


def effective_r(scenario: Scenario, times: Array, states: Array) -> Array:
    """Infections that each case causes if conditions stay as they are at each time. It is 1 at an endemic state."""
    sizes = np.maximum(states.max(axis=0), group_totals(scenario.model, states[:1]))
    parameters = scenario.schedule.along(scenario.model, scenario.parameters, times)
    return effective_r_at(scenario.model.equations, states, parameters, times, sizes)


def effective_r_at(equations: Equations, states: Array, parameters: Array, times: float | Array, sizes: Array) -> Array:
    """For any rows of states and parameters. `sizes` says what is large for each state."""
    # A floor, far below one individual, keeps 1 − exp(−I/N) per head from being 0/0 and from losing its digits.
    floored = np.where(equations.is_infected, np.maximum(states, 1e-10 * sizes), states)
    matrices = infection_matrices(equations.effective_generation(floored, parameters, times), equations)
    return spectral_radius(generation_matrix(*matrices, equations))
