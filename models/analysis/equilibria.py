"""Where a scenario can come to rest: every equilibrium with its spectrum, and R0 or the reason there is none."""

import math
from dataclasses import dataclass, replace

import numpy as np

from models.analysis.defined import check_defined
from models.analysis.reproduction import r0_at, r0_while_growing, resting_places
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
    equilibria: list[Equilibrium]
    """In order of infection level."""
    r0: float | None
    r0_note: str
    disease_free: Equilibrium | None
    """The one at which R0 is taken."""
    has_arrivals: bool
    is_complete: bool

    @property
    def endemic(self) -> list[Equilibrium]:
        return [each for each in self.equilibria if each.is_endemic]

    @property
    def lasting(self) -> Equilibrium | None:
        """The highest endemic state that is stable, or else the highest."""
        return max(self.endemic, key=lambda each: (each.is_stable, each.level), default=None)


def find_rest(scenario: Scenario, effort: Effort = Effort.THOROUGH) -> Rest:
    check_defined(scenario)
    model, rows = scenario.model, scenario.parameters[None]
    (found,) = search(scenario, rows, effort)
    resting = resting_places(model.equations, found, rows)[-1:]
    r0 = math.nan
    if len(resting) and model.equations.infection_targets:
        r0 = float(r0_at(model.equations, found.states[resting], scenario.parameters)[0])
    note = _r0_note(model, found, bool(len(resting)), r0)
    if math.isnan(r0) and model.equations.infection_targets:
        r0 = float(r0_while_growing(scenario, rows)[0])
        if not math.isnan(r0):
            resting, note = resting[:0], GROWING
    equilibria = _describe(scenario, found, resting if abs(r0 - 1) < AT_THRESHOLD else resting[:0])
    rest = Rest(
        equilibria=sorted(equilibria, key=lambda each: (each.level, np.count_nonzero(each.state))),
        r0=None if math.isnan(r0) else r0,
        r0_note=note,
        disease_free=equilibria[resting[0]] if len(resting) else None,
        has_arrivals=bool(found.landscape.arrivals.any()),
        is_complete=found.landscape.is_complete,
    )
    if not _looks_incomplete(rest, found):
        return rest
    if effort is Effort.QUICK:
        return find_rest(scenario)
    # Competing strains can make the count even above the threshold, and waves need no stable state.
    is_explained = rest.endemic and (rest.r0 is None or rest.r0 > 1)
    is_marginal = abs((rest.r0 or 0) - 1) < 1e-6 or any(each.verdict == MARGINAL for each in rest.equilibria)
    is_open = rest.equilibria and _can_persist(found) and not is_explained and not is_marginal
    return replace(rest, is_complete=False) if is_open else rest


def _looks_incomplete(rest: Rest, found: Found) -> bool:
    """Endemic states come in odd numbers above the threshold and in even numbers below it."""
    if rest.r0 is None:
        return not any(each.is_stable for each in rest.equilibria)
    return _can_persist(found) and sum(not each.is_disease_free for each in rest.equilibria) % 2 != (rest.r0 > 1)


def _can_persist(found: Found) -> bool:
    return any(not face.is_disease_free for face in found.faces)


def _describe(scenario: Scenario, found: Found, at_threshold: Array) -> list[Equilibrium]:
    model, equations = scenario.model, scenario.model.equations
    zeros = found.structural_zeros()
    jacobians = equations.jacobian(found.states, scenario.parameters)
    values = spectra(jacobians, zeros)
    signs = growth_signs(values)
    signs[np.isposinf(np.einsum("kii->ki", jacobians)).any(axis=1)] = 1
    signs[at_threshold] = 0
    states = found.states
    if (counters := found.landscape.counters).any():
        is_still = equations.change(states, scenario.parameters) == 0
        states = np.where(counters, np.where(is_still, scenario.start, np.nan), states)
    levels = states[:, model.headline].sum(axis=1).tolist()
    infection = (states[:, equations.infected].sum(axis=1) > 0).tolist()
    return [
        Equilibrium(
            state=states[index],
            eigenvalues=values[index][~np.isnan(values[index])],
            structural_zeros=int(zeros[index]),
            verdict=(STABLE, MARGINAL, UNSTABLE)[int(signs[index]) + 1],
            level=levels[index],
            is_disease_free=not infection[index],
            is_endemic=infection[index] and levels[index] > 0,
            present=found.states[index] > 0,
        )
        for index in range(len(states))
    ]


def _r0_note(model: Model, found: Found, has_resting_place: bool, r0: float) -> str:
    if not math.isnan(r0):
        frozen = " Rates that depend on t are taken at t = 0." if model.equations.uses_time else ""
        frozen += " Nobody can pass on the infection there." if r0 == 0 else ""
        return "The spectral radius of the next-generation matrix at the disease-free equilibrium." + frozen
    if not model.equations.infection_targets:
        return "There is no R0, because no flow is marked as an infection."
    if found.landscape.arrivals.any():
        name = model.states[int(found.landscape.arrivals.argmax())]
        if not found.states[:, model.equations.infected].any(axis=1).all():
            hint = "If another state carries the infection, mark it `infected = true`."
            return f"There is no R0: {model.titled(name)} can gain cases while nobody is infected. {hint}"
        return f"There is no R0: infection keeps arriving in {model.titled(name)}, so no disease-free state exists."
    if not has_resting_place:
        return "There is no R0: even without infection, the model has no stable state to start from."
    return (
        "There is no finite R0: the infected would not decline even without new infections, "
        "or the rate of infection has no finite slope where infection is absent."
    )
