"""R0 and the effective R(t), as the spectral radius of the next-generation matrix."""

from enum import Enum

import numpy as np

from models.analysis.conservation import course_of_infection
from models.analysis.faces import group_totals
from models.analysis.newton import solve_each
from models.analysis.search import Effort, Found, search
from models.analysis.stability import never_grows
from models.arrays import Array
from models.equations import Equations
from models.scenario import Scenario


class Basis(Enum):
    """Where R0 is taken."""

    EQUILIBRIUM = "equilibrium"
    START = "start"
    SHARES = "shares"
    PERIODIC = "periodic"
    NONE = "none"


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
    matrices = infection_matrices(equations.next_generation.limit(states, parameters), equations)
    radius = spectral_radius(generation_matrix(*matrices, equations))
    return np.where(np.isfinite(radius), radius, np.nan)


def resting_places(equations: Equations, found: Found, rows: Array) -> Array:
    """Which equilibria are disease-free and stable while infection is absent; a row's best choice comes last."""
    healthy = np.flatnonzero(~equations.is_infected)
    free = np.flatnonzero(~found.states[:, equations.infected].any(axis=1))
    if found.landscape.arrivals.any() or not len(free):
        return free[:0]
    jacobians = equations.jacobian(found.states[free], rows[found.row_of[free]])[:, healthy[:, None], healthy]
    free = free[never_grows(jacobians, found.structural_zeros()[free])]
    # Where several are stable, the one nearest the start is meant.
    distance = np.abs((found.states[free] - found.references[free]) / found.scales[free]).sum(axis=1)
    return free[np.argsort(-distance, kind="stable")]


def steady_r0_over(scenario: Scenario, rows: Array) -> Array:
    """R0 for each row of parameters; NaN where there is none."""
    equations = scenario.model.equations
    r0 = np.full(len(rows), np.nan)
    if not equations.infection_targets:
        return r0
    missing = np.arange(len(rows))
    for effort in (Effort.QUICK, Effort.CAREFUL):
        for found in search(scenario, rows[missing], effort, disease_free_only=True):
            chosen = resting_places(equations, found, rows[missing])
            places = missing[found.row_of[chosen]]
            r0[places] = r0_at(equations, found.states[chosen], rows[places])
        missing = np.flatnonzero(np.isnan(r0))
    if len(missing):
        r0[missing] = r0_while_growing(scenario, rows[missing], scenario.starts(rows[missing]))
    return r0


def uninfected_starts(scenario: Scenario, rows: Array) -> Array:
    return scenario.starts(rows) * ~course_of_infection(scenario.model.equations)[1]


@np.errstate(all="ignore")
def r0_while_growing(scenario: Scenario, rows: Array, starts: Array) -> Array:
    """A population that grows or shrinks in fixed proportions never rests, but has an R0 if size does not matter."""
    equations = scenario.model.equations
    states = starts * ~course_of_infection(equations)[1]
    change, r0 = equations.change(states, rows), r0_at(equations, states, rows)
    growth = change.sum(axis=1, keepdims=True) / states.sum(axis=1, keepdims=True)
    keeps_shape = np.isclose(change, growth * states, 1e-9, 0) & np.isclose(
        equations.change(9 * states, rows), 9 * change, 1e-9, 0
    )
    return np.where(
        (keeps_shape & (growth != 0)).all(axis=1) & np.isclose(r0_at(equations, 9 * states, rows), r0, 1e-9, 0),
        r0,
        np.nan,
    )


def effective_r(scenario: Scenario, times: Array, states: Array) -> Array:
    """Infections that each case causes if conditions stay as they are at each time. It is 1 at an endemic state."""
    equations = scenario.model.equations
    # A floor, far below one individual, keeps 1 − exp(−I/N) per head from being 0/0 and from losing its digits.
    floors = 1e-10 * np.maximum(states.max(axis=0), group_totals(scenario.model, states[:1]))
    floored = np.where(equations.is_infected, np.maximum(states, floors), states)
    parameters = scenario.schedule.along(scenario.model, scenario.parameters, times)
    matrices = infection_matrices(equations.effective_generation(floored, parameters, times), equations)
    return spectral_radius(generation_matrix(*matrices, equations))
