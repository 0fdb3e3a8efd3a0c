"""Search every face for equilibria, for one row of parameters or for thousands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cache

import numpy as np

from models.analysis.conservation import echelon
from models.analysis.faces import Face, Landscape, is_full, landscapes
from models.analysis.newton import Balance, come_to_rest, solve_each
from models.analysis.vetting import vetted
from models.arrays import Array
from models.equations import Equations
from models.scenario import Scenario

_NUMBERS_AT_ONCE = 600_000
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
    places: Array
    """Their places among the landscape's rows."""
    row_of: Array
    face_of: Array
    states: Array

    def structural_zeros(self) -> Array:
        counts = np.array([len(face.laws) for face in self.faces], dtype=int)
        return counts[self.face_of] + np.count_nonzero(self.landscape.counters)

    def can_be_reached(self) -> Array:
        return np.array([self.landscape.can_reach(face) for face in self.faces], dtype=bool)[self.face_of]

    def zeros_among(self, states: Array) -> Array:
        """The structural zeros of the Jacobian's part for these states."""
        counts = np.array([len(echelon(face.laws, states)[1]) for face in self.faces], dtype=int)
        return counts[self.face_of] + np.count_nonzero(self.landscape.counters & states)


def search(
    scenario: Scenario,
    rows: Array,
    effort: Effort,
    disease_free_only: bool = False,
    starts: Array | None = None,
    hints: Sequence[Array] = (),
) -> Iterator[Found]:
    """`hints` are states near which an equilibrium is suspected, on whatever face. They are for a single row."""
    equations = scenario.model.equations.uninfected if disease_free_only else scenario.model.equations
    for members, landscape in landscapes(scenario, rows, starts, disease_free_only):
        faces = list(landscape.faces)
        each_face = [_guesses(scenario, face, effort) for face in faces]
        faces += [landscape.face(hint > 0, is_full(equations, hint, rows[0])) for hint in hints]
        each_face += [hint[None] / landscape.scales[0] for hint in hints]
        shares = np.concatenate([np.zeros((0, equations.size)), *each_face])
        face_of = np.repeat(np.arange(len(faces)), [len(each) for each in each_face])
        at_once = max(1, _NUMBERS_AT_ONCE // max(1, shares.size * equations.size))
        for first in range(0, len(members), at_once):
            batch = slice(first, first + at_once)
            chosen, references, scales = members[batch], landscape.references[batch], landscape.scales[batch]
            row_of = np.repeat(np.arange(len(chosen)), len(shares))
            faces_of = np.tile(face_of, len(chosen))
            is_free = np.array([face.is_disease_free for face in faces], dtype=bool)[faces_of, None]
            totals = np.where(is_free, references[row_of], landscape.starts[batch][row_of])
            balance = Balance(equations, faces, faces_of, rows[chosen][row_of], totals)
            guesses = (shares * scales[:, None]).reshape(-1, equations.size)
            if equations.ceilings:
                levels = equations.ceiling_levels(balance.parameters)[0]
                guesses = np.where(guesses > levels, guesses / (1 + guesses / levels), guesses)
            is_along_a_slider = starts is not None
            if scenario.model.equations.uninfected.is_linear:
                guesses = _solved_where_linear(scenario.model.equations.uninfected, balance, guesses)
            if (disease_free_only or is_along_a_slider) and effort is Effort.QUICK and len(chosen) > _MANY:
                guesses = _between_neighbours(balance, guesses, len(shares))
            states = come_to_rest(balance, guesses, equations.has_switches and effort is not Effort.QUICK)
            states = vetted(balance, landscape, states, landscape.starts[batch][row_of], scales[row_of])
            keep = _distinct(states.reshape(len(chosen), *shares.shape), scales[:, None]).ravel()
            places = np.arange(len(members))[batch]
            yield Found(landscape, faces, chosen, places, chosen[row_of[keep]], faces_of[keep], states[keep])


@np.errstate(all="ignore")
def _solved_where_linear(uninfected: Equations, balance: Balance, guesses: Array) -> Array:
    """One solve gives a linear model's disease-free state, however many decades its classes span."""
    for number, face in enumerate(balance.faces):
        if face.is_disease_free and not face.pivots and face.present.sum() > 3:
            rows, present = np.flatnonzero(balance.face_of == number), face.present
            nobody, parameters = np.zeros((len(rows), uninfected.size)), balance.parameters[rows]
            slopes = uninfected.jacobian(nobody, parameters)[:, present][:, :, present]
            solved = solve_each(slopes, -uninfected.change(nobody, parameters)[:, present, None])[..., 0]
            is_usable = (solved > 0).all(axis=1)
            guesses[np.ix_(rows[is_usable], present)] = solved[is_usable]
    return guesses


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
    equations = scenario.model.equations
    infected = equations.is_infected
    levels = np.array([[1.0]] if face.is_disease_free else [[1e-5], [0.03], [0.5]])
    guesses = np.where(infected, levels, 0.3)
    if (
        face.is_disease_free
        and (recruits := equations.is_fragile & face.present).any()
        and not equations.uninfected.is_linear
    ):
        guesses = np.where(recruits, np.array([[0.3], [1e-3], [100]]), guesses)
    if effort.value:
        spread, levels = _scatter(effort.value, len(infected))
        guesses = np.concatenate([guesses, np.where(infected, levels * spread**0.3, spread)])
    return guesses * face.present


def _distinct(states: Array, scale: Array) -> Array:
    """For each row's candidates, whether one is real and new. Smaller faces come first, and so win a tie."""
    keep = ~np.isnan(states[..., 0])
    for index in np.flatnonzero(keep.any(axis=0))[1:]:
        this = states[:, index, None]
        keep[:, index] &= ~(np.abs(states[:, :index] - this) <= 1e-6 * this + 1e-12 * scale).all(axis=2).any(axis=1)
    return keep
