"""Where a scenario can come to rest: every equilibrium with its spectrum, and R0 or the reason there is none."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from models.analysis.reproduction import Basis, r0_at, r0_while_growing, resting_places
from models.analysis.search import Effort, Found, search
from models.analysis.stability import MARGINAL, STABLE, UNSTABLE, growth_signs, spectra
from models.arrays import Array
from models.model import Model
from models.scenario import Scenario

AT_THRESHOLD = 1e-9
GROWING = (
    "The population never comes to rest, so R0 is taken at the start, without infection. Its size does not matter."
)


@dataclass(frozen=True)
class Equilibrium:
    state: Array
    """NaN for a counter that keeps growing."""
    eigenvalues: Array
    """Leading first, without the structural zeros."""
    structural_zeros: int
    verdict: str
    level: float
    """The headline number of infected."""
    is_disease_free: bool
    is_endemic: bool
    present: Array
    period: float | None = None
    """Set for a cycle. `state` is then its mean, and `eigenvalues` are its Floquet exponents."""

    @property
    def is_stable(self) -> bool:
        return self.verdict == STABLE

    @property
    def leading(self) -> complex:
        return complex(self.eigenvalues[0]) if len(self.eigenvalues) else 0j

    @property
    def spirals(self) -> bool:
        return bool(self.eigenvalues.imag.any())

    @property
    def all_eigenvalues(self) -> Array:
        return -np.sort(-np.append(self.eigenvalues, np.zeros(self.structural_zeros)))


@dataclass(frozen=True)
class Rest:
    """A scenario's equilibria, and its R0."""

    equilibria: list[Equilibrium]
    """In order of infection level."""
    r0: float | None
    r0_note: str
    disease_free: Equilibrium | None
    """The one at which R0 is taken."""
    has_arrivals: bool
    is_complete: bool
    basis: Basis = Basis.EQUILIBRIUM

    @cached_property
    def endemic(self) -> list[Equilibrium]:
        return [each for each in self.equilibria if each.is_endemic]

    @cached_property
    def lasting(self) -> Equilibrium | None:
        """The highest endemic state that is stable, or else the highest."""
        return max(self.endemic, key=lambda each: (each.is_stable, each.level), default=None)


def find_rests(scenario: Scenario, rows: Array, starts: Array, effort: Effort) -> dict[int, Rest]:
    """The rest of each row of parameters with its own start, by the row's number."""
    rests: dict[int, Rest] = {}
    doubtful = []
    for found in search(scenario, rows, effort, starts=starts):
        can_persist = any(not face.is_disease_free for face in found.faces)
        for row, rest in _rests(scenario, found, rows, starts).items():
            rests[row] = rest
            if not _looks_incomplete(rest, can_persist):
                continue
            if effort is Effort.QUICK:
                doubtful.append(row)
            elif can_persist and _is_unexplained(rest):
                rests[row] = replace(rest, is_complete=False)
    if doubtful:
        again = find_rests(scenario, rows[doubtful], starts[doubtful], Effort.THOROUGH)
        rests |= {doubtful[place]: rest for place, rest in again.items()}
    return rests


def _looks_incomplete(rest: Rest, can_persist: bool) -> bool:
    """Endemic states come in odd numbers above the threshold and in even numbers below it."""
    if rest.r0 is None:
        return not any(each.is_stable for each in rest.equilibria)
    return can_persist and sum(not each.is_disease_free for each in rest.equilibria) % 2 != (rest.r0 > 1)


def _is_unexplained(rest: Rest) -> bool:
    """Competing strains can make the count even above the threshold, and waves need no stable state."""
    is_explained = rest.endemic and (rest.r0 is None or rest.r0 > 1)
    is_marginal = abs((rest.r0 or 0) - 1) < 1e-6 or any(each.verdict == MARGINAL for each in rest.equilibria)
    return bool(rest.equilibria) and not is_explained and not is_marginal


