"""Where a scenario can come to rest: every equilibrium with its spectrum, and R0 or the reason there is none."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

import numpy as np

from models.analysis.baseline import find_baselines
from models.analysis.basis import Basis
from models.analysis.r0_note import r0_note
from models.analysis.reproduction import runs_backwards
from models.analysis.search import Effort, Found, search
from models.analysis.stability import MARGINAL, STABLE, UNSTABLE, growth_signs, spectra, steep_spectra
from models.arrays import Array
from models.scenario import Scenario

AT_THRESHOLD = 1e-9


class Ending(Enum):
    """Where a long run from the start goes."""

    DIES_OUT = "dies out"
    SETTLES = "settles"
    WAVES = "waves"
    GROWS = "grows"
    UNKNOWN = "unknown"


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
    is_reachable: bool = True
    """False if it holds a state, such as a second strain, that starts at zero and is never fed."""
    is_shielded: bool = False
    """Whether only such a state could unsettle it."""

    @property
    def attracts(self) -> bool:
        """Whether curves like the scenario's can end here."""
        return self.is_reachable and (self.is_stable or self.is_shielded)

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
    """The one at which R0 is taken, if it is taken at one."""
    has_arrivals: bool
    is_complete: bool
    basis: Basis = Basis.EQUILIBRIUM
    uninfected: Array | None = None
    """The state at which R0 is taken."""
    r0_limit: float | None = None
    """What an R0 that is taken at the start falls to."""
    r0_peak: float | None = None
    """The most that R0 reaches early on without infection, where that matters."""
    runs_backwards: bool = False
    ending: Ending = Ending.UNKNOWN
    doubt: str = ""
    """How the curves contradict all this, if they do."""

    @cached_property
    def endemic(self) -> list[Equilibrium]:
        return [each for each in self.equilibria if each.is_endemic]

    @cached_property
    def lasting(self) -> Equilibrium | None:
        """Of the endemic states that the start can reach, the highest that attracts, or else that is no saddle."""
        reachable = [each for each in self.endemic if each.is_reachable]
        if len(reachable) == 1:
            return reachable[0]
        return max(
            reachable,
            key=lambda each: (each.attracts, (each.eigenvalues.real > 0).sum() != 1, each.level),
            default=None,
        )

    @property
    def lasting_r0(self) -> float | None:
        """The R0 that decides whether infection can last."""
        return self.r0_limit if self.basis is Basis.START else self.r0


def find_rests(
    scenario: Scenario, rows: Array, starts: Array, effort: Effort, hints: Sequence[Array] = ()
) -> dict[int, Rest]:
    """The rest of each row of parameters with its own start, by the row's number."""
    rests: dict[int, Rest] = {}
    doubtful = []
    for found in search(scenario, rows, effort, starts=starts, hints=hints):
        can_persist = any(not face.is_disease_free for face in found.faces)
        for row, rest in _rests(scenario, found, rows, starts, effort).items():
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
    if rest.basis is Basis.SHARES:
        return False
    if rest.lasting_r0 is None:
        return (rest.basis is Basis.NONE and not rest.has_arrivals) or not any(
            each.attracts for each in rest.equilibria
        )
    return can_persist and sum(not each.is_disease_free for each in rest.equilibria) % 2 != (rest.lasting_r0 > 1)


def _is_unexplained(rest: Rest) -> bool:
    """Competing strains can make the count even above the threshold, and waves need no stable state."""
    r0, has_end = rest.lasting_r0, any(each.attracts for each in rest.equilibria)
    is_explained = (rest.endemic or has_end) if r0 is None else len(rest.endemic) > (r0 < 1)
    is_marginal = abs((r0 or 0) - 1) < 1e-6 or any(each.verdict == MARGINAL for each in rest.equilibria)
    return bool(rest.equilibria) and not is_explained and not is_marginal


def _rests(scenario: Scenario, found: Found, rows: Array, starts: Array, effort: Effort) -> dict[int, Rest]:
    model, equations = scenario.model, scenario.model.equations
    chosen = find_baselines(equations, found, rows, effort)
    at_threshold = chosen.resting[(chosen.resting >= 0) & (np.abs(chosen.limits - 1) < AT_THRESHOLD)]
    equilibria = _describe(scenario, found, rows[found.row_of], starts[found.row_of], at_threshold)
    of_row: dict[int, list[Equilibrium]] = {row: [] for row in found.rows.tolist()}
    for row, each in zip(found.row_of.tolist(), equilibria, strict=True):
        of_row[row].append(each)
    arrivals, is_backwards = found.landscape.arrivals, np.zeros(len(found.rows), dtype=bool)
    if equations.infection_targets and len(
        without := np.flatnonzero(np.isnan(chosen.r0) & (chosen.bases != Basis.NONE))
    ):
        is_backwards[without] = runs_backwards(equations, chosen.states[without], rows[found.rows[without]])
    rests, has_arrivals = {}, bool(arrivals.any())
    for index, (row, own) in enumerate(of_row.items()):
        r0, limit = (None if math.isnan(each[index]) else float(each[index]) for each in (chosen.r0, chosen.limits))
        basis, place = chosen.bases[index], int(chosen.resting[index])
        has_free = any(each.is_disease_free for each in own)
        rests[row] = Rest(
            equilibria=sorted(own, key=lambda each: (each.level, np.count_nonzero(each.state))),
            r0=r0,
            r0_note=r0_note(model, basis, (r0, limit), arrivals, has_free, bool(is_backwards[index])),
            disease_free=equilibria[place] if place >= 0 and basis is Basis.EQUILIBRIUM else None,
            has_arrivals=has_arrivals,
            is_complete=found.landscape.is_complete,
            basis=basis,
            uninfected=None if basis is Basis.NONE else chosen.states[index],
            r0_limit=limit if basis is Basis.START else None,
            runs_backwards=bool(is_backwards[index]),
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
    if (is_steep := np.isinf(jacobians).any(axis=(1, 2))).any():
        signs[is_steep] = growth_signs(steep_spectra(jacobians[is_steep], zeros[is_steep]))
    signs[at_threshold] = 0
    is_shielded, is_reachable, movable = (
        np.zeros(len(signs), dtype=bool),
        found.can_be_reached(),
        found.landscape.movable,
    )
    if not movable.all():
        within = steep_spectra(jacobians[:, movable][:, :, movable], found.zeros_among(movable))
        is_shielded = (growth_signs(within) < 0) & (signs > 0)
    states = found.states
    if (counters := found.landscape.counters).any():
        is_still = (equations.change(states, parameters) == 0) & (equations.uninfected.change(starts, parameters) == 0)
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
            is_reachable=bool(is_reachable[index]),
            is_shielded=bool(is_shielded[index]),
        )
        for index in range(len(states))
    ]
