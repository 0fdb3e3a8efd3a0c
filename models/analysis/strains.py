"""Each strain's own R0, and its invasion number where another is endemic."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from models.analysis.basis import Basis
from models.analysis.equilibria import Equilibrium, Rest
from models.analysis.faces import typical_sizes
from models.arrays import Array
from models.scenario import Scenario


@dataclass(frozen=True)
class Invasion:
    at: Equilibrium
    residents: list[int]
    """The strains that are present there, by their places."""
    number: float | None


@dataclass(frozen=True)
class Strain:
    """Infected states that keep one another going, with no help from the others."""

    states: Array
    r0: float | None
    invasions: list[Invasion]


def find_strains(scenario: Scenario, rest: Rest) -> list[Strain]:
    """Empty unless there are several."""
    equations = scenario.model.equations
    if rest.uninfected is None or rest.basis is Basis.PERIODIC or len(equations.infection_targets) < 2:
        return []
    # With every healthy class present, a second infection of the recovered belongs to its strain too.
    sizes = typical_sizes(scenario) * np.linspace(0.3, 0.7, equations.size) * ~equations.is_infected
    ordinary = np.minimum(sizes, 0.4 * equations.ceiling_levels(scenario.parameters[None])[0][0])
    new = _new_infections(scenario, ordinary, np.zeros(equations.size, dtype=bool))
    loops = [loop for loop in _loops(scenario, ordinary, equations.is_infected) if new[np.ix_(loop, loop)].any()]
    if len(loops) < 2:
        return []
    strains = []
    for loop in loops:
        invasions = []
        for each in rest.equilibria:
            if not each.is_disease_free and not each.present[loop].any():
                state, absent = np.where(each.present, each.state, 0), equations.is_infected & ~each.present
                # Beside a resident, a strain may also pass through those who carry both.
                among = np.any([wider for wider in _loops(scenario, state, absent) if wider[loop].any()], axis=0)
                residents = [place for place, other in enumerate(loops) if each.present[other].any()]
                invasions.append(Invasion(each, residents, _number(scenario, state, among)))
        strains.append(Strain(loop, _number(scenario, rest.uninfected, loop), invasions))
    return strains


def _loops(scenario: Scenario, state: Array, among: Array) -> list[Array]:
    """The sets of these states within which each feeds every other."""
    feeds = scenario.model.equations.jacobian(state[None], scenario.parameters)[0] != 0
    labels = connected_components(feeds & among & among[:, None], connection="strong")[1]
    return [labels == label for label in dict.fromkeys(labels[among].tolist())]


def _new_infections(scenario: Scenario, state: Array, already: Array) -> Array:
    """F, with a row and a column for every state. Infecting those who carry the strain `already` is no new case."""
    equations = scenario.model.equations
    flows = [each for each in equations.transfers if each.infection]
    slopes = equations.infection_slopes.limit(state[None], scenario.parameters).reshape(len(flows), -1)
    new = np.zeros((equations.size, equations.size))
    for flow, row in zip(flows, slopes, strict=True):
        if flow.source is None or not already[flow.source]:
            new[flow.target, equations.infected] += row
    return new


def _number(scenario: Scenario, state: Array, among: Array) -> float | None:
    block = np.ix_(among, among)
    new = _new_infections(scenario, state, among)[block]
    moves = new - scenario.model.equations.jacobian(state[None], scenario.parameters)[0][block]
    if not np.isfinite(moves).all() or (new < 0).any() or not np.linalg.eigvals(moves).real.min() > 0:
        return None
    return float(np.abs(np.linalg.eigvals(np.linalg.solve(moves, new))).max())
