"""Whether a root that Newton's method found is a state in which the model can really rest."""

import numpy as np

from models.analysis.faces import Landscape
from models.analysis.newton import Balance
from models.arrays import Array
from models.equations import Equations


@np.errstate(all="ignore")
def vetted(balance: Balance, landscape: Landscape, states: Array, starts: Array, scales: Array) -> Array:
    """NaN for the others. This checks the model's own equations and totals, which Newton's method may leave out."""
    equations, parameters = balance.equations, balance.parameters
    if equations.ceilings and len(states):
        full = np.array([face.full for face in balance.faces])[balance.face_of]
        states = np.where(full, equations.ceiling_levels(parameters)[0], states)
    is_good = np.asarray((np.abs(states) < 1e30).all(axis=1))
    good = np.flatnonzero(is_good)
    is_still = _is_still(equations, states[good], parameters[good], scales[good]) | landscape.counters
    is_good[good] = is_still.all(axis=1) & is_in_range(equations, states[good], parameters[good], starts[good])
    sizes = np.where(states > 0, states / scales, 1)
    if len(extreme := np.flatnonzero(is_good & (sizes.max(axis=1) > 1e9 * sizes.min(axis=1)))):
        is_good[extreme] = _stands_alone(balance(states[extreme], extreme)[..., :-1], states[extreme] > 0)
    for number, face in enumerate(balance.faces):
        if len(face.laws):
            drift = np.abs((states - balance.references) @ face.laws.T)
            holds = (drift <= 1e-8 * (states + balance.references) @ np.abs(face.laws.T)).all(axis=1)
            is_good &= holds | (balance.face_of != number)
    return np.where(is_good[:, None], states, np.nan)


def _is_still(equations: Equations, states: Array, parameters: Array, scales: Array) -> Array:
    gain, loss = np.split(equations.gain_and_loss(states, parameters), 2, axis=1)
    is_still = np.abs(gain - loss) <= 1e-9 * (gain + loss) + 1e-190
    # Two huge terms can agree to every digit and hide a third. Its pace is then far above the model's usual one.
    if len(fast := np.flatnonzero((gain > 1e6 * states).any(axis=1))):
        usual = np.add(*np.split(equations.gain_and_loss(scales[fast], parameters[fast]), 2, axis=1)) / scales[fast]
        allowed = 1e-6 * usual.max(axis=1, keepdims=True) * np.maximum(states[fast], scales[fast])
        is_still[fast] &= ~(np.abs(equations.change(states[fast], parameters[fast])) > allowed)
    return is_still


def _stands_alone(slopes: Array, present: Array) -> Array:
    """A term that is lost to rounding leaves a false line of roots, along which the equations have no slope."""
    slopes = np.where(present[:, None] & present[..., None], np.nan_to_num(slopes), np.eye(present.shape[1]))
    return np.asarray(np.linalg.svd(slopes, compute_uv=False)[:, -1] > 1e-12)


def is_in_range(equations: Equations, states: Array, parameters: Array, starts: Array) -> Array:
    """Whether no state has passed a ceiling that it started under."""
    levels = equations.ceiling_levels(parameters)[0]
    return np.asarray(((states <= levels * (1 + 1e-12)) | (starts > levels)).all(axis=1))
