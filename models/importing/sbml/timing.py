"""An event with its times, and what it acts in."""

from collections.abc import Mapping
from dataclasses import dataclass

from models.importing.sbml import algebra
from models.importing.sbml.algebra import ZERO, compared, joined, number
from models.importing.sbml.system import Event, written_out
from models.importing.sbml.triggers import Moment, Valuer
from models.symbolic.dependencies import reached
from models.symbolic.expression import Expression

INSTANT = number(1e-9)
"""At its own time a pulse has already happened, but an event with the trigger `t > 4` has not."""
NEVER = number(-1)


@dataclass(frozen=True)
class Timed:
    event: Event
    assignments: dict[str, Expression]
    moments: tuple[Moment, ...]
    every: Expression | None = None
    until: Expression | None = None

    def at(self) -> list[Expression]:
        return [_time(moment, self.event.delay) for moment in self.moments]


@dataclass(frozen=True)
class Setting:
    """What the events act in."""

    rules: Mapping[str, Expression]
    """Those whose value changes in time."""
    starts: Mapping[str, Expression]
    """Of the states, and of the parameters that events set."""
    flowing: set[str]
    """The states that change between events too."""
    seen: set[str]
    """What is drawn as a curve, or read by one."""
    value_of: Valuer
    """At time 0."""

    def opened(self, formula: Expression) -> Expression:
        result = formula.replaced(written_out(self.rules, formula.names()))
        algebra.size_of(result)
        return result

    def changing(self, formula: Expression) -> list[str]:
        names = reached(formula.names(), {name: set(rule.names()) for name, rule in self.rules.items()})
        return sorted(name for name in names if name in self.starts or name == "t")


def _time(moment: Moment, delay: Expression) -> Expression:
    time = algebra.total(moment.time, delay, INSTANT if moment.is_just_after else ZERO)
    # A pulse at a time below 0 never comes anyway.
    needless = compared(">=", moment.time, ZERO) if delay == ZERO else None
    tests = moment.condition.parts if moment.condition.kind == "and" else (moment.condition,)
    return algebra.chosen(joined("and", *(test for test in tests if test != needless)), time, NEVER)
