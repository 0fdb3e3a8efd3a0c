"""Which states can be present at an equilibrium, and what must hold there.

Every non-negative equilibrium lies on a face: some states are exactly zero and the rest are positive.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from models.analysis.conservation import before_infection, conserved, echelon
from models.arrays import Array
from models.deadline import check_deadline
from models.equations import Equations
from models.errors import SolverError
from models.model import Model
from models.scenario import Scenario

MOST_FACES = 64
_PROBES = np.array([1e-6, 1.0, 1e4])[:, None, None]
_remembered: WeakKeyDictionary[Equations, dict[bytes, tuple[list[Array], bool, Array]]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Face:
    """A part of the state space in which the `present` states are positive and the others are zero."""

    present: Array
    is_disease_free: bool
    laws: Array
    """Conserved totals. The first ones stand in for the equations of `pivots`, which they make redundant."""
    pivots: list[int]


@dataclass(frozen=True)
class Landscape:
    """What rows of parameters have in common when the same rates are zero."""

    faces: list[Face]
    is_complete: bool
    counters: Array
    """States that only keep a tally. They never come to rest during an epidemic, and nothing depends on them."""
    arrivals: Array
    """Infected states that are fed even when nobody is infected."""
    scales: Array
    """For each row, the typical size of each state."""
    references: Array
    """For each row, the state before infection. It fixes the conserved totals."""


def typical_sizes(scenario: Scenario) -> Array:
    return group_totals(scenario.model, scenario.start[None])[0]


def group_totals(model: Model, starts: Array) -> Array:
    """For each start, the total of each state's group, or 1 where that is empty."""
    sizes = np.empty(starts.shape)
    for group in model.groups:
        sizes[:, group.states] = starts[:, group.states].sum(axis=1, keepdims=True)
    return np.where(sizes == 0, 1.0, sizes)


def landscapes(scenario: Scenario, rows: Array, starts: Array | None = None) -> Iterator[tuple[Array, Landscape]]:
    """Split rows of parameters into those that share their faces."""
    is_off = _switched_off(scenario, rows)
    if starts is not None:
        is_off = np.hstack([is_off, starts == 0])
    remaining = np.arange(len(rows))
    while len(remaining):
        pattern = is_off[remaining[0]]
        is_same = (is_off[remaining] == pattern).all(axis=1)
        members = remaining[is_same]
        yield (
            members,
            _landscape(scenario, rows[members], pattern.tobytes(), None if starts is None else starts[members]),
        )
        remaining = remaining[~is_same]


def face_at(scenario: Scenario, rows: Array, present: Array) -> tuple[Face, Landscape]:
    """The face with just these states present, at rows of parameters that lie close together."""
    landscape = _landscape(scenario, rows, _switched_off(scenario, rows[:1]).tobytes())
    for face in landscape.faces:
        if (face.present == present).all():
            return face, landscape
    raise SolverError("The equilibrium changes its form at these values.")


def _switched_off(scenario: Scenario, rows: Array) -> Array:
    equations = scenario.model.equations
    return equations.switches(np.zeros((len(rows), equations.size)), rows) == 0


def _landscape(scenario: Scenario, rows: Array, pattern: bytes, starts: Array | None = None) -> Landscape:
    equations = scenario.model.equations
    references = scenario.starts(rows) if starts is None else starts
    scales = (
        np.tile(typical_sizes(scenario), (len(rows), 1)) if starts is None else group_totals(scenario.model, starts)
    )
    typical, scale = rows[len(rows) * 3 // 7], scales[len(rows) * 3 // 7]
    is_inert = ~equations.influential & ~equations.is_infected
    counters = is_inert & ~equations.is_transferred_to
    laws = conserved(equations, typical, scale, ~counters)
    counters = is_inert & ~laws.any(axis=0)
    free_laws = conserved(equations, typical, scale, ~counters & ~equations.is_infected)
    if len(laws) and _is_fed_from_outside(equations, typical, scale):
        free_laws = laws
    elif len(free_laws):
        references = before_infection(equations, laws, references)
    is_held: Any = free_laws.any(axis=0)
    seed = is_held & ~equations.is_infected & (references.max(axis=0) > 0)
    memory = _remembered.setdefault(equations, {})
    key = b"".join([pattern, seed.tobytes(), is_held.tobytes(), counters.tobytes(), laws.any(axis=0).tobytes()])
    known = memory.get(key)
    if known is None:
        if len(memory) > 200:
            memory.clear()
        known = memory[key] = _Explorer(equations, typical, counters).explore(
            seed, ~is_held, is_held | laws.any(axis=0)
        )
    supports, is_complete, arrivals = known
    faces = []
    for present in supports:
        is_free = not (present & equations.is_infected).any()
        faces.append(Face(present, is_free, *echelon(free_laws if is_free else laws, present)))
    return Landscape(faces, is_complete, counters, arrivals, scales, references)


def _is_fed_from_outside(equations: Equations, parameters: Array, scale: Array) -> bool:
    gains = equations.gain_and_loss.at(scale * ~equations.is_infected, parameters)
    return bool((gains[equations.infected] > 0).any())


class _Explorer:
    """Finds faces by asking, for rows of present states, which states gain and which lose."""

    def __init__(self, equations: Equations, parameters: Array, counters: Array) -> None:
        self.equations, self.parameters, self.counted = equations, parameters, ~counters
        self.sizes = _PROBES * np.random.default_rng(0).uniform(0.5, 1.5, equations.size)

    def explore(self, seed: Array, may_invade: Array, in_a_total: Array) -> tuple[list[Array], bool, Array]:
        infected = self.equations.is_infected
        waiting = list(self._settled(np.array([seed, seed | may_invade & ~infected, self.counted]) & self.counted))
        seen: dict[bytes, Array] = {}
        while waiting and len(seen) < MOST_FACES:
            present = waiting.pop(0)
            if present.tobytes() not in seen:
                seen[present.tobytes()] = present
                invaders = np.eye(len(seed), dtype=bool)[may_invade & self.counted & ~present]
                waiting += list(self._settled(invaders | present))
        is_complete = all(present.tobytes() in seen for present in waiting)
        supports = np.array(sorted(seen.values(), key=np.count_nonzero))
        gains, loses, _ = self._probe(supports)
        # An infected state that nothing drains, and no total holds, could stand at any level.
        can_rest = ~(supports & ~loses & (gains | (infected & ~in_a_total))).any(axis=1)
        arrivals = self._probe(~infected[None])[2][0] & infected
        return list(supports[can_rest]), is_complete, arrivals

    def _settled(self, present: Array) -> Array:
        """Add every state that the present ones feed, then drop those that only lose."""
        while (fed := self._probe(present)[2] & ~present).any():
            present = present | fed
        while True:
            gains, loses, _ = self._probe(present)
            if not (fading := present & loses & ~gains).any():
                return present
            present = present & ~fading

    def _probe(self, present: Array) -> tuple[Any, Any, Any]:
        check_deadline()
        size = self.equations.size
        both = self.equations.gain_and_loss((self.sizes * present).reshape(-1, size), self.parameters)
        both = np.nan_to_num(both, posinf=0).reshape(len(_PROBES), len(present), 2 * size)
        gain, loss = both[..., :size], both[..., size:]
        moves = np.abs(gain - loss) > 1e-13 * (gain + loss)
        return (gain > 0).any(axis=0), (loss > 0).any(axis=0), moves.any(axis=0) & self.counted
