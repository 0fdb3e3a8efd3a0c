"""A bifurcation diagram: every branch over a range of one parameter, cut where its stability changes."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from models.analysis.arclength import END, Axis, Curve
from models.analysis.direction import Direction, direction_at
from models.analysis.search import Effort, search
from models.analysis.stability import spectra
from models.arrays import Array
from models.errors import InputError, SolverError
from models.numbers import read_number
from models.scenario import Scenario
from models.schema import located

MOST_BRANCHES = 40
_MIDDLE = np.linspace(0.013, 0.983, 24)
_SEEDS = np.concatenate([np.log(_MIDDLE / (1 - _MIDDLE)), [-6.1, -9.1, -12.1, 6.1, 9.1]])


@dataclass(frozen=True)
class Branch:
    """A stretch of equilibria with one verdict."""

    values: Array
    states: Array
    leading: Array
    is_stable: bool
    is_endemic: bool


@dataclass(frozen=True)
class Point:
    kind: str
    value: float
    state: Array
    direction: Direction | None


@dataclass(frozen=True)
class Diagram:
    axis: Axis
    branches: list[Branch]
    points: list[Point]
    lost_at: list[float]
    """Values beyond which a branch could not be followed."""

    def bistable(self) -> list[tuple[float, float]]:
        stable = [(each.values.min(), each.values.max()) for each in self.branches if each.is_stable]
        ranges: list[tuple[float, float]] = []
        for low, high in pairwise(sorted({float(end) for ends in stable for end in ends})):
            if high - low > 1e-5 * abs(high) and sum(left <= low and high <= right for left, right in stable) > 1:
                joins = ranges and low - ranges[-1][1] <= 1e-5 * abs(low)
                ranges.append((ranges.pop()[0] if joins else low, high))
        return ranges


def axis_of(scenario: Scenario, name: str, low: object = None, high: object = None) -> Axis:
    """The slider's range, unless another is given."""
    model = scenario.model
    model.parameter_index(name)
    slider = model.sliders[name]
    with located(f"The range of {model.titled(name)}"):
        left, right = (
            default if given is None else slider.check(read_number(given))
            for given, default in zip((low, high), slider.span(scenario.values[name]), strict=True)
        )
        if not right - left > 1e-9 * abs(right):
            raise InputError("its start must be below its end")
    return Axis(name, left, right, left > 0 and right / left > 30)


def trace_diagram(scenario: Scenario, axis: Axis) -> Diagram:
    rows = scenario.varied({axis.name: axis.at(expit(_SEEDS))})
    seeds = [
        (_SEEDS[row], state)
        for found in search(scenario, rows, Effort.CAREFUL)
        for row, state in zip(found.row_of, found.states, strict=True)
    ]
    tallest = np.max([np.zeros(len(scenario.start)), *(state for _, state in seeds)], axis=0)
    diagram = Diagram(axis, [], [], [])
    traced: list[tuple[Array, Array]] = []
    for logit, state in seeds:
        present = state > 0
        seed = np.append(np.log(state[present]), logit)
        if any((face == present).all() and _passes(points, seed) for face, points in traced):
            continue
        if len(traced) == MOST_BRANCHES:
            diagram.lost_at.append(float(axis.at(expit(logit))))
            break
        traced.append((present, _add_branch(diagram, Curve(scenario, axis, present, logit), seed, tallest)))
    diagram.points.sort(key=lambda point: point.value)
    return diagram


def _passes(points: Array, seed: Array) -> bool:
    margin = np.append(np.full(len(seed) - 1, 0.05), 0.01)
    low, high = np.minimum(points[:-1], points[1:]), np.maximum(points[:-1], points[1:])
    return bool(((low - margin <= seed) & (seed <= high + margin)).all(axis=1).any())


