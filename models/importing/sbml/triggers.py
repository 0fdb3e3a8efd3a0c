"""When a condition on time turns true, as formulas of the parameters, so that the times follow the sliders."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from models.deadline import check_deadline
from models.errors import InputError
from models.importing.sbml import algebra
from models.importing.sbml.algebra import ONE, TIME, ZERO, compared, denied, joined
from models.symbolic.expression import Expression

Valuer = Callable[[Expression], float]
_MOST_BOUNDS = 60
_MIRRORED = str.maketrans("<>", "><")


@dataclass(frozen=True)
class Moment:
    time: Expression
    condition: Expression
    """Whether the trigger does turn true then."""
    is_just_after: bool = False
    """As with `t > 4`, which is still false at 4."""


def moments(trigger: Expression, starts_true: bool, value_of: Valuer) -> list[Moment]:
    """A condition can change only where one of its comparisons does, so each is tried before, at and after that."""
    trigger = as_bounds(algebra.truth(trigger), value_of)
    times = list(dict.fromkeys(_times(trigger)))
    if len(times) > _MOST_BOUNDS:
        raise InputError(f"a trigger may compare the time with at most {_MOST_BOUNDS} values")
    found = [] if starts_true else [Moment(ZERO, _holds(trigger, ZERO, 0))]
    for index, time in enumerate(times):
        check_deadline()
        before, at, after = (_holds(trigger, time, side) for side in (-1, 0, 1))
        is_new = joined("and", *(compared("!=", time, earlier) for earlier in times[:index]))
        found.append(Moment(time, joined("and", is_new, compared(">", time, ZERO), _rises(before, at))))
        found.append(Moment(time, joined("and", is_new, compared(">=", time, ZERO), _rises(at, after)), True))
    return [moment for moment in found if moment.condition != ZERO]


def as_bounds(condition: Expression, value_of: Valuer, variable: str = "t") -> Expression:
    """The same, with the variable alone on the left of each comparison that has it."""
    if variable not in condition.names():
        return condition
    if condition.kind in ("and", "or"):
        return joined(condition.kind, *(as_bounds(algebra.truth(part), value_of, variable) for part in condition.parts))
    left, right = condition.parts
    if condition.text in ("==", "!=") and all(
        algebra.is_condition(part) or part in (ZERO, ONE) for part in condition.parts
    ):
        return replace(condition, parts=(as_bounds(left, value_of, variable), as_bounds(right, value_of, variable)))
    line = algebra.linear(algebra.difference(left, right), variable)
    if line is None or (slope := value_of(line[0])) == 0:
        raise InputError("a trigger that is not linear in time is not supported")
    offset, size = (algebra.negated(line[1]), line[0]) if slope > 0 else (line[1], algebra.negated(line[0]))
    bound = algebra.ratio(algebra.spread(offset), size) if offset != ZERO else ZERO
    bound = bound if set(bound.names()) else algebra.number(value_of(bound))
    sign = condition.text if slope > 0 else condition.text.translate(_MIRRORED)
    return Expression("compare", sign, (algebra.name(variable), bound))


def _times(condition: Expression) -> Iterator[Expression]:
    if condition.kind == "compare" and condition.parts[0] == TIME:
        yield condition.parts[1]
    else:
        for part in condition.parts:
            yield from _times(part)


def _holds(condition: Expression, time: Expression, side: int) -> Expression:
    """Just before the time (-1), at it (0), or just after it (1)."""
    if "t" not in condition.names():
        return condition
    if condition.parts[0] == TIME:
        sign = condition.text
        if side and sign in ("==", "!="):
            return ONE if sign == "!=" else ZERO
        if side:
            sign = sign[0] + ("=" if (sign[0] == ">") == (side > 0) else "")
        return compared(sign, time, condition.parts[1])
    parts = [_holds(part, time, side) for part in condition.parts]
    return compared(condition.text, *parts) if condition.kind == "compare" else joined(condition.kind, *parts)


def _rises(before: Expression, after: Expression) -> Expression:
    # What must hold afterwards need not be asked again of the time before.
    sure = after.parts if after.kind == "and" else (after,)
    asked = before.parts if before.kind == "and" else (before,)
    return joined("and", after, denied(joined("and", *(part for part in asked if part not in sure))))
