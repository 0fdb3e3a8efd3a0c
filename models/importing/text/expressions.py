"""An expression as a paper writes it, put into the language of the model file."""

import re

from models import limits
from models.errors import InputError, quoted, unknown
from models.importing.text.latex import FRACTION
from models.importing.text.lines import OPERATORS
from models.importing.text.names import Names
from models.importing.text.spelling import key_of
from models.importing.text.tokens import CLOSING, OPENING, Token, blaming, mistake, written
from models.symbolic.expression import Expression
from models.symbolic.parser import FUNCTIONS, RESERVED, parse

START = "_"
"""Before a state's name, it stands for that state's start. No name in a text begins so."""
_SHIFTED = (["t", "-"], ["t", "+"])
_HINTS = {
    "%": "a comment starts with `#`, and a remainder is `mod(a, b)`",
    "/": "a comment starts with `#`",
    "|": "write an absolute value as `abs(x)`",
    "'": "a derivative cannot stand on the right, and a name cannot have a prime",
    ",": "write numbers with a point and no commas, and each statement with its own `=`",
    ".": "write a product with `*`",
    "=": "to compare, write `==`",
}


def read_expression(tokens: list[Token], names: Names, notes: list[str]) -> Expression:
    """The tokens' words must have been cut into names."""
    with blaming(tokens):
        reader = _Reader(tokens, names, notes)
        text = reader.terms(0)
        if reader.peek():
            raise reader.unexpected()
        return parse(text)


