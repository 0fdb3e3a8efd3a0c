"""Which definitions are parameters and which are derived, and where each state starts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError

from models import limits
from models.deadline import check_deadline
from models.errors import InputError, quoted
from models.importing.text.expressions import START
from models.importing.text.tokens import Token, blaming, mistake
from models.model_file import Parameter
from models.numbers import read_number, within_limits
from models.symbolic.dependencies import in_order
from models.symbolic.expression import Expression
from models.symbolic.parser import parse

_ZERO = Expression("number", "0")


@dataclass(frozen=True)
class Formula:
    expression: Expression
    tokens: list[Token]


class Quantities:
    """A model file cannot say `I(0)`, so what the text gives for it is written out in its place."""

    def __init__(self, states: list[str], definitions: dict[str, Formula], starts: dict[str, Formula]) -> None:
        self.varying = {*states, "t"}
        self.definitions: dict[str, Expression] = {}
        self.at_start: dict[str, Expression] = {START + name: _ZERO for name in (*states, "t")}
        for name in _in_order(definitions):
            if not self.varying.isdisjoint(definitions[name].expression.names()):
                self.varying.add(name)
        formulas = definitions | {START + name: self._when_starting(each) for name, each in starts.items()}
        wanted = [name for each in formulas.values() for name in each.expression.names() if name.startswith(START)]
        while wanted:
            name = wanted.pop()
            if name not in formulas and name.removeprefix(START) in definitions:
                formulas[name] = self._when_starting(definitions[name.removeprefix(START)])
                wanted += formulas[name].expression.names()
        for name in _in_order(formulas):
            (self.at_start if name.startswith(START) else self.definitions)[name] = self.written_out(formulas[name])

    def written_out(self, formula: Formula) -> Expression:
        check_deadline()
        with blaming(formula.tokens):
            used = [name for name in formula.expression.names() if name.startswith(START)]
            size = 0
            for name in used:
                if name not in self.at_start:
                    raise InputError(f"give {quoted(name.removeprefix(START) + '(0)')} a name on a line of its own")
                if (size := size + len(str(self.at_start[name]))) > limits.EXPRESSION_CHARACTERS:
                    raise InputError(f"an expression may have at most {limits.EXPRESSION_CHARACTERS} characters")
            return parse(str(formula.expression.replaced(self.at_start)))

    def _when_starting(self, formula: Formula) -> Formula:
        starting = {name: Expression("name", START + name) for name in self.varying & {*formula.expression.names()}}
        return Formula(formula.expression.replaced(starting), formula.tokens)


def _in_order(formulas: dict[str, Formula]) -> list[str]:
    try:
        return in_order({name: each.expression for name, each in formulas.items()})
    except CycleError as error:
        circle = error.args[1][::-1]
    shown = [f"{name.removeprefix(START)}(0)" if name.startswith(START) else name for name in circle[:8]]
    path = ", which needs ".join(map(quoted, shown[1:]))
    advice = "; give the start as a number" if circle[0].startswith(START) else ""
    message = f"{quoted(shown[0])} is defined in terms of itself" + (f": it needs {path}" if circle[2:] else "")
    raise mistake(formulas[circle[0]].tokens, message + advice)


def complemented(expression: Expression) -> Iterator[str]:
    """The names that are taken from 1, as a share is in `1 - p`."""
    if expression.kind == "sum" and expression.text[0] == "+" and str(expression.parts[0]) == "1":
        for sign, part in zip(expression.text, expression.parts, strict=True):
            if sign == "-" and part.kind == "name":
                yield part.text
    for part in expression.parts:
        yield from complemented(part)


def parameter(value: float, unit: str, is_share: bool) -> Parameter:
    # 3 × 10^-4 comes out as 0.00030000000000000003.
    short = float(f"{read_number(value):.12g}")
    value = short if math.isclose(short, value, rel_tol=1e-15) else value
    if value < 0:
        reach = within_limits(-3 * value)
        return Parameter(value=value, min=-reach, max=reach, unit=unit)
    if is_share and value <= 1:
        return Parameter(value=value, min=0, max=1, unit=unit)
    return Parameter(value=value, unit=unit)
