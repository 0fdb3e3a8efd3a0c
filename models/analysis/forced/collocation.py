"""Newton's method for a cycle of one period, by Radau IIA collocation on a mesh that adapts to it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from models.analysis.forced.chain import solve_round
from models.analysis.forced.mesh import INTEGRALS, sliced, spread
from models.analysis.forced.orbits import Orbits
from models.analysis.newton import solve_each
from models.arrays import Array
from models.deadline import check_deadline

FINE, ROUGH = 1e-6, 1e-3
"""For `Orbits.errors`, which are of lower order than the method: the true errors are far smaller."""
_MOST_STEPS, _MOST_ATTEMPTS, _MOST_DOUBLINGS = 20, 10, 4
_PATIENCE = 4
_MOST_ENTRIES = 3_000_000


@np.errstate(all="ignore")
def residuals(orbits: Orbits) -> tuple[Array, Array, Array]:
    """What is amiss at each node, between the two ends, and in the totals. All but the last are in the paths' units."""
    paths, states = orbits.paths, orbits.states[orbits.present]
    levels, slopes = paths.copy(), orbits.slopes * orbits.scales
    for plain, logged in _carried(orbits):
        levels[plain] += states[logged]
        slopes[plain] += orbits.slopes[logged] * states[logged]
    at_nodes = levels[..., :-1:3, None] + sliced(slopes) @ INTEGRALS.T * orbits.widths[..., None] - sliced(levels)
    return at_nodes, paths[..., 0] - paths[..., -1], orbits.totals - states[..., 0].T @ orbits.laws.T


def _carried(orbits: Orbits) -> list[tuple[int, int]]:
    """Pairs of paths: the first plain one of a group is solved for as its sum with each of the group's logged states.

    Otherwise people would leak away between the logs and the plain numbers, and far from a cycle that is ruinous.
    """
    pairs, is_logged = [], orbits.is_logged.ravel()
    for group in orbits.forcing.scenario.model.groups:
        members = [place for place, state in enumerate(np.flatnonzero(orbits.present)) if state in group.states]
        first_plain = [place for place in members if not is_logged[place]][:1]
        pairs += [(plain, place) for plain in first_plain for place in members if is_logged[place]]
    return pairs


@np.errstate(all="ignore")
def mending(orbits: Orbits, faults: list[tuple[Array, Array, Array]]) -> Array:
    """For each set of residuals, the change in the paths that would cancel it, to first order."""
    check_deadline()
    size, (count, slices) = len(orbits.paths), orbits.widths.shape
    if not size:
        return np.zeros((len(faults), *orbits.paths.shape))
    at_nodes, gaps, shortfalls = (np.array(each) for each in zip(*faults, strict=True))
    moving = np.flatnonzero(orbits.present)
    slopes = orbits.jacobians[moving[:, None], moving]
    levels = np.zeros(slopes.shape) + np.eye(size)[..., None, None]
    for plain, logged in _carried(orbits):
        levels[plain, logged] = orbits.units[logged] / orbits.scales[plain]
        slopes[plain] += levels[plain, logged] * slopes[logged]
        slopes[plain, logged] += levels[plain, logged] * orbits.slopes[logged]
    slopes = (sliced(slopes) * orbits.widths[..., None]).transpose(2, 3, 0, 4, 1)
    matrices = np.multiply(-INTEGRALS[:, None, :, None], slopes[:, :, None], order="C")
    for node in range(3):
        matrices[:, :, node, :, node] += sliced(levels)[..., node].transpose(2, 3, 0, 1)
    sides = np.empty((count, slices, 3, size, size + len(faults)))
    sides[..., :size] = levels[..., :-1:3].transpose(2, 3, 0, 1)[:, :, None]
    sides[..., size:] = (at_nodes / orbits.scales[..., None]).transpose(2, 3, 4, 1, 0)
    # Each slice's nodes follow from its start, which leaves one small relation for each slice.
    solved = solve_each(*(each.reshape(count, slices, 3 * size, -1) for each in (matrices, sides)))
    laws = orbits.gradients(slice(1))[:, 0]
    lengths = np.linalg.norm(laws, axis=2, keepdims=True)
    starts = solve_round(
        solved[:, :, -size:, :size],
        solved[:, :, -size:, size:],
        (gaps / orbits.scales[..., 0]).transpose(2, 1, 0),
        laws / lengths,
        shortfalls.transpose(1, 2, 0) / lengths,
    )
    nodes = (solved[..., :size] @ starts[:, :-1] + solved[..., size:]).reshape(count, slices, 3, size, -1)
    nodes[:, :, -1] = starts[:, 1:]
    steps = np.hstack([starts[:, :1], nodes.reshape(count, 3 * slices, size, -1)])
    return steps.transpose(3, 2, 0, 1) * orbits.scales


def length_of(orbits: Orbits, steps: Array) -> Array:
    """For each row, a step's length. It is safe up to 1. Deep in a trough, where all is linear, that is further."""
    depths = orbits.paths.max(axis=2, keepdims=True) - orbits.paths
    return np.abs(steps / np.where(orbits.is_logged, 2 + depths / 2, 0.7 * orbits.scales)).max(axis=(0, 2), initial=0)


