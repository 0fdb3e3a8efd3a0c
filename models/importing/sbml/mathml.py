"""MathML as expressions of our own language, with function definitions written out."""

import math
from collections.abc import Callable, Mapping
from functools import cache, reduce
from itertools import pairwise
from typing import Any

import libsbml

from models import limits
from models.deadline import check_deadline
from models.errors import InputError, quoted
from models.importing.sbml import algebra
from models.importing.sbml.algebra import ONE, TIME, ZERO, call, compared, joined, number
from models.symbolic.expression import Expression
from models.symbolic.parser import parse

_MOST_STEPS = 200_000
_DEEPEST = 150
_PIECES_AT_ONCE = 20
"""Each piece of a `piecewise` is one more bracket."""
_AVOGADRO = 6.02214179e23
"""As SBML fixes it."""
_SIGNS = {"lt": "<", "leq": "<=", "gt": ">", "geq": ">=", "eq": "==", "neq": "!="}
_OPERATORS = {
    libsbml.AST_PLUS: "plus",
    libsbml.AST_MINUS: "minus",
    libsbml.AST_TIMES: "times",
    libsbml.AST_DIVIDE: "divide",
    libsbml.AST_POWER: "power",
    libsbml.AST_FUNCTION_DELAY: "delay",
}
_CONSTANTS = {
    libsbml.AST_NAME_TIME: TIME,
    libsbml.AST_NAME_AVOGADRO: number(_AVOGADRO),
    libsbml.AST_CONSTANT_TRUE: ONE,
    libsbml.AST_CONSTANT_FALSE: ZERO,
    libsbml.AST_CONSTANT_E: call("exp", ONE),
}
_OF_ONE = {
    **{same: f"{same}(x)" for same in ("exp", "ln", "sin", "cos", "tanh", "abs", "floor")},
    "ceiling": "-floor(-x)",
    "tan": "sin(x) / cos(x)",
    "cot": "cos(x) / sin(x)",
    "sec": "1 / cos(x)",
    "csc": "1 / sin(x)",
    "sinh": "tanh(x) * (exp(x) + exp(-x)) / 2",
    "cosh": "(exp(x) + exp(-x)) / 2",
    "coth": "1 / tanh(x)",
    "sech": "2 / (exp(x) + exp(-x))",
    "csch": "2 / (exp(x) + exp(-x)) / tanh(x)",
    "arcsinh": "if(x < 0, -1, 1) * ln(abs(x) + sqrt(x^2 + 1))",
    "arccosh": "ln(x + sqrt(x^2 - 1))",
    "arctanh": "ln((1 + x) / (1 - x)) / 2",
    "arccoth": "ln((x + 1) / (x - 1)) / 2",
    "arcsech": "ln((1 + sqrt(1 - x^2)) / x)",
    "arccsch": "if(x < 0, -1, 1) * ln((1 + sqrt(x^2 + 1)) / abs(x))",
}
_OF_TWO = {
    "root": "y^(1 / x)",
    "log": "ln(y) / ln(x)",
    "quotient": "if(x / y < 0, -floor(-x / y), floor(x / y))",
    "rem": "if(x < 0, -1, 1) * mod(abs(x), abs(y))",
    "implies": "x == 0 or y != 0",
}
_OF_NUMBERS: dict[str, Callable[[float], float]] = {
    "arcsin": math.asin,
    "arccos": math.acos,
    "arctan": math.atan,
    "factorial": lambda value: math.gamma(value + 1),
}
"""The language has nothing to build these from."""
_parsed = cache(parse)