class _Reader:
    """It writes the signs that were left out. What binds tighter than what is the parser's business."""

    def __init__(self, tokens: list[Token], names: Names, notes: list[str]) -> None:
        self.tokens, self.names, self.notes, self.at = tokens, names, notes, 0

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.at + ahead].text if self.at + ahead < len(self.tokens) else ""

    def take(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def note(self, token: Token, words: str) -> None:
        self.notes.append(f"Line {token.span.line}: {words}")

    def unexpected(self) -> InputError:
        if not self.peek():
            return mistake(self.tokens[-1:], f"the expression ends too early, after {quoted(self.tokens[-1].text)}")
        token = self.tokens[self.at]
        shown = quoted(token.text) if token.text.isprintable() else f"character U+{ord(token.text[0]):04X}"
        hint = "it closes no bracket" if token.text in CLOSING else _HINTS.get(token.text)
        return mistake([token], f"unexpected {shown}" + (f"; {hint}" if hint else ""))

    def has_factor(self) -> bool:
        if self.peek() in ("", "and", "or"):
            return False
        return self.tokens[self.at].kind != "sign" or self.peek() in (*OPENING, FRACTION)

    def terms(self, depth: int) -> str:
        sign, began, last = "", self.at, self.factor(depth)
        pieces = [last]
        while self.peek() in (*OPERATORS, "and", "or") or self.has_factor():
            if not self.has_factor():
                sign, began = self.take().text.replace("·", "*"), self.at - 1
            elif self.tokens[self.at].kind == "number" and self.tokens[self.at - 1].kind != "sign":
                pair = self.tokens[self.at - 1 : self.at + 1]
                raise mistake(pair, f"a sign is missing between {quoted(pair[0].text)} and {quoted(pair[1].text)}")
            elif sign == "/":
                raise self.either_way(began, f"{pieces[-3]}/", last, depth)
            else:
                sign = "*"
            last = self.factor(depth)
            if sign == "/" and last == "1" and self.peek() == "+":
                advice = "a fraction may have lost its brackets; write it as in `a/(1 + b)`"
                raise mistake(self.tokens[began : self.at + 1], advice)
            pieces += [sign, last]
        return " ".join(pieces)

    def either_way(self, began: int, head: str, first: str, depth: int) -> InputError:
        second = self.factor(depth)
        readings = f"{quoted(f'{head}({first}*{second})', 80)} or {quoted(f'({head}{first})*{second}', 80)}"
        return mistake(self.tokens[began : self.at], f"this could be {readings}; write the one that you mean")

    def factor(self, depth: int) -> str:
        if depth > limits.NESTING:
            raise mistake(
                [self.tokens[self.at - 1]], f"brackets and powers may be nested at most {limits.NESTING} deep"
            )
        if self.peek() in ("+", "-"):
            return self.take().text + self.factor(depth + 1)
        began, text = self.at, self.atom(depth)
        if self.peek() == "^":
            text = self.power(text, depth)
        if self.peek() in ("(", "["):
            self.skip_time(began)
        return text

    def skip_time(self, began: int) -> None:
        """`I^2(t)` and `(S + I)(t)` are values at the time t, and no products with it."""
        factor, inside = self.tokens[began : self.at], self.inside()
        if self.peek(len(inside) + 1) not in CLOSING or all(each.kind != "name" for each in factor):
            return
        if inside == ["t"]:
            self.at += 3
        elif inside == ["0"] or (inside[:2] in _SHIFTED and factor[0].text in self.names.varying):
            whole = self.tokens[began : self.at + len(inside) + 2]
            raise mistake(whole, _delay(whole) if inside[1:] else "write `(0)` after each name, as in `I(0)^2`")

    def power(self, base: str, depth: int) -> str:
        began, caret = self.at, self.take()
        is_bare, exponent = self.peek() not in OPENING, self.factor(depth + 1)
        is_euler = base == "e" and "e" not in self.names.declared
        if is_bare and self.has_factor():
            last, following = self.tokens[self.at - 1 : self.at + 1]
            is_run_on = last.touches(following) or last.span == following.span or exponent[0] == "-"
            if is_run_on and (is_euler or last.kind == "name"):
                raise self.either_way(began, f"{base}^", exponent, depth)
        if base == "e" and self.names.exactly("e"):
            self.note(caret, f"`e^` was read as {'`exp`' if is_euler else 'a power of your `e`, not as `exp`'}.")
        return f"exp({exponent})" if is_euler else f"{base}^{exponent}"

    def atom(self, depth: int) -> str:
        if not self.has_factor():
            raise self.unexpected()
        if self.peek() in OPENING:
            return f"({self.bracket(depth, False)})"
        token = self.take()
        if token.text == FRACTION:
            return f"({self.half(token, depth)} / {self.half(token, depth)})"
        return self.number(token) if token.kind == "number" else self.name(token, depth)

    def half(self, fraction: Token, depth: int) -> str:
        if self.peek() != "{":
            raise mistake([fraction], "a fraction needs two pairs of braces, as in `\\frac{a}{b}`")
        return self.atom(depth)

    def bracket(self, depth: int, is_list: bool) -> str:
        opening, parts = self.take(), [self.terms(depth + 1)]
        while is_list and self.peek() == ",":
            self.take()
            parts.append(self.terms(depth + 1))
        if self.peek() != OPENING[opening.text]:
            is_unclosed = self.peek() in ("", *CLOSING)
            raise mistake([opening], f"this `{opening.text}` is never closed") if is_unclosed else self.unexpected()
        self.take()
        return ", ".join(parts)

    def number(self, token: Token) -> str:
        is_factor = self.at > 1 and self.tokens[self.at - 2].text == "·"
        # A PDF gives 2 × 10⁻⁵ as `2 × 10−5`, and 2 × 10⁵ as `2 × 105`.
        for shown in ([token], self.tokens[self.at - 1 : self.at + 2]):
            if is_factor and (power := re.fullmatch("10([1-9]|-[0-9]{1,2})", written(shown))):
                raise mistake(shown, f"a power may have been lost; write `10^{power[1]}`, or else `*` for the product")
        if re.fullmatch("0[0-9]{2}", token.text):
            raise mistake([token], "write numbers with a point and no commas")
        if (letter := re.search("[eE](?=[-+])", token.text)) and letter[0] in self.names.states:
            self.note(token, f"{quoted(token.text)} was read as one number, not as a multiple of `{letter[0]}`.")
        if self.peek() == "%" and self.peek(1) in ("", *OPERATORS, *CLOSING):
            self.take()
            return f"({token.text} / 100)"
        with blaming([token]):
            return str(parse(token.text))

    def name(self, token: Token, depth: int) -> str:
        name, began = token.text, self.at - 1
        is_own = name in self.names.declared
        if name in FUNCTIONS and self.peek() in OPENING and not (is_own and self.inside()[:2] == ["t"]):
            if name == "sqrt" and self.peek() == "[" and self.peek(len(self.inside()) + 2) == "{":
                raise mistake([token], "write a root as a power, as in `x^(1/3)`")
            call = f"{name}({self.bracket(depth, True)})"
            with blaming(self.tokens[began : self.at]):
                if is_own and "," not in call:
                    self.note(token, f"`{name}(…)` was read as the function; to multiply, write `*`.")
                return str(parse(call))
        if name in FUNCTIONS and (name in RESERVED or (not is_own and self.has_factor())):
            raise mistake([token], f"the function `{name}` needs brackets, as in `{name}(x)`")
        return self.applied(token) if self.peek() in ("(", "[") else name

    def inside(self) -> list[str]:
        """What the next bracket holds."""
        texts, depth = [], 0
        for token in self.tokens[self.at :]:
            depth += (token.text in OPENING) - (token.text in CLOSING)
            if depth == 0:
                break
            texts.append(token.text)
        return texts[1:]

    def applied(self, token: Token) -> str:
        """A name before a bracket: `S(t)`, `S(0)`, `f(I)`, a delay, an unknown function, or a product."""
        name, inside = token.text, self.inside()
        whole = self.tokens[self.at - 1 : self.at + len(inside) + 2]
        if len(whole) < len(inside) + 3:
            return name
        arguments, is_own = self.names.arguments.get(name, ()), name in self.names.declared
        varies = name in self.names.varying
        listed = [text for text in inside if text != ","]
        if inside == ["t"] or (arguments and [text for text in listed if text not in "(t)"] == _without_t(arguments)):
            if not is_own:
                self.note(token, f"{quoted(name + '(t)')} has no formula, so it is taken as a constant.")
            self.at += len(inside) + 2
            return name
        if inside == ["0"]:
            self.at += 3
            return START + (name if is_own else self.names.state([token]))
        if varies and inside[:2] in _SHIFTED:
            raise mistake(whole, _delay(whole))
        if _without_t(arguments) and (len(inside) == 1 or "," in inside):
            raise mistake(whole, f"{quoted(name)} can be used only as it is defined, with ({', '.join(arguments)})")
        if varies and (len(inside) == 1 or inside[1:2] == [","] or inside[1:] == [*"(t)"]):
            raise mistake(whole, f"only `{name}(t)` and `{name}(0)` can be read; to multiply, write `*`")
        if is_own and len(inside) == 1 and inside[0] in self.names.varying:
            self.note(token, f"{quoted(written(whole))} was read as a product, not as a function.")
        if not is_own and name != "t":
            is_symbol = len(key_of(name).split("_")[0].rstrip("0123456789")) == 1 or not name.isascii()
            if token.touches(whole[1]) and (not is_symbol or len(inside) == 1 or inside[1:2] == [","]):
                advice = "define it on a line of its own, or to multiply, write `*` before the bracket"
                raise mistake([token], f"{unknown('function', name, FUNCTIONS)} ({advice})")
            if "t" in inside:
                self.note(token, f"{quoted(written(whole))} was read as a product, not as a function.")
        return name


def _delay(tokens: list[Token]) -> str:
    return f"{quoted(written(tokens))} is a delay, which cannot be solved; use a chain of stages"


def _without_t(arguments: tuple[str, ...]) -> list[str]:
    return [name for name in arguments if name != "t"]
