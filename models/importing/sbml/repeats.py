"""SBML has no repeating event, so modellers write one that puts off its own trigger."""

from models import limits
from models.importing.sbml import algebra
from models.importing.sbml.algebra import ONE, TIME, ZERO, joined, number
from models.importing.sbml.system import Event
from models.importing.sbml.timing import INSTANT, NEVER, Setting, Timed
from models.importing.sbml.triggers import Moment, as_bounds
from models.symbolic.expression import Expression

_SHORT_OF = number(1e-6)
"""Of the interval. A pulse's `until` is inclusive, and allows for rounding."""


def repeating_of(event: Event, trigger: Expression, counter: str, setting: Setting) -> Timed | None:
    """Such as `t >= first + n * period`, with `n = n + 1`. It may have an end."""
    tests = [algebra.truth(test) for test in (trigger.parts if trigger.kind == "and" else [trigger])]
    clocks = [test for test in tests if {"t", counter} <= set(test.names())]
    if len(clocks) != 1 or event.delay != ZERO or counter in setting.flowing:
        return None
    clock = as_bounds(clocks[0], setting.value_of)
    if clock.text not in (">", ">=") or clock.parts[0] != TIME:
        return None
    due = clock.parts[1]
    line = algebra.linear(due, counter)
    step = algebra.linear(setting.opened(event.assignments[counter]).replaced({"t": due}), counter)
    if not line or not step or step[0] != ONE or setting.changing(step[1]):
        return None
    first = algebra.total(line[1], algebra.product(line[0], setting.starts[counter]))
    every = algebra.product(line[0], step[1])
    instant = INSTANT if clock.text == ">" else ZERO
    is_missed = setting.value_of(first) == 0 and event.starts_true and clock.text == ">="
    if setting.value_of(first) < 0 or is_missed or setting.value_of(every) <= 0 or setting.value_of(line[0]) <= 0:
        return None
    ends, conditions = [], []
    for test in (test for test in tests if test is not clocks[0]):
        if not setting.changing(test):
            conditions.append(test)
            continue
        bound = as_bounds(test, setting.value_of, "t" if "t" in test.names() else counter)
        if bound.text not in ("<", "<="):
            return None
        is_on_time = bound.parts[0] == TIME
        end = bound.parts[1] if is_on_time else due.replaced({counter: bound.parts[1]})
        is_open = bound.text == "<" or (is_on_time and instant != ZERO)
        ends.append(
            algebra.difference(end, algebra.product(_SHORT_OF, every)) if is_open else algebra.total(end, instant)
        )
    until = algebra.call("min", *ends) if len(ends) > 1 else ends[0] if ends else None
    if conditions:
        until = algebra.chosen(joined("and", *conditions), until or number(limits.HORIZON), NEVER)
    return Timed(event, event.assignments, (Moment(first, ONE, clock.text == ">"),), every, until)
