"""Where the curves really go, from a run that doubles in length until that is clear."""

from dataclasses import dataclass

import numpy as np

from tests.random_models.system import UnsolvedError

DIES_OUT, SETTLES, WAVES, GROWS, UNDECIDED = "dies out", "settles", "lasting waves", "grows without end", "undecided"
DWINDLES = "dwindles with its hosts"
"""The number of cases falls to nothing but their share does not, so it neither plainly ends nor plainly lasts."""

MOST_EVALUATIONS = 60_000
SAMPLES = 1500


@dataclass(frozen=True)
class Fate:
    kind: str
    time: float
    state: np.ndarray


def find_fate(system):
    time, before, spent = 100.0, None, system.evaluations
    try:
        path = system.run(system.start, np.array([time]), 1e-8)
        while system.evaluations - spent < MOST_EVALUATIONS and time < 1e8:
            path = system.go_on(path[-1], np.linspace(time, 2 * time, SAMPLES), 1e-8)
            time *= 2
            if before is not None and (kind := _kind(system, before, path, time)):
                return Fate(kind, time, system.states(path[-1]))
            before = path
    except UnsolvedError:
        pass
    return Fate(UNDECIDED, time, system.start * np.nan)


def _kind(system, before, path, time):
    """None if a longer run may tell."""
    people = np.logaddexp.reduce(path[:, system.is_person], axis=1)
    cases = np.logaddexp.reduce(path[:, system.is_infected], axis=1)
    share, growth, lifetimes = cases - people, people[-1] - np.log(system.size), time * system.model.slowest
    is_falling = (np.diff(cases) < 0).all()
    # A share on its way back from 0 or 1 may yet change everything.
    is_turning = (np.abs(path[-1]) < np.abs(path[-2]) - 1e-6)[system.is_share].any()
    # Cases that fall ever more slowly may be heading for the bottom of a trough.
    is_steady = cases[-1] - cases[-2] < 0.9 * (cases[1] - cases[0])
    is_gone = is_falling and share[-1] < -40 and not is_turning
    if is_gone and is_steady and lifetimes > 30:
        return DIES_OUT
    # Under power incidence the last cases fade as a power of time, so they never get that rare.
    is_fading = is_falling and share[-1] < -12 and share[-1] < share[0] - 0.5 and not is_turning
    if is_fading and lifetimes > 10_000 and not system.model.has_births:
        return DIES_OUT
    if growth > 30:
        return DIES_OUT if is_gone else GROWS if share.min() > -20 and np.ptp(share[SAMPLES // 2 :]) < 1 else UNDECIDED
    if growth < -30:
        # Without births nothing can bring the cases back.
        is_over = is_gone or (not system.model.has_births and share[-1] < min(-20, share[0] - 5))
        return DIES_OUT if is_over else DWINDLES if share.min() > -20 else UNDECIDED

    present = np.isfinite(path[-1])
    # A state that vanishes, or a share that goes to 0 or 1, never comes to rest in these coordinates.
    size, old_size = (np.where(system.is_share, -np.abs(z), z - np.log(system.scale)) for z in (path, before))
    is_vanishing = (size.max(axis=0) < -18) & (size[-1] <= old_size[-1] + 1e-6) & ~system.is_infected
    now, then = path[:, present & ~is_vanishing], before[:, present & ~is_vanishing]
    swing = np.ptp(now, axis=0)
    if swing.max() < 1e-4 and share[-1] > -25:
        state = system.states(path[-1])
        return SETTLES if system.is_stable(state) and system.eigenvalues(state).real.max() * time < -4 else None
    crests = np.count_nonzero(np.diff((cases > cases.mean()).astype(int)) > 0)
    drift = np.maximum(np.abs(now.max(axis=0) - then.max(axis=0)), np.abs(now.min(axis=0) - then.min(axis=0)))
    if crests >= 4 and np.ptp(cases) > 0.02 and lifetimes > 4 and (drift < 0.005 * swing + 1e-5).all():
        return WAVES
    return None
