"""The whitelist grammar of expressions. Nothing that it does not name can be said."""

import math
import re
from collections.abc import Callable

from models import limits
from models.deadline import check_deadline
from models.errors import InputError, quoted, unknown
from models.symbolic.expression import Expression

_RESERVED_FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "min", "max")
FUNCTIONS = (*_RESERVED_FUNCTIONS, "tanh", "abs", "ln", "log10", "floor", "mod", "if")
"""The others are functions only before a bracket, since models in format 1 may use them as names."""
RESERVED = (*_RESERVED_FUNCTIONS, "t", "pi")
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_ARGUMENTS = {"mod": (2, "two arguments, as in `mod(t, 7)`"), "if": (3, "three arguments, as in `if(t > 30, a, b)`")}
NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{NAME.pattern})"
    r"|(?P<sign>\*\*|[<>=!]=|[-+*/^(),<>])|(?P<other>\S))"
)
# What word processors make of the plain operators.
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!="})


def parse(text: str) -> Expression:
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise InputError(f"an expression may have at most {limits.EXPRESSION_CHARACTERS} characters")
    check_deadline()
    reader = _Reader(text.translate(_TYPOGRAPHY).strip())
    expression = reader.either(0)
    if reader.peek():
        raise reader.unexpected()
    return expression


def _has_comparison(part: Expression) -> bool:
    return part.kind == "compare" or any(map(_has_comparison, part.parts))


class _Reader:
    def __init__(self, text: str) -> None:
        self.tokens = [(str(match.lastgroup), match.group().strip()) for match in _TOKEN.finditer(text)]
        self.tokens.append(("end", ""))
        self.position = 0

    def peek(self) -> str:
        return self.tokens[self.position][1]

    def take(self) -> str:
        self.position += 1
        return self.tokens[self.position - 1][1]

    def unexpected(self) -> InputError:
        kind, text = self.tokens[self.position]
        if not self.position:
            return InputError(f"an expression cannot start with {quoted(text)}" if text else "the expression is empty")
        before = quoted(self.tokens[self.position - 1][1])
        if kind == "end":
            return InputError(f"the expression ends too early, after {before}")
        if kind in ("name", "number") or text == "(":
            return InputError(f"an operator such as `*` is missing between {before} and {quoted(text)}")
        hint = "; to compare, write `==`" if text == "=" else ""
        return InputError(f"unexpected {quoted(text)} after {before}{hint}")

    def either(self, depth: int) -> Expression:
        return self.joined("or", lambda: self.joined("and", lambda: self.comparison(depth)))

    def joined(self, word: str, read: Callable[[], Expression]) -> Expression:
        parts = [read()]
        while self.peek() == word:
            self.take()
            parts.append(read())
        return parts[0] if len(parts) == 1 else Expression(word, word, tuple(parts))

    def comparison(self, depth: int) -> Expression:
        """`a < t < b` is `a < t and t < b`."""
        left = self.sum(depth)
        tests: list[Expression] = []
        while self.peek() in COMPARISONS:
            # The middle is used twice, so chains within chains would double the work at each depth.
            if tests and _has_comparison(left):
                raise InputError("the middle of `a < x < b` cannot hold a comparison; join the two with `and`")
            sign, right = self.take(), self.sum(depth)
            tests.append(Expression("compare", sign, (left, right)))
            left = right
        return Expression("and", "and", tuple(tests)) if len(tests) > 1 else tests[0] if tests else left

    def sum(self, depth: int) -> Expression:
        operators, parts = self.take() if self.peek() in ("+", "-") else "+", [self.product(depth)]
        while self.peek() in ("+", "-"):
            operators += self.take()
            parts.append(self.product(depth))
        return parts[0] if operators == "+" else Expression("sum", operators, tuple(parts))

    def product(self, depth: int) -> Expression:
        operators, parts = "*", [self.power(depth)]
        while self.peek() in ("*", "/"):
            operators += self.take()
            parts.append(self.power(depth))
        return parts[0] if operators == "*" else Expression("product", operators, tuple(parts))

    def power(self, depth: int) -> Expression:
        if depth > limits.NESTING:
            raise InputError(f"brackets and powers may be nested at most {limits.NESTING} deep")
        if self.peek() in ("+", "-"):
            return Expression("sum", self.take(), (self.power(depth + 1),))
        base = self.atom(depth)
        if self.peek() in ("^", "**"):
            self.take()
            return Expression("power", "^", (base, self.power(depth + 1)))
        return base

    def atom(self, depth: int) -> Expression:
        kind, text = self.tokens[self.position]
        if kind not in ("number", "name") and text != "(":
            raise self.unexpected()
        self.take()
        if kind == "number":
            if not math.isfinite(float(text)):
                raise InputError(f"the number {quoted(text)} is too large")
            return Expression("number", text)
        if text == "(":
            inner = self.either(depth + 1)
            self.close()
            return inner
        if self.peek() == "(":
            return self.call(text, depth)
        if text in _RESERVED_FUNCTIONS:
            raise InputError(f"the function {quoted(text)} needs brackets, as in `{text}(x)`")
        return Expression("name", text)

    def call(self, function: str, depth: int) -> Expression:
        if function not in FUNCTIONS:
            raise InputError(f"{unknown('function', function, FUNCTIONS)} (to multiply, write `*` before the bracket)")
        arguments: list[Expression] = []
        while not arguments or self.peek() == ",":
            self.take()
            arguments.append(self.either(depth + 1))
        self.close()
        count, words = _ARGUMENTS.get(function, (1, "one argument"))
        if function in ("min", "max"):
            count, words = max(2, len(arguments)), "two or more arguments"
        if len(arguments) != count:
            raise InputError(f"`{function}` takes {words}")
        return Expression("call", function, tuple(arguments))

    def close(self) -> None:
        if self.peek() != ")":
            raise self.unexpected() if self.peek() else InputError("a closing bracket is missing")
        self.take()
