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
_MOST_STEPS = 8
"""Each can double the size of a trigger."""
_NOT_LINEAR = "a trigger that is not linear in time is not supported"
_WHOLE = algebra.name("whole number")
"""Stands for a `floor`. No id has a space."""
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
    check_deadline()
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
    if line is None:
        return as_bounds(_without_a_step(condition, value_of, variable), value_of, variable)
    if (slope := value_of(line[0])) == 0:
        return _switched_off(condition.text, *line, variable)
    offset, size = (algebra.negated(line[1]), line[0]) if slope > 0 else (line[1], algebra.negated(line[0]))
    bound = algebra.ratio(algebra.spread(offset), size) if offset != ZERO else ZERO
    bound = bound if set(bound.names()) else algebra.number(value_of(bound))
    sign = condition.text if slope > 0 else condition.text.translate(_MIRRORED)
    return Expression("compare", sign, (algebra.name(variable), bound))


def _switched_off(sign: str, slope: Expression, offset: Expression, variable: str) -> Expression:
    """As `on * t > 20` with `on` at 0. A slider may give the slope either sign."""
    is_flat = compared("==", slope, ZERO)
    sides = algebra.name(variable), algebra.chosen(is_flat, ZERO, algebra.ratio(algebra.negated(offset), slope))
    rising = joined("and", compared(">", slope, ZERO), compared(sign, *sides))
    falling = joined("and", compared("<", slope, ZERO), compared(sign.translate(_MIRRORED), *sides))
    return joined("or", rising, falling, joined("and", is_flat, compared(sign, offset, ZERO)))


def _without_a_step(comparison: Expression, value_of: Valuer, variable: str) -> Expression:
    """The same condition, with one `if`, inner condition or `floor` fewer."""
    steps = list(dict.fromkeys(step for side in comparison.parts for step in _steps(side, variable)))
    if not 0 < len(steps) <= _MOST_STEPS:
        raise InputError(_NOT_LINEAR)
    step = steps[0]

    def given(value: Expression) -> Expression:
        return compared(comparison.text, *(algebra.swapped(side, step, value) for side in comparison.parts))

    if step.text != "floor":
        test, then, otherwise = step.parts if step.text == "if" else (step, ONE, ZERO)
        return joined("or", joined("and", test, given(then)), joined("and", denied(test), given(otherwise)))
    if (
        variable in given(_WHOLE).names()
        or (bound := as_bounds(given(_WHOLE), value_of, _WHOLE.text)).kind != "compare"
    ):
        raise InputError(_NOT_LINEAR)
    ceiling = algebra.negated(algebra.call("floor", algebra.negated(bound.parts[1])))
    reaches = compared(">=", step.parts[0], ceiling)
    passes = compared(">=", step.parts[0], algebra.total(algebra.call("floor", bound.parts[1]), ONE))
    cases = {">=": reaches, ">": passes, "<": denied(reaches), "<=": denied(passes)}
    cases |= {"==": joined("and", reaches, denied(passes)), "!=": joined("or", denied(reaches), passes)}
    return cases[bound.text]


def _steps(expression: Expression, variable: str) -> Iterator[Expression]:
    """The parts that jump as the variable grows, the outermost first."""
    if variable in expression.names():
        if algebra.is_condition(expression) or (expression.kind == "call" and expression.text in ("if", "floor")):
            yield expression
        for part in expression.parts:
            yield from _steps(part, variable)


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
