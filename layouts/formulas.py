"""Typeset an expression. One walk serves MathML for the page and LaTeX for export."""

from abc import ABC, abstractmethod
from typing import Any

from layouts.markup import Tree, el
from models.model import Model
from models.symbolic.expression import Expression
from models.symbolic.parser import parse
from models.symbols import split_symbol

_CONDITIONS = ("compare", "and", "or")
_SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_MOST_TIMES = 6
_BARS = {"abs": "||", "floor": "⌊⌋"}


class Typesetter(ABC):
    def __init__(self, model: Model, starred: bool = False) -> None:
        self.model, self.starred = model, starred

    @abstractmethod
    def token(self, kind: str, text: str) -> Any:
        """`kind` is mi, mn, mo or mtext, as in MathML."""

    @abstractmethod
    def join(self, kind: str, *parts: Any) -> Any:
        """`kind` is mrow, mfrac, msqrt, msub, msup, msubsup, mtr, fence or cases."""

    def name(self, name: str) -> Any:
        is_declared = name in self.model.observables or name in self.model.parameters
        base, subscript = split_symbol((self.model.quantity(name).symbol if is_declared else "") or name)
        marks = [self.token("mn" if subscript.isdigit() else "mi", subscript)] if subscript else []
        star = [self.token("mo", "∗")] if self.starred and name in self.model.states else []
        letter = self.token("mi", base)
        if marks and star:
            return self.join("msubsup", letter, *marks, *star)
        if marks:
            return self.join("msub", letter, *marks)
        return self.join("msup", letter, *star) if star else letter

    def __call__(self, part: Expression) -> Any:
        if part.kind == "name":
            return self.name(part.text)
        if part.kind == "number":
            mantissa, _, exponent = part.text.lower().partition("e")
            if not exponent:
                return self.token("mn", mantissa)
            power = self.join("msup", self.token("mn", "10"), self.token("mn", exponent.replace("-", "−")))
            return self.join("mrow", self.token("mn", mantissa), self.token("mo", "×"), power)
        if part.kind == "power":
            base, power = part.parts
            is_simple = base.kind == "name" or base.text.isdigit()
            return self.join("msup", self(base) if is_simple else self.join("fence", self(base)), self(power))
        if part.kind == "call":
            if part.text == "sqrt":
                return self.join("msqrt", self(part.parts[0]))
            if part.text == "if":
                return self._cases(part)
            if part.text in _BARS:
                left, right = (self.token("mo", bar) for bar in _BARS[part.text])
                return self.join("mrow", left, self(part.parts[0]), right)
            arguments = [piece for each in part.parts for piece in (self.token("mo", ","), self(each))][1:]
            function = self.name("log_10") if part.text == "log10" else self.token("mi", part.text)
            return self.join("mrow", function, self.join("fence", self.join("mrow", *arguments)))
        if part.kind in _CONDITIONS:
            is_word = part.kind != "compare"
            sign = self._words(f" {part.text} ") if is_word else self.token("mo", _SIGNS.get(part.text, part.text))
            pieces = [piece for each in part.parts for piece in (sign, self._within(part, each))]
            return self.join("mrow", *pieces[1:])
        pairs = list(zip(part.text, part.parts, strict=True))
        if part.kind == "sum":
            return self.join("mrow", *self.terms(pairs))
        top, bottom = ([each for sign, each in pairs if sign == wanted] for wanted in "*/")
        return self.join("mfrac", self._product(top), self._product(bottom)) if bottom else self._product(top)

    def terms(self, signed: list[tuple[str, Expression]]) -> list[Any]:
        terms = []
        for index, (sign, part) in enumerate(signed):
            needs_fence = part.kind in _CONDITIONS or (part.kind == "sum" and (sign == "-" or part.text[0] == "-"))
            operator = [self.token("mo", sign.replace("-", "−"))] if index or sign == "-" else []
            terms.append(self.join("mrow", *operator, self.join("fence", self(part)) if needs_fence else self(part)))
        return terms or [self.token("mn", "0")]

    def derivative(self, state: str) -> Any:
        d = self.token("mi", "d")
        return self.join("mfrac", self.join("mrow", d, self.name(state)), self.join("mrow", d, self.token("mi", "t")))

    def change(self, state: str) -> list[Any]:
        flows = list(zip(self.model.file.flows, self.model.rates, strict=True))
        gains = [("+", rate) for flow, rate in flows if flow.target == state]
        return self.terms(gains + [("-", rate) for flow, rate in flows if flow.source == state])

    def pulses(self) -> list[tuple[Any, list[Any]]]:
        """For each pulse, when it comes and what it changes."""
        words, found = self._words, []
        for record, pulse in zip(self.model.file.pulses, self.model.pulses, strict=True):
            times = [piece for time in record.at[:_MOST_TIMES] for piece in (words(", "), self(parse(time)))][1:]
            when = [words("At "), self.token("mi", "t"), self.token("mo", "="), *times]
            when += [words(f" and {len(record.at) - _MOST_TIMES} more")] if len(record.at) > _MOST_TIMES else []
            for word, text in ((", then every ", record.every), (", until ", record.until)):
                when += [words(word), self(parse(text))] if text else []
            # A comma ends its change, so that a line that wraps does not start with one.
            commas = [[words(",")]] * (len(pulse.changes) - 1) + [[]]
            changes = [
                self.join("mrow", words("  "), self.name(name), self.token("mo", "←"), self(part), *comma)
                for (name, part), comma in zip(pulse.changes.items(), commas, strict=True)
            ]
            found.append((self.join("mrow", *when, words(":")), changes))
        return found

    def _product(self, factors: list[Expression]) -> Any:
        pieces = []
        for index, factor in enumerate(factors):
            if index:
                pieces.append(self.token("mo", "·" if _starts_with_digit(factor) else "\u2062"))
            is_loose = (factor.kind in ("sum", *_CONDITIONS) or (factor.kind, factor.text) == ("call", "if")) and len(
                factors
            ) > 1
            pieces.append(self.join("fence", self(factor)) if is_loose else self(factor))
        return self.join("mrow", *pieces)

    def _cases(self, part: Expression) -> Any:
        rows = []
        while (part.kind, part.text) == ("call", "if"):
            condition, value, part = part.parts
            rows.append((self(value), self.join("mrow", self._words("if "), self(condition))))
        rows.append((self(part), self._words("otherwise")))
        return self.join("cases", *(self.join("mtr", *row) for row in rows))

    def _words(self, text: str) -> Any:
        return self.token("mtext", text.replace(" ", "\xa0"))

    def _within(self, whole: Expression, part: Expression) -> Any:
        return self(part) if part.binds_tighter_than(whole) else self.join("fence", self(part))


def _starts_with_digit(part: Expression) -> bool:
    return part.kind == "number" or (part.kind in ("power", "product") and _starts_with_digit(part.parts[0]))


class MathML(Typesetter):
    def token(self, kind: str, text: str) -> Tree:
        if text == "\u2062":
            return el("mspace", width="0.15em")
        return el(kind, text, form="infix") if text in "+−" else el(kind, text)

    def join(self, kind: str, *parts: Tree) -> Tree:
        if kind == "cases":
            return el("mrow", el("mo", "{"), el("mtable.cases", *parts))
        if kind == "mtr":
            return el(kind, *(el("mtd", part) for part in parts))
        return el("mrow", el("mo", "("), *parts, el("mo", ")")) if kind == "fence" else el(kind, *parts)


def math(*parts: Tree) -> Tree:
    return el("math", *parts, displaystyle="true")


def equation(left: Tree, *terms: Tree) -> Tree:
    """Each term stands alone, so that a long line can wrap."""
    return el("div.equation", math(left, el("mo", "=")), el("span", *map(math, terms)))
