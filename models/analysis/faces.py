"""Where an equilibrium can lie, and what must hold there.

Every equilibrium lies on a face: some states are exactly zero, some at their ceilings, and the rest in between.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from models.analysis.conservation import conserved, echelon
from models.analysis.supports import MOST_FACES, Explorer
from models.analysis.uninfected import before_infection
from models.arrays import Array
from models.equations import Equations
from models.model import Model
from models.scenario import Scenario


@dataclass(frozen=True)
class Face:
    """A part of the state space in which the `present` states are positive and the others are zero."""

    present: Array
    full: Array
    """States that stay at their ceilings."""
    short: Array
    """States that would stay there too, but are below."""
    is_disease_free: bool
    laws: Array
    """Conserved totals. The first ones stand in for the equations of `pivots`, which they make redundant."""
    pivots: list[int]


@dataclass(frozen=True)
class _Terrain:
    supports: list[tuple[Array, Array]]
    is_complete: bool
    arrivals: Array
    reachable: Array
    stuck: Array


_remembered: WeakKeyDictionary[Equations, dict[bytes, _Terrain]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Landscape:
    """What rows of parameters have in common when the same rates and the same starting values are zero."""

    is_infected: Array
    terrain: _Terrain
    counters: Array
    """States that only keep a tally. They never come to rest during an epidemic, and nothing depends on them."""
    sticks: Array
    """States that would stay at their ceilings."""
    laws: Array
    free_laws: Array
    """The totals that are conserved while infection is absent."""
    scales: Array
    """For each row, the typical size of each state."""
    starts: Array
    references: Array
    """For each row, the state that fixes the totals of the disease-free states."""
    drifts: bool
    """Whether those totals hold only once something that is present at the start has faded."""

    @cached_property
    def faces(self) -> list[Face]:
        return [self.face(present, full) for present, full in self.terrain.supports]

    def face(self, present: Array, full: Array) -> Face:
        is_free = not (present & self.is_infected).any()
        laws, pivots = echelon(self.free_laws if is_free else self.laws, present)
        return Face(present, full, self.sticks & present & ~full, is_free, laws, pivots)

    def totals_from(self, face: Face) -> Array:
        return self.references if face.is_disease_free else self.starts

    @property
    def is_complete(self) -> bool:
        return self.terrain.is_complete

    @property
    def arrivals(self) -> Array:
        """Infected states that are fed even when nobody is infected."""
        return self.terrain.arrivals

    @property
    def movable(self) -> Array:
        """States that can leave their starting values. If nobody is infected at the start, a few cases are added."""
        return self.terrain.reachable & ~self.terrain.stuck

    def can_reach(self, face: Face) -> bool:
        return not (face.present & ~self.terrain.reachable).any() and not (self.terrain.stuck & ~face.full).any()


def typical_sizes(scenario: Scenario) -> Array:
    return group_totals(scenario.model, scenario.start[None])[0]


def group_totals(model: Model, starts: Array) -> Array:
    """For each start, the total of each state's group, or 1 where that is empty."""
    sizes = np.empty(starts.shape)
    for group in model.groups:
        sizes[:, group.states] = starts[:, group.states].sum(axis=1, keepdims=True)
    return np.where(sizes == 0, 1.0, sizes)


def landscapes(
    scenario: Scenario, rows: Array, starts: Array | None = None, disease_free_only: bool = False
) -> Iterator[tuple[Array, Landscape]]:
    """Split rows of parameters into those that share their faces."""
    scales = (
        np.tile(typical_sizes(scenario), (len(rows), 1)) if starts is None else group_totals(scenario.model, starts)
    )
    starts = scenario.starts(rows) if starts is None else starts
    patterns = _patterns(scenario.model.equations, rows, starts)
    remaining = np.arange(len(rows))
    while len(remaining):
        pattern = patterns[remaining[0]]
        is_same = (patterns[remaining] == pattern).all(axis=1)
        members = remaining[is_same]
        yield (
            members,
            _landscape(
                scenario.model.equations, rows[members], pattern, starts[members], scales[members], disease_free_only
            ),
        )
        remaining = remaining[~is_same]


def face_at(scenario: Scenario, rows: Array, present: Array, full: Array | None = None) -> tuple[Face, Landscape]:
    """The face with just these states present, at rows of parameters that lie close together."""
    equations, starts = scenario.model.equations, scenario.starts(rows)
    scales = np.tile(typical_sizes(scenario), (len(rows), 1))
    landscape = _landscape(equations, rows, _patterns(equations, rows[:1], starts[:1])[0], starts, scales)
    return landscape.face(present, np.zeros_like(present) if full is None else full), landscape


def is_full(equations: Equations, state: Array, parameters: Array) -> Array:
    levels, sticks = equations.ceiling_levels(parameters[None])
    return sticks[0] & (state == levels[0])


