"""Elasticities: the percent change in R0 or the endemic level for one percent of a parameter.

They are derivatives by complex step and the implicit function theorem, so nothing is lost to subtraction. An R0
that is not taken at an equilibrium gets central differences instead.
"""

import numpy as np
from scipy.linalg import eig

from models.analysis.basis import Basis
from models.analysis.equilibria import Rest
from models.analysis.faces import face_at, is_full
from models.analysis.newton import Balance, solve_each
from models.analysis.number import r0_over
from models.analysis.reproduction import generation_matrix, infection_matrices
from models.arrays import Array
from models.scenario import Scenario

STEP = 1e-40


@np.errstate(all="ignore")
def equilibrium_slopes(scenario: Scenario, state: Array, directions: Array) -> Array:
    """How an equilibrium moves as the parameters move along each direction."""
    equations, parameters, present = scenario.model.equations, scenario.parameters, state > 0
    full = is_full(equations, state, parameters)
    face, landscape = face_at(scenario, parameters[None], present, full)
    count, only = len(directions), np.zeros(1, dtype=int)
    references = np.tile(landscape.totals_from(face), (count, 1)).astype(complex)
    if face.pivots:
        # Totals follow the starting values, which are rarely more than linear in a parameter.
        ends = [face_at(scenario, parameters + h * directions, present)[1].totals_from(face) for h in (1e-5, -1e-5)]
        references += 1j * STEP * (ends[0] - ends[1]) / 2e-5
    here = Balance(equations, [face], only, parameters[None], landscape.totals_from(face))(state[None], only)[0]
    nudged = Balance(equations, [face], np.zeros(count, dtype=int), parameters + 1j * STEP * directions, references)
    pushes = nudged(np.tile(state, (count, 1)), np.arange(count))[:, present, -1].imag / STEP
    slopes = np.zeros((count, len(state)))
    slopes[:, present] = -solve_each(here[np.ix_(present, np.append(present, False))][None], pushes.T[None])[0].T
    return slopes * state


def r0_elasticities(scenario: Scenario, rest: Rest) -> dict[str, float]:
    if not rest.r0 or not len(scenario.parameters):
        return {}
    equations, directions = scenario.model.equations, np.diag(scenario.parameters)
    if rest.basis is not Basis.EQUILIBRIUM or rest.disease_free is None:
        above, below = np.split(r0_over(scenario, scenario.parameters + 1e-4 * np.vstack([directions, -directions])), 2)
        return _named(scenario, np.round((above - below) / 2e-4 / rest.r0, 7))
    state = np.where(rest.disease_free.present, rest.disease_free.state, 0)
    states = state + 1j * STEP * equilibrium_slopes(scenario, state, directions)
    values = equations.next_generation.limit(states, scenario.parameters + 1j * STEP * directions)
    matrices = generation_matrix(*infection_matrices(values, equations), equations)
    if not np.isfinite(matrices).all():
        return {}
    return _named(scenario, _share_of_radius(matrices[0].real, matrices.imag / STEP) / rest.r0)


def level_elasticities(scenario: Scenario, rest: Rest) -> dict[str, float]:
    if rest.lasting is None or rest.lasting.period or not len(scenario.parameters):
        return {}
    state = np.where(rest.lasting.present, rest.lasting.state, 0)
    slopes = equilibrium_slopes(scenario, state, np.diag(scenario.parameters))
    return _named(scenario, slopes[:, scenario.model.headline].sum(axis=1) / rest.lasting.level)


def r0_by_route(scenario: Scenario, rest: Rest) -> dict[int, float]:
    """Each infection flow's part of R0, by the flow's index. The parts add up to R0."""
    if not rest.r0 or rest.uninfected is None or rest.basis is Basis.PERIODIC:
        return {}
    equations, state = scenario.model.equations, rest.uninfected[None]
    new, moves = infection_matrices(equations.next_generation.limit(state, scenario.parameters), equations)
    flows = [index for index, each in enumerate(equations.transfers) if each.infection]
    alone = np.zeros((len(flows), *new.shape[1:]))
    targets = [equations.infected.index(equations.transfers[index].target or 0) for index in flows]
    alone[np.arange(len(flows)), targets] = equations.infection_slopes.limit(state, scenario.parameters).reshape(
        len(flows), -1
    )
    parts = generation_matrix(alone, np.broadcast_to(moves, alone.shape), equations)
    shares = _share_of_radius(parts.sum(axis=0), parts)
    return dict(zip(flows, shares.tolist(), strict=True)) if np.isfinite(shares).all() else {}


@np.errstate(all="ignore")
def _share_of_radius(matrix: Array, changes: Array) -> Array:
    values, left, right = eig(matrix, left=True)
    v, w = (vectors[:, values.real.argmax()].real for vectors in (left, right))
    return v @ changes @ w / (v @ w)


def _named(scenario: Scenario, values: Array) -> dict[str, float]:
    if not np.isfinite(values).all():
        return {}
    return dict(zip(scenario.model.parameters, np.where(np.abs(values) < 1e-12, 0, values).tolist(), strict=True))
