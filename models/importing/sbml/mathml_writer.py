"""Our expressions as MathML."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from models.importing.sbml import algebra
from models.numbers import exact
from models.symbolic.expression import Expression
from models.symbolic.parser import parse

_MATHML = "http://www.w3.org/1998/Math/MathML"
_TIME = "http://www.sbml.org/sbml/symbols/time"
_SIGNS = {"<": "lt", "<=": "leq", ">": "gt", ">=": "geq", "==": "eq", "!=": "neq"}
_FUNCTIONS = {"log": "ln", "log10": "log", "sqrt": "root"}
"""The others have the same name. MathML's `log` is to base 10, and its `root` is the square root."""


def element(tag: str, *children: Element | str | None, **attributes: str | bool) -> Element:
    """A string among the children is its text. Attributes that are empty are left out."""
    texts = {key: str(value).lower() if isinstance(value, bool) else value for key, value in attributes.items()}
    made = Element(tag, {key: value for key, value in texts.items() if value})
    made.extend(child for child in children if isinstance(child, Element))
    made.text = "".join(child for child in children if isinstance(child, str))
    return made


def _apply(operator: str, *operands: Element) -> Element:
    return element("apply", element(operator), *operands)


class MathWriter:
    def __init__(self, ids: Mapping[str, str], mod: str) -> None:
        self.ids, self.mod = ids, mod
        self.uses_mod = False

    def math(self, expression: Expression, is_condition: bool = False) -> Element:
        return element("math", self._truth(expression) if is_condition else self._value(expression), xmlns=_MATHML)

    def definitions(self) -> list[Element]:
        """MathML's `rem` has the sign of the dividend, and our `mod` that of the divisor."""
        body = MathWriter({"a": "a", "b": "b"}, self.mod)._value(parse("a - b * floor(a / b)"))
        function = element("lambda", *(element("bvar", element("ci", each)) for each in "ab"), body)
        return [element("functionDefinition", element("math", function, xmlns=_MATHML), id=self.mod)] * self.uses_mod

    def _truth(self, expression: Expression) -> Element:
        if expression.kind in ("and", "or"):
            return _apply(expression.kind, *map(self._truth, expression.parts))
        if expression.kind == "compare":
            return _apply(_SIGNS[expression.text], *map(self._value, expression.parts))
        return _apply("neq", self._value(expression), self._value(algebra.ZERO))

    def _value(self, expression: Expression) -> Element:
        kind, text = expression.kind, expression.text
        if kind == "number":
            return _number(float(text))
        if kind == "name":
            if text in self.ids:
                return element("ci", self.ids[text])
            return element("pi") if text == "pi" else element("csymbol", "t", encoding="text", definitionURL=_TIME)
        if algebra.is_condition(expression):
            return self._piecewise(expression, algebra.ONE, algebra.ZERO)
        if (kind, text) == ("call", "if"):
            return self._piecewise(*expression.parts)
        parts = [self._value(part) for part in expression.parts]
        if kind == "sum":
            signed = [part if sign == "+" else _apply("minus", part) for sign, part in zip(text, parts, strict=True)]
            return _apply("minus", *parts) if text == "+-" else _joined("plus", signed)
        if kind == "product":
            above, below = ([part for each, part in zip(text, parts, strict=True) if each == sign] for sign in "*/")
            top = _joined("times", above or [_number(1)])
            return _apply("divide", top, _joined("times", below)) if below else top
        if text == "mod":
            self.uses_mod = True
            return element("apply", element("ci", self.mod), *parts)
        return _apply("power" if kind == "power" else _FUNCTIONS.get(text, text), *parts)

    def _piecewise(self, condition: Expression, then: Expression, otherwise: Expression) -> Element:
        piece = element("piece", self._value(then), self._truth(condition))
        return element("piecewise", piece, element("otherwise", self._value(otherwise)))


def _joined(operator: str, parts: list[Element]) -> Element:
    return parts[0] if len(parts) == 1 else _apply(operator, *parts)


def _number(value: float) -> Element:
    mantissa, _, exponent = exact(value).partition("e")
    if not exponent:
        return element("cn", mantissa)
    separator = element("sep")
    separator.tail = exponent
    return element("cn", mantissa, separator, type="e-notation")
