"""Follow a cycle as the forcing is turned up and down, to meet the others that exist at its true strength.

Forcing near the pace of a spiral folds the branch, so that a small cycle and a large one coexist.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.special import expit

from models.analysis.diagram import Axis
from models.analysis.forced.collocation import ROUGH, settled
from models.analysis.forced.curve import CycleCurve, seed_of
from models.analysis.forced.orbits import Orbits
from models.arrays import Array

_STRENGTHS = Axis("", 0, 2, False)
"""The true strength is at logit 0."""
_FAINT, _FAR, _MOST_POINTS, _MOST_FAILURES = -6.0, 2.0, 150, 7


class _Sweep(CycleCurve):
    tolerance = ROUGH

    def __init__(self, orbit: Orbits, logit: float, way: int) -> None:
        super().__init__(_STRENGTHS, orbit, logit)
        self.way, self.failures = way, 0

    def parameters(self, logits: Array) -> Array:
        return self.known[0].orbit.rows

    def moved(self, orbit: Orbits, logit: float, keeps_paths: bool = False) -> Orbits:
        return replace(orbit, strengths=self.axis.at(expit(np.array([logit]))))

    def correct(self, guess: Array, normal: Array) -> tuple[Array, Array] | None:
        is_leaving = guess[-1] * np.sign(normal[-1]) > _FAR
        if is_leaving:
            self.failures += _MOST_FAILURES
        if len(self.known) > _MOST_POINTS or self.failures >= _MOST_FAILURES:
            return None
        found = super().correct(guess, normal)
        self.failures += found is None
        return found

    def _longest_step(self, point: Array, tangent: Array, tallest: Array) -> float:
        return 0.6

    def crossings(self, tolerance: float) -> Iterator[Orbits]:
        first, upward = self.known[0], np.eye(len(self.known[0].point))[-1]
        start = self.correct(first.point, self.way * upward)
        for before, after in pairwise(self.follow(*start, seed_of(first.orbit))[0] if start else ()):
            if before[-1] * after[-1] < -1e-12:
                guess = before + (after - before) * before[-1] / (before[-1] - after[-1])
                if found := super().correct(guess, after - before):
                    yield from settled(replace(self.nearest(found[0]).orbit, strengths=None), tolerance)


def swept_from_rest(steady: Orbits, tolerance: float) -> Iterator[Orbits]:
    """The cycles on the branch that starts at an equilibrium under the mean settings."""
    return _Sweep(steady, _FAINT, 1).crossings(tolerance)


def swept_from(cycle: Orbits, tolerance: float) -> Iterator[Orbits]:
    """The other cycles on this one's branch."""
    for way in (1, -1):
        yield from _Sweep(cycle, 0.0, way).crossings(tolerance)
