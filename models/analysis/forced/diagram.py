"""The diagram of a model's cycles of one period."""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from models.analysis.basis import Basis
from models.analysis.continuation import SEED_LOGITS, add_branches
from models.analysis.diagram import Axis, Diagram, Point
from models.analysis.direction import Direction
from models.analysis.forced.backwards import runs_backwards
from models.analysis.forced.census import Census
from models.analysis.forced.collocation import ROUGH
from models.analysis.forced.curve import CycleCurve, seed_of
from models.analysis.forced.forcing import Forcing
from models.analysis.forced.orbits import Orbits
from models.analysis.forced.search import cycles_from, disease_free_cycles, periodic_r0_over
from models.analysis.forced.seeds import Rows
from models.analysis.periods import find_periods
from models.analysis.search import Effort
from models.arrays import Array
from models.errors import InputError
from models.numbers import rounded

_MEANINGLESS = "a rate of infection turns negative, or the rates have no period"


def forced_diagram(forcing: Forcing, axis: Axis) -> Diagram:
    model, traced = forcing.scenario.model, _meaningful_part(forcing, axis)
    note = (
        "The rates repeat, so each branch is a cycle of one period, given by its mean and its range. "
        "Waves that take several periods are not followed, and may exist beside a stable cycle."
    )
    for side, end, asked in (("Below", traced.low, axis.low), ("Above", traced.high, axis.high)):
        if end != asked:
            note += f" {side} {model.symbol(axis.name)} = {rounded(end)}, {_MEANINGLESS}."
    if any(basis is Basis.START for _, basis in disease_free_cycles(Rows(forcing, forcing.scenario.parameters[None]))):
        note += " R0 is taken at the start, but the branches show the long run, once the susceptible have drained."
    diagram = Diagram(axis, [], [], [], note, forcing.period)
    cycles = _seeds(forcing, traced)
    seeds = [(place, seed_of(orbit)) for place, orbit in cycles]
    curves: list[CycleCurve] = []

    def curve_at(state: Array, place: float) -> CycleCurve:
        orbit = next(orbit for (_, seed), (_, orbit) in zip(seeds, cycles, strict=True) if seed is state)
        curves.append(CycleCurve(traced, orbit, place))
        return curves[-1]

    add_branches(diagram, seeds, curve_at)
    if len(loose := diagram.loose_ends()) > 1:
        # Strains may share the year only between two close points.
        place = float(logit(traced.share(np.array(loose[:2])).mean()))
        cycles += _census(forcing, traced, place)
        seeds += [(place, seed_of(orbit)) for _, orbit in cycles[len(seeds) :]]
        diagram = Diagram(axis, [], [], [], note, forcing.period)
        add_branches(diagram, seeds, curve_at)
    return replace(diagram, points=[_directed(point, curves) for point in diagram.points])


def _meaningful_part(forcing: Forcing, axis: Axis) -> Axis:
    """The longest stretch on which the rates repeat and stay positive, as they do not with a swing above 1."""
    values = axis.spaced(41)
    is_good = _is_meaningful(forcing, axis.name, values)
    if not (is_good[1:] & is_good[:-1]).any():
        raise InputError(f"In this range of {forcing.scenario.model.titled(axis.name)}, {_MEANINGLESS}.")
    stretches = np.flatnonzero(np.diff(is_good, prepend=False, append=False)).reshape(-1, 2)
    first, after = stretches[np.diff(stretches).argmax()]
    good, bad = values[[first, after - 1]], values[[max(first - 1, 0), min(after, len(values) - 1)]]
    for _ in range(24 if (good != bad).any() else 0):
        middle = (good + bad) / 2
        is_good = _is_meaningful(forcing, axis.name, middle)
        good, bad = np.where(is_good, middle, good), np.where(is_good, bad, middle)
    return replace(axis, low=float(good[0]), high=float(good[1]))


def _is_meaningful(forcing: Forcing, name: str, values: Array) -> Array:
    rows = forcing.scenario.varied({name: values})
    return (find_periods(forcing.scenario, rows)[0] > 0) & ~runs_backwards(forcing, rows)


def _seeds(forcing: Forcing, axis: Axis) -> list[tuple[float, Orbits]]:
    """A quick search at many values, and a full one at the scenario's own and where the quick one fell short."""
    scenario, places = forcing.scenario, SEED_LOGITS[::2]
    parameters = scenario.varied({axis.name: axis.at(expit(places))})
    rows = Rows(forcing, parameters)
    seeds = [
        (int(cycle.places[0]), replace(cycle))
        for found in rows.search(Effort.CAREFUL)
        for steady in rows.resting(found, np.arange(len(found.states)))
        for cycles in cycles_from(steady, ROUGH, steady.is_disease_free)
        for cycle in cycles.singles()
    ]
    is_short = periodic_r0_over(forcing, parameters) > 1
    is_short[[row for row, cycle in seeds if not cycle.is_disease_free]] = False
    doubtful = places[is_short][:: max(1, is_short.sum() // 2)].tolist()
    if axis.low <= (own := scenario.values[axis.name]) <= axis.high:
        doubtful.append(float(np.clip(logit(axis.share(np.array(own))), -9, 9)))
    cycles = [(float(places[row]), cycle) for row, cycle in seeds]
    return cycles + [each for place in doubtful for each in _census(forcing, axis, place)]


def _census(forcing: Forcing, axis: Axis, place: float) -> list[tuple[float, Orbits]]:
    row = forcing.scenario.varied({axis.name: axis.at(expit(np.array([place])))})
    spreads = not periodic_r0_over(forcing, row)[0] <= 1
    return [(place, cycle) for cycle in Census(Rows(forcing, row), Effort.CAREFUL, spreads, ROUGH).cycles]


def _directed(point: Point, curves: list[CycleCurve]) -> Point:
    """Castillo-Chavez and Song's a, from how the parameter moves as the mean of the invading states leaves zero."""
    if point.direction is None or (b := point.direction.b) is None:
        return point
    ends = []
    for curve in curves:
        invading = curve.face.present & (point.state == 0)
        if invading.any() and curve.face.present[point.state > 0].all():
            for known in curve.known[1:]:
                sizes = curve.states(known.point[None])[0]
                if abs(curve.value(known.point) - point.value) < 1e-3 * abs(point.value):
                    rise = (curve.value(known.point + 1e-4) - curve.value(known.point)) / 1e-4
                    growth = (sizes[curve.face.present] * known.tangent[:-3])[invading[curve.face.present]].sum()
                    ends.append((sizes[invading].sum(), -2 * b * rise * known.tangent[-1] / growth))
    return replace(point, direction=Direction(float(min(ends)[1]), b) if ends else Direction(None, None))