def _add_branch(diagram: Diagram, curve: Curve, seed: Array, tallest: Array) -> Array:
    start = curve.correct(seed, np.eye(len(seed))[-1])
    if start is None:
        diagram.lost_at.append(float(curve.axis.at(expit(seed[-1]))))
        return np.array([seed, seed])
    ahead = curve.follow(*start, tallest)
    is_loop = len(ahead[0]) > 1 and ahead[0][-1] is ahead[0][0]
    behind = ([start[0]], [-start[1]], True) if is_loop else curve.follow(start[0], -start[1], tallest)
    for walked, _, is_whole in (ahead, behind):
        if not is_whole and abs(walked[-1][-1]) < END - 5:
            diagram.lost_at.append(float(curve.axis.at(expit(walked[-1][-1]))))
    points = np.array(behind[0][:0:-1] + ahead[0])
    tangents = np.array([-tangent for tangent in behind[1][:0:-1]] + ahead[1])
    _cut(diagram, curve, points, tangents)
    return points


def _eigenvalues(curve: Curve, points: Array) -> Array:
    jacobians = curve.scenario.model.equations.jacobian(curve.states(points), curve.parameters(points[:, -1]))
    return spectra(jacobians, np.full(len(points), curve.structural_zeros))


def _cut(diagram: Diagram, curve: Curve, points: Array, tangents: Array) -> None:
    """Find where the number of growing eigenvalues changes. Points at which rounding hides it are passed over."""
    values = _eigenvalues(curve, points)
    noise = 1e-13 * np.fmax.reduce(np.abs(values), axis=1)[:, None] + 1e-14
    growing = (values.real > noise).sum(axis=1)
    clear = np.flatnonzero(~(np.abs(values.real) <= noise).any(axis=1))
    stretch, first = points[:0], 0
    for before, after in pairwise(clear):
        counts = sorted(growing[[before, after]])
        if counts[0] == counts[1]:
            continue
        turns = tangents[before, -1] * tangents[after, -1] < 0
        found = [_locate(diagram, curve, points[before], points[after], rank, turns) for rank in range(*counts)]
        if counts[0] == 0:
            _add_stretch(diagram, curve, np.vstack([stretch, points[first:after], found[0]]), growing[before] == 0)
            stretch, first = found[0][None], int(after)
    is_stable = bool(len(clear)) and growing[clear[-1]] == 0
    _add_stretch(diagram, curve, np.vstack([stretch, points[first:]]), is_stable)


def _locate(diagram: Diagram, curve: Curve, before: Array, after: Array, rank: int, turns: bool) -> Array:
    def between(share: float) -> Array:
        found = curve.correct(before + share * (after - before), after - before)
        if found is None:
            raise SolverError("lost")
        return found[0]

    try:
        point = between(brentq(lambda share: _eigenvalues(curve, between(share)[None])[0, rank].real, 0, 1, xtol=1e-11))
    except (SolverError, ValueError):
        diagram.lost_at.append(float(curve.axis.at(expit(before[-1]))))
        return before
    value, state = float(curve.axis.at(expit(point[-1]))), curve.states(point[None])[0]
    values = _eigenvalues(curve, point[None])[0]
    # Beside a conserved total's zero, rounding splits a real crossing into a tiny complex pair.
    is_complex = abs(values[rank].imag) > max(1e3 * abs(values[rank].real), 1e-7 * np.nanmax(np.abs(values)))
    kind = "fold" if turns else "hopf" if is_complex else "transcritical"
    if not any(each.kind == kind and abs(each.value - value) <= 1e-7 * abs(value) for each in diagram.points):
        at_point = curve.scenario.changed({curve.axis.name: value if abs(value) > 1e-30 else 0})
        direction = direction_at(at_point, state, curve.axis.name) if kind == "transcritical" else None
        diagram.points.append(Point(kind, value, state, direction))
    return point


def _add_stretch(diagram: Diagram, curve: Curve, points: Array, is_stable: bool) -> None:
    is_endemic = bool(curve.present[curve.scenario.model.headline].any()) and not curve.face.is_disease_free
    values, leading = curve.axis.at(expit(points[:, -1])), _eigenvalues(curve, points)[:, 0]
    diagram.branches.append(Branch(values, curve.states(points), leading, bool(is_stable), is_endemic))
