"""Follow every branch that some seed lies on, and cut it where its stability changes."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from models.analysis.arclength import END, Curve
from models.analysis.diagram import Diagram
from models.arrays import Array
from models.errors import SolverError

MOST_BRANCHES = 40
_MIDDLE = np.linspace(0.013, 0.983, 24)
SEED_LOGITS = np.concatenate([np.log(_MIDDLE / (1 - _MIDDLE)), [-6.1, -9.1, -12.1, 6.1, 9.1]])


def add_branches(
    diagram: Diagram, seeds: Sequence[tuple[float, Array]], curve_at: Callable[[Array, float], Curve]
) -> None:
    """A seed is a logit of the parameter and a state. `curve_at(state, logit)` gives the curve that it lies on."""
    if not seeds:
        return
    tallest = np.max([state for _, state in seeds], axis=0)
    traced: list[tuple[Curve, Array]] = []
    for logit, state in seeds:
        present = state > 0
        seed = np.append(np.log(state[present]), logit)
        near = {old.full for old, points in traced if (old.present == present).all() and _passes(points, seed)}
        if (near and not traced[0][0].is_bounded) or (curve := curve_at(state, logit)).full in near:
            continue
        if len(traced) == MOST_BRANCHES:
            diagram.lost_at.append(curve.value(seed))
            break
        traced.append((curve, _add_branch(diagram, curve, seed, tallest)))
    diagram.points.sort(key=lambda point: point.value)


def _passes(points: Array, seed: Array) -> bool:
    margin = np.append(np.full(len(seed) - 1, 0.05), 0.01)
    low, high = np.minimum(points[:-1], points[1:]), np.maximum(points[:-1], points[1:])
    return bool(((low - margin <= seed) & (seed <= high + margin)).all(axis=1).any())


def _add_branch(diagram: Diagram, curve: Curve, seed: Array, tallest: Array) -> Array:
    start = curve.correct(seed, np.eye(len(seed))[-1])
    if start is None and curve.may_kink:
        curve.has_kinks = True
        start = curve.correct(seed, np.eye(len(seed))[-1])
    if start is None:
        diagram.lost_at.append(curve.value(seed))
        return np.array([seed, seed])
    ahead = curve.follow(*start, tallest)
    is_loop = len(ahead[0]) > 1 and ahead[0][-1] is ahead[0][0]
    behind = ([start[0]], [-start[1]], True) if is_loop else curve.follow(start[0], -start[1], tallest)
    for walked, _, is_whole in (ahead, behind):
        if not is_whole and abs(walked[-1][-1]) < END - 5:
            diagram.lost_at.append(curve.value(walked[-1]))
    points = np.array(behind[0][:0:-1] + ahead[0])
    tangents = np.array([-tangent for tangent in behind[1][:0:-1]] + ahead[1])
    _cut(diagram, curve, points, tangents)
    return points


def _cut(diagram: Diagram, curve: Curve, points: Array, tangents: Array) -> None:
    """Find where the number of growing eigenvalues changes. Points at which rounding hides it are passed over."""
    values = curve.eigenvalues(points)
    noise = 1e-13 * np.fmax.reduce(np.abs(values), axis=1)[:, None] + 1e-14
    # Beside a conserved total's zero, an eigenvalue that nears zero keeps only half its digits.
    if (
        curve.structural_zeros
        and (is_known := np.nanmin(np.abs(values), axis=1, initial=np.inf) > 3e5 * noise[:, 0]).mean() > 0.3
    ):
        noise[~is_known] = np.inf
    growing = (values.real > noise).sum(axis=1)
    clear = np.flatnonzero(~(np.abs(values.real) <= noise).any(axis=1) & ~np.isnan(values[:, 0]))
    stretch, first = points[:0], 0
    for before, after in pairwise(clear):
        counts = sorted(growing[[before, after]])
        if counts[0] == counts[1]:
            continue
        turns = tangents[before, -1] * tangents[after, -1] < 0
        found = [_locate(diagram, curve, points[before], points[after], rank, turns) for rank in range(*counts)]
        if counts[0] == 0:
            diagram.branches.append(
                curve.branch(np.vstack([stretch, points[first:after], found[0]]), not growing[before])
            )
            stretch, first = found[0][None], int(after)
    is_stable = bool(len(clear)) and not growing[clear[-1]]
    diagram.branches.append(curve.branch(np.vstack([stretch, points[first:]]), is_stable))


def _locate(diagram: Diagram, curve: Curve, before: Array, after: Array, rank: int, turns: bool) -> Array:
    def between(share: float) -> Array:
        found = curve.correct(before + share * (after - before), after - before)
        if found is None:
            raise SolverError("lost")
        return found[0]

    def growth(share: float) -> float:
        return float(curve.eigenvalues(between(share)[None])[0, rank].real)

    try:
        # At a kink the eigenvalues jump, and the two points are as good as one.
        is_kink = curve.has_kinks and np.abs(after - before).max() < 1e-6
        point = before if is_kink else between(brentq(growth, 0, 1, xtol=1e-11))
    except (SolverError, ValueError):
        diagram.lost_at.append(curve.value(before))
        return before
    found = curve.point(point, rank, turns)
    if not any(
        old.kind == found.kind and abs(old.value - found.value) <= 1e-7 * abs(found.value) for old in diagram.points
    ):
        diagram.points.append(found)
    return point
