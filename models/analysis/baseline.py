"""The uninfected state at which R0 is taken, and R0 there."""

from dataclasses import dataclass

import numpy as np

from models.analysis.basis import Basis
from models.analysis.draining import Run, drains, thins_out
from models.analysis.reproduction import r0_at
from models.analysis.search import Effort, Found, search
from models.analysis.stability import never_grows
from models.analysis.uninfected import before_infection, roles_of
from models.analysis.uninfected_run import run_in_shares, run_uninfected
from models.arrays import Array
from models.deadline import check_deadline
from models.equations import Equations
from models.scenario import Scenario

_WORTH_SHARING = 5000


@dataclass(frozen=True)
class Baselines:
    """Each has an entry for each row that was searched. What does not exist is NaN."""

    bases: Array
    states: Array
    r0: Array
    limits: Array
    """What R0 tends to while infection stays away. It is `r0` unless that is taken at the start."""
    resting: Array
    """The place, among the equilibria found, of the one that the uninfected system goes to, or −1."""


def steady_r0_over(scenario: Scenario, rows: Array) -> Array:
    """R0 for each row of parameters, with the rates at t = 0; NaN where there is none."""
    equations = scenario.model.equations
    r0 = np.full(len(rows), np.nan)
    if not equations.infection_targets:
        return r0
    missing = np.arange(len(rows))
    if len(rows) * equations.size > _WORTH_SHARING:
        missing = _share_the_baseline(scenario, rows, r0)
    for effort in (Effort.QUICK, Effort.CAREFUL):
        is_open = np.zeros(len(missing), dtype=bool)
        for found in search(scenario, rows[missing], effort, disease_free_only=True):
            chosen = find_baselines(equations, found, rows[missing], effort)
            r0[missing[found.rows]], is_open[found.rows] = chosen.r0, chosen.bases == Basis.NONE
        missing = missing[is_open]
    return r0


