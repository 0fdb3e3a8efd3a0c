"""The whitelist grammar of expressions. Nothing that it does not name can be said."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from models import limits
from models.deadline import check_deadline
from models.errors import InputError, quoted, unknown

FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "min", "max")
RESERVED = (*FUNCTIONS, "t", "pi")
NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{NAME.pattern})"
    r"|(?P<sign>\*\*|[-+*/^(),])|(?P<other>\S))"
)
# What word processors make of the plain operators.
_TYPOGRAPHY = str.maketrans("−–×·÷", "--**/")


@dataclass(frozen=True)
class Expression:
    """`kind` is number, name, sum, product, power or call.

    `text` is the number, the name or the function; for a sum or a product it has one operator for each part.
    """

    kind: str
    text: str
    parts: tuple["Expression", ...] = ()

    def names(self) -> Iterator[str]:
        if self.kind == "name":
            yield self.text
        for part in self.parts:
            yield from part.names()


def parse(text: str) -> Expression:
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise InputError(f"an expression may have at most {limits.EXPRESSION_CHARACTERS} characters")
    check_deadline()
    reader = _Reader(text.translate(_TYPOGRAPHY).strip())
    expression = reader.sum(0)
    if reader.peek():
        raise reader.unexpected()
    return expression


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
        return InputError(f"unexpected {quoted(text)} after {before}")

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
            inner = self.sum(depth + 1)
            self.close()
            return inner
        if self.peek() == "(":
            return self.call(text, depth)
        if text in FUNCTIONS:
            raise InputError(f"the function {quoted(text)} needs brackets, as in `{text}(x)`")
        return Expression("name", text)

    def call(self, function: str, depth: int) -> Expression:
        if function not in FUNCTIONS:
            raise InputError(f"{unknown('function', function, FUNCTIONS)} (to multiply, write `*` before the bracket)")
        arguments: list[Expression] = []
        while not arguments or self.peek() == ",":
            self.take()
            arguments.append(self.sum(depth + 1))
        self.close()
        takes_several = function in ("min", "max")
        if takes_several != (len(arguments) > 1):
            raise InputError(f"`{function}` takes {'two or more arguments' if takes_several else 'one argument'}")
        return Expression("call", function, tuple(arguments))

    def close(self) -> None:
        if self.peek() != ")":
            raise self.unexpected() if self.peek() else InputError("a closing bracket is missing")
        self.take()
