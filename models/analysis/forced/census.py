"""Every cycle of one period that can be found at a single row of parameters."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from models.analysis.faces import typical_sizes
from models.analysis.forced.collocation import settled
from models.analysis.forced.curve import is_inside, seed_of
from models.analysis.forced.exponents import exponents_of
from models.analysis.forced.orbits import Orbits
from models.analysis.forced.search import cycles_from
from models.analysis.forced.seeds import Rows, after_a_run
from models.analysis.forced.sweep import swept_from, swept_from_rest
from models.analysis.search import Effort, Found

_MOST_RUNS = 6


class Census:
    """`spreads` says that a few cases would not die out, so that a cycle with infection is to be expected."""

    def __init__(self, rows: Rows, effort: Effort, spreads: bool, tolerance: float) -> None:
        self.rows, self.tolerance = rows, tolerance
        self.cycles: list[Orbits] = []
        (found,) = rows.search(effort)
        self.landscape = found.landscape
        self.can_persist = any(not face.is_disease_free for face in found.faces)
        seeds = [each for batch in rows.resting(found, np.arange(len(found.states))) for each in batch.singles()]
        lost = [seed for seed in seeds if not self._add(cycles_from(seed, tolerance))]
        # Forcing can make cycles that the mean settings know nothing of, and the one that the start leads to matters.
        has_endemic = spreads or any(not seed.is_disease_free for seed in seeds)
        if self.can_persist and has_endemic and (effort is not Effort.QUICK or not self.endemic):
            self._add_after_a_run(self._at_the_start(found))
        for seed in lost[:_MOST_RUNS]:
            if not self._on_face(seed.face_key) and not self._add_after_a_run(seed) and spreads:
                self._add(swept_from_rest(seed, tolerance))
        if effort is not Effort.QUICK:
            for cycle in list({each.face_key: each for each in self.endemic}.values())[-_MOST_RUNS:]:
                if len(self._on_face(cycle.face_key)) > 1 or (exponents_of(cycle).imag > 0).any():
                    self._add(swept_from(cycle, tolerance))

    @property
    def endemic(self) -> list[Orbits]:
        return [each for each in self.cycles if not each.is_disease_free]

    def _on_face(self, key: bytes) -> list[Orbits]:
        return [each for each in self.cycles if each.face_key == key]

    def _add(self, cycles: Iterable[Orbits]) -> bool:
        """Whether any is new."""
        before = len(self.cycles)
        for cycle in cycles:
            if is_inside(cycle) and not any(is_same(cycle, old) for old in self.cycles):
                self.cycles.append(cycle)
        return len(self.cycles) > before

    def _add_after_a_run(self, start: Orbits) -> bool:
        guess = after_a_run(start)
        return guess is not None and self._add(settled(guess, self.tolerance))

    def _at_the_start(self, found: Found) -> Orbits:
        """On the largest face, with a few cases wherever there are none."""
        scenario = self.rows.forcing.scenario
        faces = [each for each in found.faces if not each.is_disease_free]
        face = max(faces, key=lambda each: (found.landscape.can_reach(each), each.present.sum(), -each.full.sum()))
        start = scenario.starts(self.rows.rows)
        few = 1e-6 * typical_sizes(scenario) * scenario.model.equations.is_infected
        (orbit,) = self.rows.staying(np.zeros(1, int), np.where(start > 0, start, few), face, found.landscape.counters)
        return replace(orbit, totals=start @ face.laws[: len(face.pivots)].T)


def is_same(one: Orbits, other: Orbits) -> bool:
    return np.allclose(seed_of(one), seed_of(other), rtol=1e-3, atol=0)