def _patterns(equations: Equations, rows: Array, starts: Array) -> Array:
    is_off = equations.switches(np.zeros(starts.shape), rows) == 0
    levels, sticks = equations.ceiling_levels(rows)
    return np.hstack([is_off, starts == 0, sticks, starts == levels])


def _landscape(
    equations: Equations, rows: Array, pattern: Array, starts: Array, scales: Array, disease_free_only: bool = False
) -> Landscape:
    place = len(rows) * 3 // 7
    typical, scale, infected = rows[place], scales[place], equations.is_infected
    is_inert = ~equations.influential & ~infected
    counters = is_inert & ~equations.is_transferred_to
    laws = conserved(equations, typical, scale, ~counters)
    counters = is_inert & ~laws.any(axis=0)
    if (counters & equations.is_transferred_to).any():
        # The vaccinated are no mere tally if, but for deaths from the disease, they and the others keep a total.
        shared = conserved(equations, typical, scale, ~(counters & ~equations.is_transferred_to) & ~infected) != 0
        counters &= ~shared[shared.sum(axis=1) > 1].any(axis=0)
    free_laws, references = conserved(equations, typical, scale, ~counters & ~infected), starts
    # Media that fade without infection may be all that moves people between two classes.
    drifts = False
    if (
        len(free_laws)
        and (
            fading := _fading(
                equations, typical, scale, ~counters & ~infected, np.count_nonzero(free_laws, axis=0) == 0
            )
        ).any()
    ):
        later = conserved(equations, typical, scale, ~counters & ~infected & ~fading)
        free_laws, drifts = later, len(later) > len(free_laws) and bool(starts[place, fading].any())
    if len(laws) and _is_fed_from_outside(equations, typical, scale):
        free_laws = laws
    elif len(free_laws):
        references = before_infection(equations, laws, starts)
    totals: Any = free_laws != 0
    seed = totals.any(axis=0) & ~infected & (references.max(axis=0) > 0)
    in_a_total = totals.any(axis=0) | laws.any(axis=0)
    memory = _remembered.setdefault(equations, {})
    key = b"".join(each.tobytes() for each in (pattern, seed, totals, counters, in_a_total)) + bytes(disease_free_only)
    terrain = memory.get(key)
    if terrain is None:
        if len(memory) > 200:
            memory.clear()
        terrain = memory[key] = _explore(
            equations,
            typical,
            starts[place],
            counters,
            (seed, free_laws, in_a_total, references[place]),
            disease_free_only,
        )
    sticks = pattern[-2 * equations.size : -equations.size]
    return Landscape(infected, terrain, counters, sticks, laws, free_laws, scales, starts, references, drifts)


def _explore(
    equations: Equations,
    parameters: Array,
    start: Array,
    counters: Array,
    held: tuple[Array, Array, Array, Array],
    disease_free_only: bool,
) -> _Terrain:
    (levels,), (sticks,) = equations.ceiling_levels(parameters[None])
    supports, is_complete = [], 2 ** int(sticks.sum()) <= MOST_FACES
    explored, left_out = (
        (equations.uninfected, counters | equations.is_infected) if disease_free_only else (equations, counters)
    )
    for choice in islice(product([False, True], repeat=int(sticks.sum())), MOST_FACES):
        full = equations.mask(np.flatnonzero(sticks)[list(choice)].tolist()) if choice else sticks
        found, is_whole = Explorer(explored, parameters, left_out, np.where(full, levels, 0)).explore(*held)
        supports += [(present, full) for present in found]
        is_complete &= is_whole and len(supports) <= MOST_FACES
    supports.sort(key=lambda each: np.count_nonzero(each[0] & ~each[1]))
    stuck, infected = sticks & (start == levels), equations.is_infected
    explorer = Explorer(equations, parameters, counters, np.where(stuck, levels, 0))
    before = before_infection(equations, np.zeros((0, len(start))), start[None])[0]
    reachable = explorer.filled(((start + before > 0) | infected & ~start[infected].any())[None])[0]
    return _Terrain(supports[:MOST_FACES], is_complete, explorer.arrivals(), reachable, stuck)


def _fading(equations: Equations, parameters: Array, scale: Array, healthy: Array, may_fade: Array) -> Array:
    fading, sizes = np.zeros_like(healthy), scale * np.array([[1e-3], [0.37], [1e3]])
    while (may_fade & healthy & ~fading).any():
        both = equations.gain_and_loss(sizes * (healthy & ~fading), parameters)
        gain, loss = np.split(both.max(axis=0), 2)
        if not (more := may_fade & healthy & ~fading & (gain == 0) & (loss > 0)).any():
            break
        fading |= more
    return fading


def _is_fed_from_outside(equations: Equations, parameters: Array, scale: Array) -> bool:
    gains = equations.gain_and_loss.at(scale * ~equations.is_infected, parameters)
    return bool((gains[equations.infected] > 0).any())
