"""What can be known of an expression without expanding it: what it equals, and which states it cannot do without."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from graphlib import CycleError
from operator import and_, or_

from models.deadline import check_deadline
from models.errors import InputError
from models.importing.flows.fingerprints import PRIME, arbitrary, number_of, operate, residue
from models.model_file import ModelFile
from models.symbolic.dependencies import in_order
from models.symbolic.expression import Expression
from models.symbolic.lowering import evaluate
from models.symbolic.parser import parse

States = int
"""A set of states, with one bit for each."""
_MOST_WAYS = 400


def members(states: States) -> Iterator[int]:
    while states:
        yield (states & -states).bit_length() - 1
        states &= states - 1


def union(sets: Iterable[States]) -> States:
    return reduce(or_, sets, 0)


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

    def __init__(self, file: ModelFile, with_values: bool = False) -> None:
        """Parameters and time stand for any value, unless `with_values` sets them as they are at the start."""
        self._with_values = with_values
        self.states = tuple(file.states)
        self.values = {name: parameter.value for name, parameter in file.parameters.items()} | {"t": 0.0}
        self.derived: dict[str, Expression] = {}
        self._named = {
            name: Facts(arbitrary(name), 0, frozenset([1 << index]), 1 << index)
            for index, name in enumerate(self.states)
        }
        if with_values:
            self._named |= {name: _constant(repr(value)) for name, value in self.values.items()}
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
                self._named[expression.text] = Facts(arbitrary(expression.text), arbitrary(expression.text))
            return self._named[expression.text]
        # Hashing a tree costs as much as walking it. Holding the tree keeps its id from being reused.
        if id(expression) not in self._seen:
            check_deadline()
            self._seen[id(expression)] = expression, _combined(expression, [*map(self.facts, expression.parts)])
            if self._with_values and expression.parts and (value := self.value(expression)) is not None:
                self._seen[id(expression)] = expression, _constant(repr(value))
        return self._seen[id(expression)][1]


def _in_order(file: ModelFile) -> list[tuple[str, Expression]]:
    parsed = {}
    for name, derived in file.derived.items():
        with suppress(InputError):
            parsed[name] = parse(derived.expression)
    try:
        return [(name, parsed[name]) for name in in_order(parsed)]
    except CycleError:
        return []


def _constant(text: str) -> Facts:
    value = residue(number_of(text))
    return Facts(value, value)


def _combined(expression: Expression, parts: list[Facts]) -> Facts:
    kind, text = expression.kind, expression.text
    if kind == "number":
        return _constant(text)
    if text == "if" and parts[0].fingerprint in (0, 1):
        return parts[2 - parts[0].fingerprint]
    fingerprint = operate(kind, text, [part.fingerprint for part in parts])
    at_rest = operate(kind, text, [part.at_rest for part in parts])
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
