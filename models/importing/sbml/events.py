"""Timed events as pulses."""

import math
from dataclasses import replace
from itertools import combinations

from models import limits
from models.deadline import check_deadline
from models.errors import InputError, quoted
from models.importing.sbml import algebra
from models.importing.sbml.algebra import TIME, ZERO
from models.importing.sbml.repeats import repeating_of
from models.importing.sbml.system import Event
from models.importing.sbml.timing import Setting, Timed
from models.importing.sbml.triggers import Moment, Valuer, moments
from models.schema import located
from models.symbolic.expression import Expression


def timed(events: list[Event], setting: Setting) -> list[Timed]:
    """In the order in which those at one time apply."""
    if len(events) > limits.PULSES:
        raise InputError(f"the model has {len(events):,} events; the limit is {limits.PULSES}")
    found = []
    for event in events:
        with located(event.title):
            found.append(_timed(event, [other for other in events if other is not event], setting))
    found = [each for each in found if each.moments]
    # Where no curve would show the instant, and it orders no events, the times stay round.
    is_hidden = all(setting.seen.isdisjoint(each.assignments) for each in found)
    if is_hidden and all(moment.is_just_after and moment.time != ZERO for each in found for moment in each.moments):
        found = [replace(e, moments=tuple(replace(m, is_just_after=False) for m in e.moments)) for e in found]
    found.sort(key=lambda each: -setting.value_of(each.event.priority or ZERO))
    return _without_races(found, setting)


def _timed(event: Event, others: list[Event], setting: Setting) -> Timed:
    if event.flaw:
        raise InputError(event.flaw)
    trigger = setting.opened(event.trigger)
    read = [name for name in setting.changing(trigger) if name != "t"]
    is_own = len(read) == 1 and read[0] in event.assignments and not any(read[0] in e.assignments for e in others)
    repeating = repeating_of(event, trigger, read[0], setting) if is_own else None
    if read and not repeating:
        raise InputError(
            f"events triggered by a changing quantity ({quoted(read[0])}) are not supported, only timed ones"
        )
    for what, formula in (("delay", event.delay), ("priority", event.priority or ZERO)):
        if setting.changing(formula):
            raise InputError(f"an event {what} that changes in time is not supported")
    if repeating:
        return repeating
    found = moments(trigger, event.starts_true, setting.value_of)
    assignments = event.assignments if event.delay == ZERO else _delayed(event, trigger, found, setting)
    return Timed(event, assignments, tuple(found))


def _delayed(event: Event, trigger: Expression, found: list[Moment], setting: Setting) -> dict[str, Expression]:
    if setting.value_of(event.delay) < 0:
        raise InputError("a negative event delay is not supported")
    if not event.is_persistent and moments(algebra.denied(trigger), True, setting.value_of):
        raise InputError("an event delay with a trigger that is not persistent is not supported")
    if not event.uses_trigger_values or not found:
        return event.assignments
    if any(set(setting.changing(formula)) - {"t"} for formula in event.assignments.values()):
        raise InputError(
            "an event delay with values from the trigger time (`useValuesFromTriggerTime`) is not supported"
        )
    earlier = {"t": algebra.difference(TIME, event.delay)}
    return {name: setting.opened(formula).replaced(earlier) for name, formula in event.assignments.items()}


def _without_races(found: list[Timed], setting: Setting) -> list[Timed]:
    """Pulses at one time apply one after another, but events may all take their values before any applies."""
    merged: list[Timed] = []
    for each in found:
        check_deadline()
        meeting = (other for other in reversed(merged) if _may_meet(other, each, setting.value_of))
        last = next(meeting, None) if any(_reads_early(other, each, setting) for other in merged) else None
        if (
            last
            and _is_together(last, each)
            and _reads_early(last, each, setting)
            and not _is_tied(last, each, setting)
        ):
            merged[merged.index(last)] = replace(each, assignments=last.assignments | each.assignments)
        else:
            merged.append(each)
    for first, second in combinations(merged, 2):
        check_deadline()
        is_tied = _is_tied(first, second, setting)
        if (is_tied or _reads_early(first, second, setting)) and _may_meet(first, second, setting.value_of):
            why = "equal priorities, and so in random order," if is_tied else "`useValuesFromTriggerTime`"
            raise InputError(f"{second.event.title}: simultaneous events with {why} are not supported")
    return merged


def _is_together(first: Timed, second: Timed) -> bool:
    """Whatever the parameters are."""
    return (first.at(), first.every, first.until) == (second.at(), second.every, second.until)


def _reads(first: Timed, second: Timed, setting: Setting) -> bool:
    return any(
        name in first.assignments for formula in second.assignments.values() for name in setting.changing(formula)
    )


def _reads_early(first: Timed, second: Timed, setting: Setting) -> bool:
    return second.event.uses_trigger_values and _reads(first, second, setting)


def _is_tied(first: Timed, second: Timed, setting: Setting) -> bool:
    one, other = first.event.priority, second.event.priority
    if one is None or other is None or setting.value_of(one) != setting.value_of(other):
        return False
    is_shared = not first.assignments.keys().isdisjoint(second.assignments)
    return is_shared or _reads(first, second, setting) or _reads(second, first, setting)


def _may_meet(first: Timed, second: Timed, value_of: Valuer) -> bool:
    def times(each: Timed) -> set[float]:
        every, until = value_of(each.every or ZERO), value_of(each.until) if each.until else math.inf
        starts = [value_of(time) for time in each.at()]
        every_time = (start + count * every for start in starts for count in range(limits.FIRINGS if every else 1))
        return {round(time, 7) for time in every_time if 0 <= time <= until}

    return _is_together(first, second) or not times(first).isdisjoint(times(second))
