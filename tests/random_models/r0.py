"""R0 from next-generation matrices by finite differences, at the state where the manual says it is taken."""

import numpy as np

from tests.random_models.system import UnsolvedError


def right_r0s(system):
    """Each answer that is right, where None is "no R0". Empty if the rules do not decide."""
    power = system.model.parameters.get("q", 1)
    if power != 1:
        return [None if power < 1 else 0.0]
    start, in_shares = uninfected_start(system), system.ignores_size
    is_shrinking = not system.model.has_births and "mu" in system.model.parameters
    end = 60 / system.model.parameters["mu"] if is_shrinking and not in_shares else 3000 / system.model.slowest
    try:
        path = system.states(system.run(start, np.geomspace(0.02, end, 50), in_shares=in_shares))
    except UnsolvedError:
        return []
    last = r0_at(system, path[-1])
    limit = [last] if abs(last - r0_at(system, path[-3])) < 1e-6 * last + 1e-9 else []
    if system.model.has_births:
        growth = system.change(path[-1])[system.is_person].sum() / path[-1][system.is_person].sum()
        # In a growing population, the number of cases and their share each have a threshold.
        return limit + ([r0_at(system, path[-1], growth)] if limit and in_shares and growth > 1e-9 else [])

    is_susceptible = np.isin(system.names, system.model.susceptible)
    is_drained = is_susceptible & (path[-1] < 1e-6 * path.max(axis=0))
    if not is_drained.any() and not is_shrinking:
        # Media that fade may move a part of the susceptible, one way. Then too they only drain.
        healthy = np.array([start, *path])[:, system.names.index("S")]
        only_drains = (np.diff(healthy) <= 1e-9 * healthy[0]).all() and "la" not in system.model.parameters
        is_moved_by_media = (
            "M" in system.names and start[system.names.index("M")] > 0 and path[-1][system.names.index("M")] < 1e-9
        )
        return [r0_at(system, start), *limit] if only_drains and is_moved_by_media and limit else limit
    along = np.array([r0_at(system, state) for state in (start, *path)])
    only_falls = (np.diff(along) < 1e-8 * along[0]).all()
    if is_drained[system.names.index("S")]:
        # If R0 first rises, as when a scare fades, neither the start nor the drained state is plainly meant.
        return [along[0]] if only_falls else limit if along[-1] > along.max() * (1 - 1e-6) else []
    # Something else drains, or everybody does in proportion, so both rules apply. With deaths but no births, the
    # start is meant whenever R0 ends lower.
    return [along[0], *limit] if limit and (only_falls or (is_shrinking and along[-1] < along[0])) else limit


def uninfected_start(system):
    """The infected and the recovered go back to the susceptible classes, in proportion to their sizes."""
    state = system.start.copy()
    returned = system.is_infected | np.isin(system.names, ["R"])
    susceptible = np.isin(system.names, system.model.susceptible)
    state[susceptible] *= 1 + state[returned].sum() / state[susceptible].sum()
    state[returned] = 0
    return state


def r0_at(system, state, dilution=0.0):
    # Flows of the infected are exactly 0 here, so the step can be tiny with no loss to rounding.
    step = 1e-20 * state[system.is_person].sum()
    nudges = step * np.eye(len(state))[system.is_infected]
    slopes = np.array([system.rates(state + nudge).real / step for nudge in nudges]).T
    moves, is_new = system.moves[system.is_infected], system.is_infection
    new, onward = moves[:, is_new] @ slopes[is_new], -moves[:, ~is_new] @ slopes[~is_new]
    return float(np.abs(np.linalg.eigvals(new @ np.linalg.inv(onward + dilution * np.eye(len(new))))).max())