@np.errstate(all="ignore")
def converge(orbits: Orbits, tolerance: float, most_steps: int) -> Array:
    """The paths that Newton's method reaches from these, or NaN."""
    found, going = np.full(orbits.paths.shape, np.nan), np.arange(len(orbits))
    best, idle = np.full(len(orbits), np.inf), np.zeros(len(orbits))
    for _ in range(most_steps):
        (steps,) = mending(orbits, [residuals(orbits)])
        lengths = length_of(orbits, steps)
        orbits = orbits.along(orbits.paths + steps / np.maximum(1, lengths)[:, None])
        # The step just taken leaves about its own square.
        is_done = lengths**2 < 1e-4 * tolerance
        found[:, going[is_done]] = orbits.paths[:, is_done]
        idle[going] = np.where(lengths < 0.95 * best[going], 0, idle[going] + 1)
        best[going] = np.minimum(best[going], lengths)
        is_left = ~is_done & (lengths < np.inf) & (idle[going] < _PATIENCE)
        if not is_left.any():
            break
        if not is_left.all():
            orbits, going = orbits.take(is_left), going[is_left]
    return found


def solved(guesses: Orbits, tolerance: float, most_steps: int = _MOST_STEPS) -> tuple[Orbits, Array]:
    """Orbits, and whether each is a solution. The others stay as they were."""
    paths = converge(guesses, tolerance, most_steps)
    is_found = np.asarray(np.isfinite(paths).all(axis=(0, 2)))
    return guesses.along(np.where(is_found[:, None], paths, guesses.paths)), is_found


def settled(guesses: Orbits, tolerance: float) -> Iterator[Orbits]:
    """The cycles that the guesses lead to."""
    orbits, is_found = solved(guesses, tolerance)
    return refined(orbits.take(is_found), tolerance)


def eased_in(steady: Orbits, tolerance: float) -> Iterator[Orbits]:
    """Cycles from equilibria under the mean settings. Where one leap fails, the forcing is turned up by stages."""
    orbits, is_found = solved(steady, tolerance)
    paths, grid = orbits.paths.copy(), orbits.grid.copy()
    reached, strides = 1.0 * is_found, np.full(len(steady), 0.3)
    for _ in range(_MOST_ATTEMPTS):
        if not len(left := np.flatnonzero((reached < 1) & (strides > 0.01))):
            break
        wanted = np.minimum(1, reached + strides)[left]
        trial, is_good = solved(
            replace(replace(steady, paths=paths, grid=grid).take(left), strengths=wanted), ROUGH, 12
        )
        strides[left] = np.where(is_good, 1.5 * strides[left], (wanted - reached[left]) / 3)
        if is_good.any():
            trial, left = trial.take(is_good), left[is_good]
            trial = trial.on(spread(trial.edges, trial.errors, grid.shape[1] - 1))
            paths[:, left], grid[left], reached[left] = trial.paths, trial.grid, wanted[is_good]
    yield from refined(orbits.take(is_found), tolerance)
    if (is_eased := (reached == 1) & ~is_found).any():
        yield from settled(replace(steady, paths=paths, grid=grid).take(is_eased), tolerance)


def refined(orbits: Orbits, tolerance: float, doublings: int = _MOST_DOUBLINGS) -> Iterator[Orbits]:
    """The rows that are true cycles, each on a mesh that is fine enough for it."""
    if not len(orbits):
        return
    worst, slices = orbits.errors.max(axis=1), 2 * (orbits.grid.shape[1] - 1)
    is_last = not doublings or slices * 9 * len(orbits.present) ** 2 > _MOST_ENTRIES
    # An error that outlasts every doubling sits on a few slices at a corner, and does little harm.
    is_done = worst < (100 if is_last else 1) * tolerance
    if (is_kept := is_done & is_cycle(orbits, tolerance)).any():
        yield orbits if is_kept.all() else orbits.take(is_kept)
    left = np.flatnonzero(~is_done & np.isfinite(worst) & (not is_last))
    for batch in orbits.forcing.in_batches(left, slices, len(orbits.paths)):
        finer = orbits.take(batch)
        finer, is_found = solved(finer.on(spread(finer.edges, orbits.errors[batch], slices)), tolerance)
        yield from refined(finer.take(is_found), tolerance, doublings - 1)


@np.errstate(all="ignore")
def is_cycle(orbits: Orbits, tolerance: float) -> Array:
    """What Newton's method leaves out: the ends meet, the absent stay away, and nothing runs backwards."""
    equations, paths = orbits.forcing.equations, orbits.paths
    meets = np.abs(paths[..., -1] - paths[..., 0]) <= 100 * tolerance * orbits.scales[..., 0]
    is_positive = orbits.is_logged[..., 0] | (paths.min(axis=2) >= -100 * tolerance * orbits.scales[..., 0])
    stays = ~orbits.change[~orbits.present & ~orbits.counters].any(axis=(0, 2))
    is_good = (meets & is_positive).all(axis=0) & stays
    if not orbits.is_disease_free:
        rates = orbits.evaluate(equations.rates)[[each.infection for each in equations.transfers]]
        lowest = rates / orbits.states[equations.infected].sum(axis=0)
        is_good &= (lowest.min(axis=2) >= -100 * tolerance * lowest.max(axis=2)).all(axis=0)
    return np.asarray(is_good)
