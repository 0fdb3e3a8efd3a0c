"""A term of a right side: a sign and factors, each as the user wrote it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from models.importing.flows.facts import Facts, Names, States, union
from models.importing.flows.fingerprints import PRIME, inverse, number_of
from models.numbers import exact
from models.symbolic.expression import Expression

ONE = Expression("number", "1")
Summand = tuple[int, Expression]
"""A sign, 1 or −1, and what it stands before."""


class Factor(NamedTuple):
    expression: Expression
    divides: bool
    facts: Facts

    @property
    def key(self) -> tuple[int, bool]:
        return self.facts.fingerprint, self.divides

    @property
    def is_number(self) -> bool:
        return self.expression.kind == "number" and self.facts.fingerprint != 0


@dataclass(frozen=True, eq=False)
class Term:
    sign: int
    factors: tuple[Factor, ...]

    @cached_property
    def fingerprint(self) -> int:
        """With the sign."""
        over, under = (math.prod(f.facts.fingerprint for f in self.factors if f.divides == side) for side in (0, 1))
        return self.sign * over * inverse(under) % PRIME

    @cached_property
    def needs(self) -> States:
        return union(factor.facts.needs for factor in self.factors if not factor.divides)

    @cached_property
    def reads(self) -> States:
        return union(factor.facts.reads for factor in self.factors)

    @property
    def coefficient(self) -> Fraction:
        numbers = (number_of(f.expression.text) ** (-1 if f.divides else 1) for f in self.factors if f.is_number)
        return math.prod(numbers, start=Fraction(1))

    @property
    def size(self) -> Expression:
        """The term without its sign."""
        factors = list(self.factors)
        for under in [each for each in factors if each.divides and not each.facts.reads]:
            # A compartment's size often both multiplies and divides.
            if over := next((each for each in factors if each.key == (under.facts.fingerprint, False)), None):
                factors.remove(over)
                factors.remove(under)
        written = [("/" if f.divides else "*", f.expression) for f in factors if f.expression != ONE]
        first = next((place for place, (sign, _) in enumerate(written) if sign == "*"), None)
        lead = ("*", ONE) if first is None else written.pop(first)
        signs, parts = zip(lead, *written, strict=True)
        return Expression("product", "".join(signs), parts) if written else lead[1]

    def where(self, reads_states: bool) -> "Term":
        return Term(1, tuple(each for each in self.factors if bool(each.facts.reads) == reads_states))

    def with_factor(self, place: int, replacement: "Term") -> "Term":
        factors = (*self.factors[:place], *replacement.factors, *self.factors[place + 1 :])
        return Term(self.sign * replacement.sign, factors)


def term_of(expression: Expression, names: Names, sign: int = 1) -> Term:
    factors = []
    waiting = [(expression, False)]
    while waiting:
        part, divides = waiting.pop()
        if part.kind == "product":
            waiting += [(each, divides != (op == "/")) for op, each in zip(part.text, part.parts, strict=True)][::-1]
        elif part.kind == "sum" and len(part.parts) == 1:
            sign *= -1 if part.text == "-" else 1
            waiting.append((part.parts[0], divides))
        else:
            if part.kind == "sum" and _sign(part) < 0:
                terms = [term_of(each, names, -side) for side, each in summands(part)]
                sign, part = -sign, sum_of((term.sign, term.size) for term in terms)
            factors.append(Factor(part, divides, names.facts(part)))
    return Term(sign, tuple(factors))


def _sign(expression: Expression) -> int:
    """−1 if it is negative by its writing alone, as `-mu - gamma` is."""
    if expression.kind == "product":
        return math.prod(map(_sign, expression.parts))
    if expression.kind != "sum":
        return 1
    signed = zip(expression.text, expression.parts, strict=True)
    return -1 if all((sign == "-") == (_sign(part) > 0) for sign, part in signed) else 1


def summands(expression: Expression, sign: int = 1) -> Iterator[Summand]:
    if expression.kind != "sum":
        yield sign, expression
        return
    for operator, part in zip(expression.text, expression.parts, strict=True):
        yield from summands(part, -sign if operator == "-" else sign)


def sum_of(parts: Iterable[Summand]) -> Expression:
    signs, expressions = zip(*parts, strict=True)
    text = "".join("+" if sign > 0 else "-" for sign in signs)
    return expressions[0] if text == "+" else Expression("sum", text, expressions)


def number(value: Fraction, names: Names) -> Term:
    """As a decimal where that is exact."""
    if not 1e-300 < abs(value) < 1e300 or number_of(text := exact(float(abs(value)))) != abs(value):
        over, under = (Expression("number", str(abs(whole))) for whole in value.as_integer_ratio())
        return term_of(Expression("product", "*/", (over, under)), names, 1 if value >= 0 else -1)
    return term_of(Expression("number", text), names, 1 if value >= 0 else -1)


def spelled_out(term: Term, names: Names) -> Term:
    """With squares and cubes as repeated factors, and derived products in place of their names."""
    sign, done, waiting = term.sign, [], list(term.factors[::-1])
    for _ in range(100):
        if not waiting:
            break
        factor = waiting.pop()
        part = factor.expression
        if part.kind == "power" and part.parts[1].text in ("2", "3"):
            inner = term_of(part.parts[0], names)
            inner = Term(inner.sign ** int(part.parts[1].text), inner.factors * int(part.parts[1].text))
        elif part.kind == "name" and names.derived.get(part.text, ONE).kind in ("product", "name"):
            inner = term_of(names.derived[part.text], names)
        else:
            done.append(factor)
            continue
        sign *= inner.sign
        waiting += [each._replace(divides=each.divides != factor.divides) for each in inner.factors[::-1]]
    return Term(sign, (*done, *waiting[::-1]))


def factored(terms: Sequence[Term]) -> tuple[Term, list[Term]]:
    """The factors that all have, and what is left of each."""
    common, rests = [], [list(term.factors) for term in terms]
    for factor in terms[0].factors:
        found = [next((each for each in rest if each.key == factor.key), None) for rest in rests]
        if all(found):
            common.append(factor)
            for rest, each in zip(rests, filter(None, found), strict=True):
                rest.remove(each)
    return Term(1, tuple(common)), [Term(term.sign, tuple(rest)) for term, rest in zip(terms, rests, strict=True)]


def gathered(terms: Sequence[Term], names: Names) -> Term:
    """Their sum as one term, with the sign of the first: `b*S - b*x*S` gives `b*S*(1 - x)`."""
    common, rests = factored(terms)
    sign = terms[0].sign
    if all(factor.is_number for rest in rests for factor in rest.factors):
        inside = number(sum((rest.sign * rest.coefficient for rest in rests), Fraction(0)), names)
        return Term(inside.sign, inside.factors + common.factors)
    parts = (each for rest in rests for each in summands(rest.size, rest.sign * sign))
    inside = term_of(sum_of(parts), names)
    return Term(sign, common.factors + inside.factors if inside.reads else inside.factors + common.factors)


def quotient(term: Term, divisor: Term, names: Names) -> Term | None:
    """None unless the term has each factor of the divisor, numbers aside. Signs are dropped."""
    for pair in ((term, divisor), (spelled_out(term, names), spelled_out(divisor, names))):
        _, (over, under) = factored(pair)
        if all(factor.is_number for factor in under.factors):
            ratio = number(over.coefficient / under.coefficient, names)
            sign = term.sign * divisor.sign * pair[0].sign * pair[1].sign
            return Term(sign, ratio.factors + tuple(factor for factor in over.factors if not factor.is_number))
    return None
