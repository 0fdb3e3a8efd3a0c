"""The rest of a scenario whose rates repeat: its cycles of one period, and the periodic threshold as its R0."""

import math
from dataclasses import replace

import numpy as np

from models.analysis.basis import Basis
from models.analysis.equilibria import AT_THRESHOLD, Equilibrium, Rest, find_rests
from models.analysis.faces import Landscape
from models.analysis.forced.census import Census, is_same
from models.analysis.forced.collocation import FINE
from models.analysis.forced.exponents import checked_exponents, exponents_of
from models.analysis.forced.forcing import Forcing
from models.analysis.forced.orbits import Orbits
from models.analysis.forced.search import disease_free_cycles
from models.analysis.forced.seeds import Rows
from models.analysis.forced.threshold import Invasion
from models.analysis.periodic import Periodic, thresholds_along
from models.analysis.search import Effort
from models.analysis.self_check import checked
from models.analysis.stability import MARGINAL, STABLE, UNSTABLE, growth_signs
from models.arrays import Array
from models.numbers import rounded

_WHERE = {
    Basis.PERIODIC: "along the disease-free cycle",
    Basis.START: "with the susceptible held at their start, since they only drain",
    Basis.SHARES: "with the population, which never rests, held at the shares that the mean rates would give it",
    Basis.RUN: "with the population held where the mean rates would take it without infection",
}
_NO_CYCLE = "There is no R0: without infection, no state was found that repeats with the rates."
_BACKWARDS = "There is no R0: a rate of infection is negative for a part of each period."
_NOT_FINITE = "There is no finite R0: over a period, the infected would not decline even without new infections."


def forced_rest(forcing: Forcing, effort: Effort) -> Rest:
    scenario = forcing.scenario
    rows = Rows(forcing, scenario.parameters[None], scenario.start[None])
    rest = steady = find_rests(forcing.steady, rows.means, scenario.start[None], effort)[0]
    free, basis = next(disease_free_cycles(rows), (None, Basis.NONE))
    if free is not None:
        rest = _with_threshold(steady, free, basis)
    elif steady.r0 is not None:
        rest = replace(steady, r0=None, r0_note=_NO_CYCLE, basis=Basis.NONE, uninfected=None)
    if free is not None and rest.runs_backwards:
        # No cycle with infection has a meaning then.
        cycles = _describe(free, checked_exponents(free), scenario.start[None], np.zeros(1))
        return replace(rest, equilibria=cycles if basis is Basis.PERIODIC else [], disease_free=None)
    census = Census(rows, effort, rest.lasting_r0 is None or rest.lasting_r0 > 1, FINE)
    equilibria, disease_free = [], None
    for cycle in census.cycles:
        is_free = free is not None and basis is Basis.PERIODIC and is_same(cycle, free)
        r0 = np.array([rest.r0 or 0 if is_free else 0])
        (each,) = _describe(cycle, checked_exponents(cycle), scenario.start[None], r0)
        equilibria.append(_with_reach(each, cycle, census.landscape))
        disease_free = equilibria[-1] if is_free else disease_free
    equilibria.sort(key=lambda each: (each.level, np.count_nonzero(each.state)))
    rest = replace(rest, equilibria=equilibria, disease_free=disease_free)
    is_sound = census.landscape.is_complete and (free is not None or steady.r0 is None)
    is_explained = _adds_up(rest, census, steady) or _is_as_steady(rest, steady, forcing, effort)
    return replace(rest, is_complete=is_sound and is_explained)


def _with_threshold(steady: Rest, free: Orbits, basis: Basis) -> Rest:
    invasion = Invasion(free)
    r0, runs_backwards = float(invasion.threshold()[0]), bool(invasion.runs_backwards[0])
    rest = replace(steady, basis=basis, uninfected=free.means[0], runs_backwards=runs_backwards)
    if math.isnan(r0):
        return replace(rest, r0=None, r0_limit=None, r0_note=_BACKWARDS if runs_backwards else _NOT_FINITE)
    note, limit = _note(free.forcing, basis), None
    if steady.r0 and steady.r0_limit is not None:
        limit = steady.r0_limit * r0 / steady.r0
        note += f" As they drain, it falls to {'about ' if limit else ''}{rounded(limit)}."
    return replace(rest, r0=r0, r0_note=note, r0_limit=limit)


