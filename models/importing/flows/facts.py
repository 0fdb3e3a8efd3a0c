"""What can be known of an expression without expanding it: what it equals, and which states it cannot do without.

A fingerprint is an expression's value modulo a large prime, with a fixed arbitrary number for each name and for each
call. Two ways of writing one rational function share it, and two different functions do by a chance of about 1e-30.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from hashlib import blake2b
from operator import and_, or_

from models.deadline import check_deadline
from models.errors import InputError
from models.model_file import ModelFile
from models.symbolic.expression import Expression
from models.symbolic.lowering import evaluate
from models.symbolic.parser import parse

PRIME = 2**127 - 1
States = int
"""A set of states, with one bit for each."""
_MOST_WAYS = 400
_SAME = {"ln": "log", ">": "<", ">=": "<="}
_KNOWN = {("exp", 0): 1, ("cos", 0): 1, ("log", 1): 0, ("log10", 1): 0}
_KNOWN |= {(name, 0): 0 for name in ("sin", "tanh", "abs", "floor")}


def members(states: States) -> Iterator[int]:
    while states:
        yield (states & -states).bit_length() - 1
        states &= states - 1


def union(sets: Iterable[States]) -> States:
    return reduce(or_, sets, 0)


def number_of(text: str) -> Fraction:
    return Fraction(repr(float(text)))


def residue(number: Fraction) -> int:
    return number.numerator * inverse(number.denominator) % PRIME


def inverse(value: int) -> int:
    return pow(value, -1, PRIME) if value % PRIME else _arbitrary("1/0")


def _arbitrary(*key: object) -> int:
    return int.from_bytes(blake2b(repr(key).encode(), digest_size=15).digest()) + 2


@dataclass(frozen=True)
class Facts:
    fingerprint: int
    at_rest: int
    """The fingerprint with every state at zero."""
    stirred_by: frozenset[States] = frozenset()
    """It stays as it is at rest unless all the states of one of these sets are present."""
    reads: States = 0
    subtracts: States = 0
    """The states that a difference in it takes away, as in `N - I`."""

    @property
    def ways(self) -> frozenset[States]:
        """It is zero unless all the states of one of these sets are present."""
        return frozenset([0]) if self.at_rest else self.stirred_by

    @property
    def needs(self) -> States:
        return reduce(and_, self.ways) if self.ways else 0


class Names:
    """The names of one model. Mistakes in them are left for `Model` to report."""

    def __init__(self, file: ModelFile) -> None:
        self.states = tuple(file.states)
        self.values = {name: parameter.value for name, parameter in file.parameters.items()} | {"t": 0.0}
        self.derived: dict[str, Expression] = {}
        self._named = {
            name: Facts(_arbitrary(name), 0, frozenset([1 << index]), 1 << index)
            for index, name in enumerate(self.states)
        }
        self._seen: dict[int, tuple[Expression, Facts]] = {}
        for name, expression in _in_order(file):
            self.derived[name], self._named[name] = expression, self.facts(expression)
            if (value := self.value(expression)) is not None:
                self.values[name] = value

    def value(self, expression: Expression) -> float | None:
        """At time 0. None if it reads a state or is undefined."""
        if self.facts(expression).reads:
            return None
        try:
            return evaluate(expression, {name: self.values[name] for name in expression.names() if name in self.values})
        except InputError:
            return None

    def facts(self, expression: Expression) -> Facts:
        if expression.kind == "name":
            if expression.text not in self._named:
                self._named[expression.text] = Facts(*[_arbitrary(expression.text)] * 2)
            return self._named[expression.text]
        # Hashing a tree costs as much as walking it. Holding the tree keeps its id from being reused.
        if id(expression) not in self._seen:
            check_deadline()
            self._seen[id(expression)] = expression, _combined(expression, [*map(self.facts, expression.parts)])
        return self._seen[id(expression)][1]


def _in_order(file: ModelFile) -> list[tuple[str, Expression]]:
    parsed = {}
    for name, derived in file.derived.items():
        with suppress(InputError):
            parsed[name] = parse(derived.expression)
    needs = {name: [each for each in expression.names() if each in parsed] for name, expression in parsed.items()}
    try:
        return [(name, parsed[name]) for name in TopologicalSorter(needs).static_order()]
    except CycleError:
        return []


def _combined(expression: Expression, parts: list[Facts]) -> Facts:
    kind, text = expression.kind, expression.text
    if kind == "number":
        return Facts(*[residue(number_of(text))] * 2)
    fingerprint = _operate(kind, text, [part.fingerprint for part in parts])
    at_rest = _operate(kind, text, [part.at_rest for part in parts])
    stirred_by = frozenset().union(*(part.stirred_by for part in parts))
    subtracts = union(part.subtracts for part in parts)
    if kind == "sum" and "+" in text:
        subtracts |= union(part.reads for sign, part in zip(text, parts, strict=True) if sign == "-")
    factors = _factors(kind, text, parts)
    if any(not factor.at_rest for factor in factors):
        at_rest, stirred_by = 0, reduce(_both, (factor.ways for factor in factors))
    elif text == "if" and not (parts[1].at_rest or parts[2].at_rest):
        at_rest, stirred_by = 0, parts[1].ways | parts[2].ways
    return Facts(fingerprint, at_rest, stirred_by, union(part.reads for part in parts), subtracts)


def _factors(kind: str, text: str, parts: list[Facts]) -> list[Facts]:
    """The parts that make the whole zero if one of them is."""
    if kind == "product":
        return [part for sign, part in zip(text, parts, strict=True) if sign == "*"]
    if kind == "power":
        is_inverse = PRIME - parts[1].fingerprint < 100
        return [] if is_inverse else parts[:1]
    return parts if text == "min" else []


def _both(first: frozenset[States], second: frozenset[States]) -> frozenset[States]:
    if len(first) * len(second) > _MOST_WAYS:
        first, second = sorted((first, second), key=len)
        second = frozenset([reduce(and_, second)])
    return frozenset(one | other for one in first for other in second)


def _operate(kind: str, text: str, values: list[int]) -> int:
    if kind == "sum":
        return sum(value if sign == "+" else -value for sign, value in zip(text, values, strict=True)) % PRIME
    if kind == "product":
        factors = (value if sign == "*" else inverse(value) for sign, value in zip(text, values, strict=True))
        return reduce(lambda left, right: left * right % PRIME, factors)
    if kind == "power":
        return _power(*values)
    if text == "sqrt":
        return _power(values[0], inverse(2))
    if text in ("min", "max", "and", "or", "==", "!="):
        values = sorted(values)
    elif text in (">", ">="):
        values = values[::-1]
    if text in ("min", "max") and values[0] == values[-1]:
        return values[0]
    text = _SAME.get(text, text)
    if (text, values[0]) in _KNOWN:
        return _KNOWN[text, values[0]]
    if text == "exp" and values[0] > PRIME // 2:
        return inverse(_arbitrary(text, PRIME - values[0]))
    return _arbitrary(text, *values)


def _power(base: int, exponent: int) -> int:
    if exponent < 100:
        return pow(base, exponent, PRIME)
    if PRIME - exponent < 100:
        return pow(inverse(base), PRIME - exponent, PRIME)
    return base if base in (0, 1) else _arbitrary("^", base, exponent)