class MathReader:
    def __init__(
        self,
        model: Any,
        meanings: Mapping[str, Expression],
        rate_of: Callable[[str], Expression],
        set_apart: Callable[[Expression], Expression],
    ) -> None:
        """`rate_of` and `set_apart` give the name of a new derived quantity."""
        self.functions = {each.getId(): each for each in model.getListOfFunctionDefinitions()}
        self.meanings, self.rate_of, self.set_apart = meanings, rate_of, set_apart
        self.steps = 0
        self.has_open_piecewise = False

    def read(self, node: Any, local: Mapping[str, Expression] | None = None) -> Expression:
        expression = self._read(node, local or {}, 0)
        self._spend(algebra.size_of(expression))
        return expression

    def _spend(self, steps: int) -> None:
        check_deadline()
        self.steps += steps
        if self.steps > _MOST_STEPS:
            raise InputError(f"with their functions written out, the formulas have more than {_MOST_STEPS:,} terms")

    def _read(self, node: Any, local: Mapping[str, Expression], depth: int) -> Expression:
        self._spend(1)
        if depth > _DEEPEST:
            raise InputError(f"formulas and functions are nested more than {_DEEPEST} deep, or call themselves")
        kind = node.getType()
        if node.isNumber():
            return _number(node)
        if kind in _CONSTANTS:
            return _CONSTANTS[kind]
        if kind == libsbml.AST_CONSTANT_PI:
            return number(math.pi) if "pi" in self.meanings else algebra.name("pi")
        if kind == libsbml.AST_NAME:
            if meaning := local.get(node.getName()) or self.meanings.get(node.getName()):
                return meaning
            raise InputError(f"{quoted(node.getName())} is not declared")
        parts = [self._read(child, local, depth + 1) for child in _children(node)]
        if kind == libsbml.AST_FUNCTION_RATE_OF and len(parts) == 1:
            return self._rate(parts[0])
        if kind not in (libsbml.AST_PLUS, libsbml.AST_TIMES):
            self._spend(sum(map(algebra.size_of, parts)) // 8)
        if kind == libsbml.AST_FUNCTION:
            return self._inlined(node.getName(), parts, depth)
        return self._applied(_OPERATORS.get(kind) or node.getName() or "unknown", parts)

    def _rate(self, target: Expression) -> Expression:
        if target.kind not in ("name", "number"):
            raise InputError("`rateOf` needs the id of one quantity")
        return self.rate_of(target.text) if target.kind == "name" else ZERO

    def _inlined(self, id: str, arguments: list[Expression], depth: int) -> Expression:
        function = self.functions.get(id)
        if function is None or function.getBody() is None:
            raise InputError(f"the function {quoted(id)} is not defined")
        names = [function.getArgument(index).getName() for index in range(function.getNumArguments())]
        if len(names) != len(arguments):
            raise InputError(f"the function {quoted(id)} takes {len(names)} arguments, but is given {len(arguments)}")
        # Before SBML had `rateOf`, tools wrote it as a function with no value and this annotation.
        if len(names) == 1 and function.getBody().isNaN() and "wiki/Derivative" in function.getAnnotationString():
            return self._rate(arguments[0])
        expression = self._read(function.getBody(), dict(zip(names, arguments, strict=True)), depth + 1)
        self._spend(algebra.size_of(expression) // 8)
        return expression

    def _applied(self, function: str, parts: list[Expression]) -> Expression:
        match function, parts:
            case "plus", _:
                return self._sum(parts)
            case "times", _:
                return algebra.product(*parts)
            case "minus", [only]:
                return algebra.negated(only)
            case "minus", [left, right]:
                return algebra.difference(left, right)
            case "divide", [above, below]:
                return algebra.ratio(above, below)
            case "power", [base, exponent]:
                return algebra.power(base, exponent)
            case ("root", [Expression("number", "2"), only]) | ("root", [only]):
                return call("sqrt", only)
            case ("log", [Expression("number", "10"), only]) | ("log", [only]):
                return call("log10", only)
            case "min" | "max", [first, *others]:
                return call(function, *parts) if others else first
            case "and" | "or", _:
                return joined(function, *parts)
            case "xor", _:
                return reduce(lambda left, right: compared("!=", left, right), map(algebra.truth, parts), ZERO)
            case "not", [only]:
                return algebra.denied(only)
            case "piecewise", [_, *_]:
                return self._piecewise(parts)
            case _, [_, _, *_] if function in _SIGNS:
                return joined("and", *(compared(_SIGNS[function], *pair) for pair in pairwise(parts)))
            case _, [x] if function in _OF_ONE:
                return _parsed(_OF_ONE[function]).replaced({"x": x})
            case _, [x, y] if function in _OF_TWO:
                return _parsed(_OF_TWO[function]).replaced({"x": x, "y": y})
            case _, [x] if function in _OF_NUMBERS and (value := algebra.literal(x)) is not None:
                try:
                    return number(_OF_NUMBERS[function](value))
                except (ValueError, OverflowError):
                    raise InputError(f"`{function}` is undefined for {value:g}") from None
            case "delay", _:
                raise InputError("delays (the `delay` function) are not supported")
        arguments = "" if function in _OF_NUMBERS or function.startswith("arc") else f" of {len(parts)} arguments"
        raise InputError(f"the MathML function {quoted(function)}{arguments} is not supported")

    def _piecewise(self, parts: list[Expression]) -> Expression:
        self.has_open_piecewise |= len(parts) % 2 == 0
        result = parts.pop() if len(parts) % 2 else ZERO
        while parts:
            result = algebra.chosen(parts.pop(), parts.pop(), result)
            if parts and len(parts) % (2 * _PIECES_AT_ONCE) == 0 and result.parts:
                result = self.set_apart(result)
        return result

    def _sum(self, terms: list[Expression]) -> Expression:
        """One that is too long for a model file, as a series of data can be, is added up in parts."""
        whole = algebra.total(*terms)
        if len(terms) < _PIECES_AT_ONCE:
            return whole
        self._spend(algebra.size_of(whole) // 8)
        if len(str(whole)) < limits.EXPRESSION_CHARACTERS * 0.8:
            return whole
        firsts = range(0, len(terms), _PIECES_AT_ONCE)
        return algebra.total(*(self.set_apart(algebra.total(*terms[at : at + _PIECES_AT_ONCE])) for at in firsts))


def _number(node: Any) -> Expression:
    if node.getType() == libsbml.AST_RATIONAL:
        return algebra.ratio(number(node.getNumerator()), number(node.getDenominator()))
    if node.getType() == libsbml.AST_REAL_E and math.isfinite(node.getValue()):
        # Multiplied out, 5.5e-5 would gain a last digit.
        mantissa, exponent = f"{node.getMantissa():.15e}".split("e")
        return number(float(f"{mantissa}e{int(exponent) + node.getExponent()}"))
    return number(node.getValue())


def _children(node: Any) -> list[Any]:
    """A long sum or product comes as a chain of pairs, which is unwound here."""
    kind, backwards = node.getType(), []
    if kind == libsbml.AST_FUNCTION_PIECEWISE:
        return _pieces(node)
    while True:
        backwards += [node.getChild(index) for index in reversed(range(node.getNumChildren()))]
        if kind not in (libsbml.AST_PLUS, libsbml.AST_TIMES) or not backwards or backwards[-1].getType() != kind:
            return backwards[::-1]
        node = backwards.pop()


def _pieces(node: Any) -> list[Any]:
    """COPASI has only if-then-else, so its tables are chains, which may end in NaN for want of an `otherwise`."""
    pieces = [node]
    while len(pieces) % 2 and pieces[-1].getType() == libsbml.AST_FUNCTION_PIECEWISE:
        last = pieces.pop()
        pieces += map(last.getChild, range(last.getNumChildren()))
    return pieces[:-1] if len(pieces) % 2 and len(pieces) > 1 and pieces[-1].isNaN() else pieces
