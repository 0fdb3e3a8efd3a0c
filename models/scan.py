"""A scan: what is known without time stepping at every position of one slider."""

import math
from collections.abc import Sequence

import numpy as np

from models import limits
from models.analysis.equilibria import Rest, find_rests
from models.analysis.forced.forcing import forced_rates
from models.analysis.forced.rest import disease_free_rests
from models.analysis.periodic import Periodic, periodic_thresholds
from models.analysis.periods import find_periods
from models.analysis.search import Effort
from models.analysis.thresholds import declared_threshold
from models.arrays import Array
from models.errors import InputError, unknown
from models.frame import Outlook
from models.scenario import HORIZON, Scenario


def scan(scenario: Scenario, name: str, values: Sequence[float]) -> list[Outlook | None]:
    """What a drag's frame knows at each ascending value of a parameter, a starting value or the horizon.

    An entry is None where the value is not allowed, or where only a frame can tell. Where rates repeat, only the
    disease-free cycle is listed.
    """
    model = scenario.model
    if name != HORIZON and name not in model.parameters + model.states:
        raise InputError(unknown("parameter or state", name, model.parameters + model.states))
    distinct, places = np.unique(np.array(values, dtype=float) + 0.0, return_inverse=True)
    rows = (
        scenario.varied({name: distinct})
        if name in model.parameters
        else np.tile(scenario.parameters, (len(distinct), 1))
    )
    starts = scenario.starts(rows)
    if name in model.states:
        starts[:, model.states.index(name)] = distinct
    allowed = np.flatnonzero(_is_in_domain(scenario, name, distinct) & _can_start(scenario, rows, starts))
    outlooks = _outlooks(scenario, name, distinct[allowed], rows[allowed], starts[allowed]) if len(allowed) else {}
    by_value = {int(allowed[place]): outlook for place, outlook in outlooks.items()}
    return [by_value.get(place) for place in places.tolist()]


def _is_in_domain(scenario: Scenario, name: str, values: Array) -> Array:
    """The checks of `Scenario.changed` and `Scenario.lasting`, for all values at once."""
    if name == HORIZON:
        return (values >= limits.SHORTEST_HORIZON) & (values <= limits.HORIZON)
    sizes = np.abs(values)
    is_allowed = (sizes <= limits.LARGEST_VALUE) & ((sizes >= limits.SMALLEST_VALUE) | (sizes == 0))
    if slider := scenario.model.sliders.get(name):
        swing = max((each.amplitude for each in scenario.schedule.seasons if each.parameter == name), default=0)
        values = np.where(is_allowed, values, np.nan)
        for extreme in (values * (1 - swing), values * (1 + swing)):
            is_allowed &= (slider.lowest <= extreme) & (extreme <= slider.highest)
    return np.asarray(is_allowed)


def _can_start(scenario: Scenario, rows: Array, starts: Array) -> Array:
    is_possible = ((starts >= 0) & (starts <= limits.LARGEST_VALUE)).all(axis=1)
    return np.asarray(is_possible & np.isfinite(scenario.model.equations.rates(starts, rows)).all(axis=1))


def _outlooks(scenario: Scenario, name: str, values: Array, rows: Array, starts: Array) -> dict[int, Outlook]:
    # The horizon changes nothing here, so one position stands for all.
    count = 1 if name == HORIZON else len(values)
    known = _rests(scenario, rows[:count], starts[:count])
    declared = declared_threshold(scenario, rows).tolist()
    outlooks = {}
    for place, value in enumerate(values.tolist()):
        if place % count in known:
            rest, periodic = known[place % count]
            is_declared = rest.r0 is None and not math.isnan(declared[place])
            moved = _moved(scenario, name, value, rows[place], starts[place])
            outlooks[place] = Outlook(moved, rest, periodic, declared[place] if is_declared else None)
    return outlooks


def _rests(scenario: Scenario, rows: Array, starts: Array) -> dict[int, tuple[Rest, Periodic | None]]:
    if forcing := forced_rates(scenario):
        return {
            place: (rest, periodic if forcing.has_all_seasons else None)
            for place, (rest, periodic) in disease_free_rests(forcing, rows, starts).items()
        }
    rests = find_rests(scenario, rows, starts, Effort.QUICK)
    if scenario.model.equations.uses_time:
        # A position at which the rates do repeat is left to a frame of its own.
        repeats = find_periods(scenario, rows)[0] > 0
        return {place: (rest, None) for place, rest in rests.items() if not repeats[place]}
    periodic = periodic_thresholds(scenario, rows, starts)
    return {place: (rest, None if rest.r0 is None else periodic.get(place)) for place, rest in rests.items()}


def _moved(scenario: Scenario, name: str, value: float, parameters: Array, start: Array) -> Scenario:
    changes, horizon = (
        (scenario.changes, value) if name == HORIZON else ({**scenario.changes, name: value}, scenario.horizon)
    )
    moved = Scenario(scenario.model, scenario.preset, changes, horizon, scenario.schedule)
    # These cached properties are known already, and would each cost as much as the position's share of the search.
    vars(moved).update(parameters=parameters, start=start)
    return moved
