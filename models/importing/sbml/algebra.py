"""Expressions put together without needless brackets, ones and zeros."""

import math
import operator
from dataclasses import replace

from models.errors import InputError
from models.numbers import exact
from models.symbolic.expression import Expression

ZERO, ONE, TIME = Expression("number", "0"), Expression("number", "1"), Expression("name", "t")
_MOST_TERMS, _DEEPEST = 20_000, 100
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
_FLIPPED = str.maketrans("+-*/", "-+/*")


def name(text: str) -> Expression:
    return Expression("name", text)


def number(value: float) -> Expression:
    if not math.isfinite(value):
        raise InputError(f"{'NaN (`notanumber`)' if math.isnan(value) else '`infinity`'} is not supported")
    size = Expression("number", exact(abs(value)))
    return negated(size) if value < 0 else size


def literal(expression: Expression) -> float | None:
    """The value of a plain number, with or without a sign."""
    if (expression.kind, expression.text) == ("sum", "-"):
        size = literal(expression.parts[0])
        return None if size is None else -size
    return float(expression.text) if expression.kind == "number" else None


def call(function: str, *arguments: Expression) -> Expression:
    return Expression("call", function, arguments)


def power(base: Expression, exponent: Expression) -> Expression:
    return Expression("power", "^", (base, exponent))


def total(*terms: Expression) -> Expression:
    return _chain("sum", [("+", term) for term in terms])


def negated(term: Expression) -> Expression:
    return _chain("sum", [("-", term)])


def difference(left: Expression, right: Expression) -> Expression:
    return _chain("sum", [("+", left), ("-", right)])


def spread(expression: Expression) -> Expression:
    """With signs taken into the sums that they stand before: −(a − b) is −a + b."""
    if expression.kind != "sum":
        return expression
    pairs = []
    for sign, part in zip(expression.text, map(spread, expression.parts), strict=True):
        pairs += [(each if sign == "+" else each.translate(_FLIPPED), term) for each, term in _opened("sum", "+", part)]
    return _chain("sum", pairs)


def product(*factors: Expression) -> Expression:
    return ZERO if ZERO in factors else _chain("product", [("*", factor) for factor in factors])


def scaled(term: Expression, factor: Expression) -> Expression:
    """A product that keeps its sign in front."""
    is_negated = (term.kind, term.text) == ("sum", "-")
    return negated(product(term.parts[0], factor)) if is_negated else product(term, factor)


def ratio(above: Expression, below: Expression) -> Expression:
    return _chain("product", [("*", above), ("/", below)])


def cancelled(above: Expression, below: Expression) -> Expression:
    """A ratio, by striking out the factor if it is there."""
    pairs = _opened("product", "*", above)
    if ("*", below) not in pairs:
        return ratio(above, below)
    pairs.remove(("*", below))
    return _chain("product", pairs)


def _opened(kind: str, sign: str, part: Expression) -> list[tuple[str, Expression]]:
    if part.kind == kind and (sign in "+*" or len(part.parts) == 1):
        return list(zip(part.text if sign in "+*" else part.text.translate(_FLIPPED), part.parts, strict=True))
    return [(sign, part)]


def _chain(kind: str, pairs: list[tuple[str, Expression]]) -> Expression:
    neutral = ZERO if kind == "sum" else ONE
    pairs = [pair for sign, part in pairs for pair in _opened(kind, sign, part) if pair[1] != neutral]
    signs, parts = "".join(sign for sign, _ in pairs), tuple(part for _, part in pairs)
    return neutral if not parts else parts[0] if signs in ("+", "*") else Expression(kind, signs, parts)


def compared(sign: str, left: Expression, right: Expression) -> Expression:
    first, second = (0.0, 0.0) if left == right else (literal(left), literal(right))
    if first is None or second is None:
        return Expression("compare", sign, (left, right))
    return ONE if _TESTS[sign](first, second) else ZERO


def is_condition(expression: Expression) -> bool:
    return expression.kind in ("compare", "and", "or")


def truth(expression: Expression) -> Expression:
    return expression if is_condition(expression) else compared("!=", expression, ZERO)


def denied(condition: Expression) -> Expression:
    if condition.kind == "compare":
        return compared(_OPPOSITES[condition.text], *condition.parts)
    return compared("==", condition, ZERO)


def joined(word: str, *conditions: Expression) -> Expression:
    """`word` is `and` or `or`."""
    neutral, decisive = (ONE, ZERO) if word == "and" else (ZERO, ONE)
    parts = [part for each in map(truth, conditions) for part in (each.parts if each.kind == word else [each])]
    parts = [part for part in dict.fromkeys(parts) if part != neutral]
    if decisive in parts:
        return decisive
    return neutral if not parts else parts[0] if len(parts) == 1 else Expression(word, word, tuple(parts))


def chosen(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    value = literal(condition)
    return call("if", condition, then, otherwise) if value is None else then if value else otherwise


def swapped(expression: Expression, old: Expression, new: Expression) -> Expression:
    return (
        new if expression == old else replace(expression, parts=tuple(swapped(p, old, new) for p in expression.parts))
    )


def linear(expression: Expression, variable: str) -> tuple[Expression, Expression] | None:
    """The slope and the offset, if it is a straight line in that variable."""
    if variable not in expression.names():
        return ZERO, expression
    if expression.kind == "name":
        return ONE, ZERO
    if expression.kind not in ("sum", "product"):
        return None
    lines = [linear(part, variable) for part in expression.parts]
    if None in lines:
        return None
    signed = [(sign, line) for sign, line in zip(expression.text, lines, strict=True) if line]
    if expression.kind == "sum":
        slope, offset = (_chain("sum", [(sign, line[which]) for sign, line in signed]) for which in (0, 1))
        return slope, offset
    moving = [(sign, line) for sign, line in signed if line[0] != ZERO]
    if [sign for sign, _ in moving] != ["*"]:
        return None
    rest = _chain("product", [(sign, line[1]) for sign, line in signed if line[0] == ZERO])
    return product(moving[0][1][0], rest), product(moving[0][1][1], rest)


def size_of(expression: Expression) -> int:
    """Parts are shared until they are written out, so a tree can be far larger than the file that describes it."""
    count, level = 1, [expression]
    for _ in range(_DEEPEST):
        count += sum(len(each.parts) for each in level)
        if count > _MOST_TERMS:
            raise InputError(f"written out, the formula has more than {_MOST_TERMS:,} terms")
        if not (level := [part for each in level for part in each.parts]):
            return count
    raise InputError(f"written out, the formula is nested more than {_DEEPEST} deep")
