"""Search every face for equilibria, for one row of parameters or for thousands."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cache

import numpy as np

from models.analysis.faces import Face, Landscape, landscapes
from models.analysis.newton import Balance, come_to_rest
from models.arrays import Array
from models.scenario import Scenario

_NUMBERS_AT_ONCE = 200_000
_MANY, _STRIDE = 300, 11


class Effort(Enum):
    """How many scattered starts each face gets, beside its fixed ones."""

    QUICK = 0
    CAREFUL = 6
    THOROUGH = 32


@dataclass(frozen=True)
class Found:
    """Equilibria, one a row, in order of `row_of`. Counters are zero."""

    landscape: Landscape
    faces: list[Face]
    rows: Array
    """The rows that were searched."""
    row_of: Array
    face_of: Array
    states: Array
    references: Array
    scales: Array

    def structural_zeros(self) -> Array:
        counts = np.array([len(face.laws) for face in self.faces], dtype=int)
        return counts[self.face_of] + np.count_nonzero(self.landscape.counters)


def search(
    scenario: Scenario, rows: Array, effort: Effort, disease_free_only: bool = False, starts: Array | None = None
) -> Iterator[Found]:
    equations = scenario.model.equations
    for members, landscape in landscapes(scenario, rows, starts):
        faces = [face for face in landscape.faces if face.is_disease_free or not disease_free_only]
        each_face = [_guesses(scenario, face, effort) for face in faces]
        shares = np.concatenate([np.zeros((0, equations.size)), *each_face])
        face_of = np.repeat(np.arange(len(faces)), [len(each) for each in each_face])
        at_once = max(1, _NUMBERS_AT_ONCE // max(1, shares.size * equations.size))
        for first in range(0, len(members), at_once):
            batch = slice(first, first + at_once)
            chosen, references, scales = members[batch], landscape.references[batch], landscape.scales[batch]
            row_of = np.repeat(np.arange(len(chosen)), len(shares))
            faces_of = np.tile(face_of, len(chosen))
            balance = Balance(equations, faces, faces_of, rows[chosen][row_of], references[row_of])
            guesses = (shares * scales[:, None]).reshape(-1, equations.size)
            is_along_a_slider = starts is not None
            if (disease_free_only or is_along_a_slider) and effort is Effort.QUICK and len(chosen) > _MANY:
                guesses = _between_neighbours(balance, guesses, len(shares))
            states = come_to_rest(balance, guesses)
            states[~_at_rest(balance, landscape, states)] = np.nan
            keep = _distinct(states.reshape(len(chosen), *shares.shape), scales[:, None]).ravel()
            kept = row_of[keep]
            yield Found(
                landscape, faces, chosen, chosen[kept], faces_of[keep], states[keep], references[kept], scales[kept]
            )


@np.errstate(all="ignore")
def _between_neighbours(balance: Balance, starts: Array, per_row: int) -> Array:
    """On a grid or along a slider, rest is found for a few rows first, and the others start between those."""
    row, guess = np.divmod(np.arange(len(starts)), per_row)
    few = np.flatnonzero(row % _STRIDE == 0)
    subset = Balance(
        balance.equations, balance.faces, balance.face_of[few], balance.parameters[few], balance.references[few]
    )
    found = come_to_rest(subset, starts[few])
    before = row // _STRIDE * per_row + guess
    after = np.where(before + per_row < len(few), before + per_row, before)
    between = found[before] * (found[after] / found[before]) ** (row % _STRIDE / _STRIDE)[:, None]
    return np.where(between > 0, between, starts)


@cache
def _scatter(count: int, size: int) -> tuple[Array, Array]:
    generator = np.random.default_rng(0)
    return 10 ** generator.uniform(-2.5, 1.5, (count, size)), np.geomspace(1e-4, 3, count)[:, None]


def _guesses(scenario: Scenario, face: Face, effort: Effort) -> Array:
    """Little infection leads to the lowest endemic state and much to the highest; scattered starts fill in."""
    infected = scenario.model.equations.is_infected
    levels = np.array([[1.0]] if face.is_disease_free else [[1e-5], [0.03], [0.5]])
    guesses = np.where(infected, levels, 0.3)
    if effort.value:
        spread, levels = _scatter(effort.value, len(infected))
        guesses = np.concatenate([guesses, np.where(infected, levels * spread**0.3, spread)])
    return guesses * face.present


@np.errstate(all="ignore")
def _at_rest(balance: Balance, landscape: Landscape, states: Array) -> Array:
    """Check the model's own equations and totals, including those that Newton's method left out."""
    is_good = np.asarray((np.abs(states) < 1e30).all(axis=1))
    size = states.shape[1]
    both = balance.equations.gain_and_loss(states[is_good], balance.parameters[is_good])
    gain, loss = both[:, :size], both[:, size:]
    is_good[is_good] = ((np.abs(gain - loss) <= 1e-9 * (gain + loss)) | landscape.counters).all(axis=1)
    for number, face in enumerate(balance.faces):
        if len(face.laws):
            drift = np.abs((states - balance.references) @ face.laws.T)
            holds = (drift <= 1e-8 * (states + balance.references) @ np.abs(face.laws.T)).all(axis=1)
            is_good &= holds | (balance.face_of != number)
    return is_good


def _distinct(states: Array, scale: Array) -> Array:
    """For each row's candidates, whether one is real and new. Smaller faces come first, and so win a tie."""
    keep = ~np.isnan(states[..., 0])
    for index in np.flatnonzero(keep.any(axis=0))[1:]:
        this = states[:, index, None]
        keep[:, index] &= ~(np.abs(states[:, :index] - this) <= 1e-6 * this + 1e-12 * scale).all(axis=2).any(axis=1)
    return keep