def _rests(scenario: Scenario, found: Found, rows: Array, starts: Array) -> dict[int, Rest]:
    model, equations = scenario.model, scenario.model.equations
    r0, resting = np.full(len(rows), np.nan), np.full(len(rows), -1)
    places = resting_places(equations, found, rows)
    resting[found.row_of[places]] = places
    is_growing = np.zeros(len(rows), dtype=bool)
    if equations.infection_targets:
        if len(settled := np.flatnonzero(resting >= 0)):
            r0[settled] = r0_at(equations, found.states[resting[settled]], rows[settled])
        if len(missing := found.rows[np.isnan(r0[found.rows])]):
            r0[missing] = r0_while_growing(scenario, rows[missing], starts[missing])
            is_growing[missing] = ~np.isnan(r0[missing])
            resting[is_growing] = -1
    at_threshold = resting[(resting >= 0) & (np.abs(r0 - 1) < AT_THRESHOLD)]
    equilibria = _describe(scenario, found, rows[found.row_of], starts[found.row_of], at_threshold)
    of_row: dict[int, list[Equilibrium]] = {row: [] for row in found.rows.tolist()}
    for row, each in zip(found.row_of.tolist(), equilibria, strict=True):
        of_row[row].append(each)
    has_arrivals = bool(found.landscape.arrivals.any())
    rests = {}
    for row, own in of_row.items():
        number, place = float(r0[row]), int(resting[row])
        rests[row] = Rest(
            equilibria=sorted(own, key=lambda each: (each.level, np.count_nonzero(each.state))),
            r0=None if math.isnan(number) else number,
            r0_note=GROWING if is_growing[row] else _r0_note(model, found.landscape.arrivals, own, place >= 0, number),
            disease_free=equilibria[place] if place >= 0 else None,
            has_arrivals=has_arrivals,
            is_complete=found.landscape.is_complete,
            basis=Basis.NONE if math.isnan(number) else Basis.SHARES if is_growing[row] else Basis.EQUILIBRIUM,
        )
    return rests


def _describe(
    scenario: Scenario, found: Found, parameters: Array, starts: Array, at_threshold: Array
) -> list[Equilibrium]:
    model, equations = scenario.model, scenario.model.equations
    zeros = found.structural_zeros()
    jacobians = equations.jacobian(found.states, parameters)
    values = spectra(jacobians, zeros)
    signs = growth_signs(values)
    signs[np.isposinf(np.einsum("kii->ki", jacobians)).any(axis=1)] = 1
    signs[at_threshold] = 0
    states = found.states
    if (counters := found.landscape.counters).any():
        is_still = equations.change(states, parameters) == 0
        states = np.where(counters, np.where(is_still, starts, np.nan), states)
    levels = states[:, model.headline].sum(axis=1).tolist()
    infection = (states[:, equations.infected].sum(axis=1) > 0).tolist()
    counts, present = (~np.isnan(values)).sum(axis=1).tolist(), found.states > 0
    return [
        Equilibrium(
            state=states[index],
            eigenvalues=values[index, : counts[index]],
            structural_zeros=int(zeros[index]),
            verdict=(STABLE, MARGINAL, UNSTABLE)[int(signs[index]) + 1],
            level=levels[index],
            is_disease_free=not infection[index],
            is_endemic=infection[index] and levels[index] > 0,
            present=present[index],
        )
        for index in range(len(states))
    ]


def _r0_note(model: Model, arrivals: Array, equilibria: list[Equilibrium], has_resting_place: bool, r0: float) -> str:
    if not math.isnan(r0):
        frozen = " Rates that depend on t are taken at t = 0." if model.equations.uses_time else ""
        frozen += " Nobody can pass on the infection there." if r0 == 0 else ""
        return "The spectral radius of the next-generation matrix at the disease-free equilibrium." + frozen
    if not model.equations.infection_targets:
        return "There is no R0, because no flow is marked as an infection."
    if arrivals.any():
        name = model.states[int(arrivals.argmax())]
        if any(each.is_disease_free for each in equilibria):
            hint = "If another state carries the infection, mark it `infected = true`."
            return f"There is no R0: {model.titled(name)} can gain cases while nobody is infected. {hint}"
        return f"There is no R0: infection keeps arriving in {model.titled(name)}, so no disease-free state exists."
    if not has_resting_place:
        return "There is no R0: even without infection, the model has no stable state to start from."
    return (
        "There is no finite R0: the infected would not decline even without new infections, "
        "or the rate of infection has no finite slope where infection is absent."
    )