def _with_reach(each: Equilibrium, cycle: Orbits, landscape: Landscape) -> Equilibrium:
    is_shielded = False
    if each.verdict == UNSTABLE and (never := ~landscape.movable & ~cycle.present).any():
        # A state that can never appear takes no more part than a tally does.
        is_shielded = bool(growth_signs(exponents_of(replace(cycle, counters=cycle.counters | never)))[0] < 0)
    return replace(each, is_reachable=landscape.can_reach(cycle.face), is_shielded=is_shielded)


def disease_free_rests(forcing: Forcing, rows: Array, starts: Array) -> dict[int, tuple[Rest, Periodic]]:
    """For each row with a disease-free cycle and a threshold, a rest that lists only that cycle's leading exponent."""
    rests, note = {}, _note(forcing, Basis.PERIODIC)
    for free, basis in disease_free_cycles(Rows(forcing, rows, starts)):
        if basis is Basis.PERIODIC:
            found = thresholds_along(free)
            r0 = np.array([found[place].r0 if place in found else np.nan for place in free.places.tolist()])
            cycles = _describe(free, exponents_of(free)[:, :1], starts[free.places], r0)
            for place, cycle in zip(free.places.tolist(), cycles, strict=True):
                if place in found:
                    rests[place] = (
                        Rest([cycle], found[place].r0, note, cycle, False, True, basis, cycle.state),
                        found[place],
                    )
    return rests


def _note(forcing: Forcing, basis: Basis) -> str:
    seasons = "" if forcing.has_all_seasons else " The seasons are left out, since they share no period with the rates."
    return (
        "The rates repeat, so this is the periodic threshold: the number by which new infections must be divided for "
        f"a few cases just to replace themselves over a period.{seasons} It is taken {_WHERE[basis]}."
    )


def _describe(cycles: Orbits, exponents: Array, starts: Array, r0: Array) -> list[Equilibrium]:
    model, signs = cycles.forcing.scenario.model, growth_signs(exponents)
    signs[np.abs(r0 - 1) < AT_THRESHOLD] = 0
    exponents = np.where(np.isinf(cycles.jacobians).sum(axis=(0, 1, 3))[:, None], np.nan, exponents)
    states = np.where(cycles.counters, np.where(cycles.change.any(axis=2).T, np.nan, starts), cycles.means)
    levels = states[:, model.headline].sum(axis=1).tolist()
    return [
        Equilibrium(
            state=states[row],
            eigenvalues=values[~np.isnan(values)],
            structural_zeros=cycles.zeros,
            verdict=(STABLE, MARGINAL, UNSTABLE)[int(signs[row]) + 1],
            level=levels[row],
            is_disease_free=cycles.is_disease_free,
            is_endemic=not cycles.is_disease_free and levels[row] > 0,
            present=cycles.present,
            period=float(cycles.periods[row]),
        )
        for row, values in enumerate(exponents)
    ]


def _adds_up(rest: Rest, census: Census, steady: Rest) -> bool:
    """As with equilibria, cycles with infection come in odd numbers above the threshold and in even numbers below."""
    r0 = rest.lasting_r0
    if r0 is None or rest.basis is Basis.SHARES:
        return steady.is_complete and len(rest.equilibria) >= len(steady.equilibria)
    if not census.can_persist or abs(r0 - 1) < 1e-6 or any(each.verdict == MARGINAL for each in rest.equilibria):
        return True
    if len({each.face_key for each in census.endemic}) > 1:
        # Competing strains can make any count. One cycle must then hold off all the strains that it lacks.
        return any(each.attracts or each.leading.imag for each in rest.equilibria)
    return len(census.endemic) % 2 == (r0 > 1)


def _is_as_steady(rest: Rest, steady: Rest, forcing: Forcing, effort: Effort) -> bool:
    """Whether each equilibrium under the mean settings became one cycle, and those equilibria are all there are."""
    if ((rest.lasting_r0 or 0) > 1) != ((steady.lasting_r0 or 0) > 1):
        return False
    if not any(each.attracts or each.leading.imag for each in rest.equilibria) and any(
        e.attracts for e in steady.equilibria
    ):
        return False
    steady = steady if effort is Effort.QUICK else checked(forcing.steady, steady)
    ours, theirs = (sorted(each.present.tobytes() for each in one.equilibria) for one in (rest, steady))
    return steady.is_complete and ours == theirs