def _share_the_baseline(scenario: Scenario, rows: Array, r0: Array) -> Array:
    """Fill in `r0` for the rows whose uninfected system is the scenario's own, and return the others' numbers."""
    equations, own = scenario.model.equations, scenario.parameters
    used = sorted(equations.graph.leaves([*equations.uninfected.change_nodes, *equations.starts], "p"))
    is_alike = (rows[:, used] == own[used]).all(axis=1) & ((rows == 0) == (own == 0)).all(axis=1)
    if is_alike.any():
        (found,) = search(scenario, own[None], Effort.CAREFUL, disease_free_only=True)
        chosen = find_baselines(equations, found, own[None], Effort.CAREFUL)
        state, basis = chosen.states[0], chosen.bases[0]
        # Whether R0 is taken at the start depends on the infection too, unless no susceptible class empties.
        is_alike &= (
            basis is Basis.EQUILIBRIUM
            and (state[roles_of(equations).susceptible] > 0).all()
            and not found.landscape.sticks.any()
        )
        alike = np.flatnonzero(is_alike)
        for first in range(0, len(alike), batch := 1 + 500_000 // len(equations.infected) ** 2):
            check_deadline()
            some = alike[first : first + batch]
            r0[some] = r0_at(equations, np.tile(state, (len(some), 1)), rows[some])
    return np.flatnonzero(~is_alike)


@np.errstate(all="ignore")
def find_baselines(equations: Equations, found: Found, rows: Array, effort: Effort) -> Baselines:
    """A quick search is not run on: a row without a stable state is left for a fuller one."""
    count, parameters = len(found.rows), rows[found.rows]
    states, r0 = np.full((count, equations.size), np.nan), np.full(count, np.nan)
    result = Baselines(np.full(count, Basis.NONE), states, r0, r0.copy(), np.full(count, -1))
    if found.landscape.arrivals.any():
        return result
    stable = _stable_without_infection(equations, found, rows)
    owners = np.searchsorted(found.rows, found.row_of[stable])
    result.resting[owners], result.states[owners] = stable, found.states[stable]
    result.bases[owners] = Basis.EQUILIBRIUM
    if not equations.infection_targets:
        return result
    choices, roles = np.bincount(owners, minlength=count), roles_of(equations)
    is_plain = (choices == 1) & (result.states[:, roles.susceptible] > 0).all(axis=1) & ~found.landscape.sticks.any()
    is_plain &= not found.landscape.drifts and bool(roles.susceptible.any())
    if effort is Effort.QUICK:
        is_plain |= choices == 0
    odd = np.flatnonzero(~is_plain)
    if len(odd):
        starts = before_infection(equations, found.landscape.laws, found.landscape.starts[found.places[odd]])
        _follow(equations, found, parameters[odd], starts, odd, (stable, owners), result)
    if len(known := np.flatnonzero(result.bases != Basis.NONE)):
        result.r0[known] = result.limits[known] = r0_at(equations, result.states[known], parameters[known])
    if len(odd):
        at_first, limits, bases = r0_at(equations, starts, parameters[odd]), result.limits[odd], result.bases[odd]
        run = Run(parameters[odd], starts, result.states[odd], at_first, limits, bases)
        is_diluted = thins_out(equations, run)
        falls = is_diluted | drains(equations, found, run) & ~(limits >= at_first * (1 - 1e-9))
        result.bases[odd[falls]], result.states[odd[falls]] = Basis.START, starts[falls]
        result.r0[odd[falls]], result.limits[odd[is_diluted]] = at_first[falls], 0
    return result


def _stable_without_infection(equations: Equations, found: Found, rows: Array) -> Array:
    """The disease-free equilibria that the start can reach, and that nothing healthy can unsettle."""
    free = np.flatnonzero(~found.states[:, equations.infected].any(axis=1) & found.can_be_reached())
    if not len(free):
        return free
    among = ~equations.is_infected & found.landscape.movable
    jacobians = equations.uninfected.jacobian(found.states[free], rows[found.row_of[free]])[:, among][:, :, among]
    return free[never_grows(jacobians, found.zeros_among(among)[free])]


def _follow(
    equations: Equations,
    found: Found,
    parameters: Array,
    starts: Array,
    odd: Array,
    candidates: tuple[Array, Array],
    result: Baselines,
) -> None:
    """Run the uninfected system for the rows with no stable state, with several, or with only an empty one."""
    stable, owners = candidates
    landscape, choices = found.landscape, np.bincount(owners, minlength=len(found.rows))[odd]
    scales = landscape.scales[found.places[odd]]
    is_empty = (result.states[odd] @ roles_of(equations).populations.T == 0).any(axis=1)
    if len(unsized := np.flatnonzero((choices == 0) | is_empty)):
        shares = run_in_shares(equations, landscape, starts[unsized], parameters[unsized], scales[unsized])
        unsized, shares = (each[~np.isnan(shares[:, 0])] for each in (unsized, shares))
        result.states[odd[unsized]], result.bases[odd[unsized]], result.resting[odd[unsized]] = shares, Basis.SHARES, -1
        choices[unsized] = 1
    # An unstable state beside an empty one may be the edge of a basin whose own state was missed.
    is_free = ~found.states[:, equations.infected].any(axis=1)
    has_others = np.bincount(np.searchsorted(found.rows, found.row_of[is_free]), minlength=len(found.rows))[odd] > 1
    may_have_missed = is_empty & has_others & (result.bases[odd] != Basis.SHARES)
    run = np.flatnonzero((choices != 1) | landscape.drifts | may_have_missed)
    if not len(run):
        return
    rows, parameters, scales = odd[run], parameters[run], scales[run]
    # Each row's stable states, side by side.
    ranks = np.arange(len(owners)) - np.searchsorted(owners, owners)
    places = np.full((len(found.rows), ranks.max(initial=0) + 1), -1)
    places[owners, ranks] = stable
    goals = np.vstack([found.states, np.full(equations.size, np.inf)])[places[rows]][..., ~landscape.counters]

    def distances(states: Array, chosen: Array) -> Array:
        here, scale = (each[:, None, ~landscape.counters] for each in (states, scales[chosen]))
        return np.abs(goals[chosen] - here) / (here + 0.1 * scale)

    def has_arrived(states: Array, chosen: Array) -> Array:
        return np.asarray((distances(states, chosen).max(axis=2) < 1e-3).any(axis=1))

    ends, earlier = run_uninfected(equations, landscape, starts[run], parameters, scales, has_arrived)
    every = np.arange(len(rows))
    is_there, nearest = has_arrived(ends, every), places[rows, distances(ends, every).max(axis=2).argmin(axis=1)]
    has_limit = np.isclose(r0_at(equations, ends, parameters), r0_at(equations, earlier, parameters), 1e-5)
    # Only a population may grow for ever. Anything else that does leaves the model without a baseline.
    is_moving = np.abs(ends - earlier) > 1e-4 * (ends + scales)
    has_limit &= ~is_moving.any(axis=1) | is_moving[:, roles_of(equations).susceptible].any(axis=1)
    result.resting[rows] = np.where(is_there, nearest, -1)
    result.states[rows] = np.where(has_limit[:, None], ends, np.nan)
    result.states[rows[is_there]] = found.states[nearest[is_there]]
    result.bases[rows] = np.where(is_there, result.bases[rows], np.where(has_limit, Basis.RUN, Basis.NONE))  # type: ignore[call-overload]
