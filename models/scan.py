"""A scan: what is known without time stepping at every position of one slider."""

import math
from collections.abc import Sequence

import numpy as np

from models import limits
from models.analysis.equilibria import Rest, find_rests
from models.analysis.periodic import Periodic, threshold_over
from models.analysis.periodic_scan import thresholds_along
from models.analysis.periods import find_periods
from models.analysis.search import Effort
from models.analysis.thresholds import declared_threshold
from models.arrays import Array
from models.errors import InputError, unknown
from models.frame import Outlook
from models.scenario import HORIZON, Scenario


def scan(scenario: Scenario, name: str, values: Sequence[float]) -> list[Outlook | None]:
    """What a drag's frame knows at each ascending value of a parameter, a starting value or the horizon.

    An entry is None where the value is not allowed, or where the answer would take too much work.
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
    moved = [_moved(scenario, name, *each) for each in zip(values.tolist(), rows, starts, strict=True)]
    if name == HORIZON:
        rests = dict.fromkeys(range(len(values)), find_rests(scenario, rows[:1], starts[:1], Effort.QUICK)[0])
    else:
        rests = find_rests(scenario, rows, starts, Effort.QUICK)
    periods = find_periods(scenario, rows, starts, np.array([each.horizon for each in moved]))
    declared = declared_threshold(scenario, rows).tolist()
    outlooks = {}
    for place, periodic in _periodic(moved, rests, periods, None if name == HORIZON else values).items():
        is_declared = rests[place].r0 is None and not math.isnan(declared[place])
        outlooks[place] = Outlook(moved[place], rests[place], periodic, declared[place] if is_declared else None)
    return outlooks


def _moved(scenario: Scenario, name: str, value: float, parameters: Array, start: Array) -> Scenario:
    changes, horizon = (
        (scenario.changes, value) if name == HORIZON else ({**scenario.changes, name: value}, scenario.horizon)
    )
    moved = Scenario(scenario.model, scenario.preset, changes, horizon, scenario.schedule)
    # These cached properties are known already, and would each cost as much as the position's share of the search.
    vars(moved).update(parameters=parameters, start=start)
    return moved


def _periodic(
    moved: list[Scenario], rests: dict[int, Rest], periods: Array, values: Array | None
) -> dict[int, Periodic | None]:
    """The periodic threshold by position, where it is known. There are no `values` if only the horizon moves."""
    known: dict[int, Periodic | None] = dict.fromkeys(rests)
    repeating = [
        (place, free)
        for place in np.flatnonzero(~np.isnan(periods)).tolist()
        if place in rests and rests[place].r0 is not None and (free := rests[place].disease_free)
    ]
    places = [place for place, _ in repeating]

    def exact_at(index: int) -> Periodic | None:
        place, disease_free = repeating[index]
        return threshold_over(moved[place], disease_free, float(periods[place]))

    if values is None:
        _, firsts, kinds = np.unique(periods[places], return_index=True, return_inverse=True)
        by_period = [exact_at(first) for first in firsts]
        return known | {place: by_period[kind] for place, kind in zip(places, kinds, strict=True)}
    found = thresholds_along(values[places], np.array([rests[place].r0 for place in places]), periods[places], exact_at)
    for place in places:
        del known[place]
    return known | {places[index]: periodic for index, periodic in found.items()}
