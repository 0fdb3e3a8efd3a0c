"""R0, the endemic level and the kind of outcome over a plane of two parameters."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter, minimum_filter

from models.analysis.diagram import Axis
from models.analysis.forced.forcing import forced_rates
from models.analysis.forced.outcomes import forced_outcomes
from models.analysis.number import r0_over
from models.analysis.search import Effort, search
from models.analysis.stability import growth_signs, spectra
from models.arrays import Array
from models.deadline import check_deadline
from models.scenario import Scenario

_HALVINGS = 3


@dataclass(frozen=True)
class Outcomes:
    """Each has a row for each y and a column for each x."""

    level: Array
    """The highest endemic level or mean of a cycle, 0 where there is none, and NaN where the outcome is unresolved."""
    is_bistable: Array
    oscillates: Array


def _plane(scenario: Scenario, x: Axis, y: Axis, count: int) -> Array:
    across, up = np.meshgrid(x.spaced(count), y.spaced(count))
    return scenario.varied({x.name: across.ravel(), y.name: up.ravel()})


def r0_map(scenario: Scenario, x: Axis, y: Axis, count: int) -> Array:
    return r0_over(scenario, _plane(scenario, x, y, count)).reshape(count, count)


def outcome_map(scenario: Scenario, x: Axis, y: Axis, count: int) -> Outcomes:
    rows = _plane(scenario, x, y, count)
    if forcing := forced_rates(scenario):
        level, stable, waves = forced_outcomes(forcing, rows, count)
    else:
        level, stable, waves = _steady_outcomes(scenario, rows)
    level[stable + waves == 0] = np.nan
    return Outcomes(*(each.reshape(count, count) for each in (level, stable > 1, waves > 0)))


def region_maps(scenario: Scenario, x: Axis, y: Axis, outcomes: Outcomes) -> tuple[Array, Array]:
    """Where it is bistable and where it oscillates, on a grid that is halved again and again along their edges.

    The edge of the endemic region is followed too, as a bistable sliver can lie along it. Cycles cost too much.
    """
    if forced_rates(scenario) or not (outcomes.is_bistable | outcomes.oscillates).any():
        return outcomes.is_bistable, outcomes.oscillates
    kinds = _kinds(outcomes.level, outcomes.is_bistable, outcomes.oscillates)
    for _ in range(_HALVINGS):
        check_deadline()
        count = 2 * len(kinds) - 1
        # A new point is like its old neighbours, unless they differ.
        spread = kinds.repeat(2, axis=0).repeat(2, axis=1)
        is_edge = (maximum_filter(spread, 2, origin=-1) != minimum_filter(spread, 2, origin=-1))[:count, :count]
        kinds, (up, across) = spread[:count, :count], np.nonzero(is_edge)
        if len(up):
            rows = scenario.varied({x.name: x.spaced(count)[across], y.name: y.spaced(count)[up]})
            level, stable, waves = _steady_outcomes(scenario, rows)
            kinds[up, across] = _kinds(level, stable > 1, waves > 0)
    return kinds & 1 > 0, kinds & 2 > 0


def _kinds(level: Array, is_bistable: Array, oscillates: Array) -> Array:
    """One bit for each."""
    return np.where(is_bistable, 1, 0) | np.where(oscillates, 2, 0) | np.where(level > 0, 4, 0)


def _steady_outcomes(scenario: Scenario, rows: Array) -> Array:
    _, stable, waves = result = _outcomes(scenario, rows, Effort.QUICK)
    if len(again := np.flatnonzero(stable + waves == 0)):
        result[:, again] = _outcomes(scenario, rows[again], Effort.CAREFUL)
    return result


def _outcomes(scenario: Scenario, rows: Array, effort: Effort) -> Array:
    level, stable, waves = result = np.zeros((3, len(rows)))
    for found in search(scenario, rows, effort):
        values = spectra(scenario.model.equations.jacobian(found.states, rows[found.row_of]), found.structural_zeros())
        signs = growth_signs(values)
        np.maximum.at(level, found.row_of, found.states[:, scenario.model.headline].sum(axis=1))
        np.add.at(stable, found.row_of, signs < 0)
        # An outbreak that can only burn out is a known outcome, and so is a point on the threshold.
        is_known = (signs == 0) | all(face.is_disease_free for face in found.faces)
        np.maximum.at(stable, found.row_of, is_known)
        # Two growing eigenvalues at an endemic state repel all round it, whether or not they are still complex.
        is_endemic = found.states[:, scenario.model.equations.infected].any(axis=1)
        np.add.at(waves, found.row_of, is_endemic & ((values.real > 0).sum(axis=1) == 2))
    return result
