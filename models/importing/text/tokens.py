"""Pasted text as plain tokens, each of which knows its place in the original."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from models import limits
from models.deadline import check_deadline
from models.errors import InputError, Span, quoted
from models.importing.text import latex
from models.importing.text.spelling import LETTER, REST_OF_NAME, SUBSCRIPTS, SUPERSCRIPTS, plain_characters

OPENING = {"(": ")", "[": "]", "{": "}"}
CLOSING = tuple(OPENING.values())
_TOKEN = re.compile(
    "|".join(
        f"(?P<{kind}>{pattern})"
        for kind, pattern in {
            "comment": r"#.*|^\s*+(?:%|//|```|~~~).*",
            "end": r"\\\\\*?(?:\[[^\]]{0,20}\])?|;|\\cr\b",
            "gap": r"&(?!\s*=)|\\(?:q?quad|eqno)\b",
            "space": rf"\s+|[$&~`⎧⎪⎨⎩]|(?:np|numpy|math)\.(?=[a-z])|{latex.LAYOUT}",
            "environment": latex.ENVIRONMENT,
            "accent": latex.ACCENT,
            "subscript": rf"{latex.SUBSCRIPT}|[{SUBSCRIPTS}]+",
            "superscript": f"[{SUPERSCRIPTS}]+",
            "font": latex.FONT,
            "command": r"\\(?:[A-Za-z]+|.)",
            "number": r"(?:[1-9][0-9]{0,2}(?:(?: |\\,|\{,\})[0-9]{3}(?![0-9]))+(?:\.[0-9]+)?"
            r"|[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?",
            "name": rf"˙?{LETTER}{REST_OF_NAME}",
            "sign": r"--?>|=>|:=|\*\*|\.[*/^]|[<>=!]=|.",
        }.items()
    ),
    re.DOTALL,
)
_SIGNS = {"-->": "->", "=>": "->", "→": "->", ":=": "=", "**": "^", "≤": "<=", "≥": ">=", "≠": "!="}
_SIGNS |= {".*": "*", "./": "/", ".^": "^"}
_DOTS = re.compile("[\u0307˙]")


class Token(NamedTuple):
    kind: str
    """name, number or sign; `end` of a statement; or a `gap`, which may stand between two."""
    text: str
    span: Span
    is_closed: bool = False
    """Whether its last subscript is known to reach its end, as in `β_{HV}` and not in `β_HV`."""

    def touches(self, following: "Token") -> bool:
        return (self.span.line, self.span.end) == (following.span.line, following.span.start)


def span_of(tokens: Sequence[Token]) -> Span:
    """As much of them as is on the first one's line."""
    first = tokens[0].span
    return first._replace(end=max(token.span.end for token in tokens if token.span.line == first.line))


def mistake(tokens: Sequence[Token], message: str) -> InputError:
    return InputError(f"line {tokens[0].span.line}: {message}", "source", span_of(tokens))


@contextmanager
def blaming(tokens: Sequence[Token]) -> Iterator[None]:
    """Give these tokens as the place of any mistake inside that has none."""
    try:
        yield
    except InputError as error:
        raise (error if error.span else mistake(tokens, str(error))) from None


def written(tokens: Sequence[Token]) -> str:
    pieces = [
        token.text if not index or tokens[index - 1].touches(token) else f" {token.text}"
        for index, token in enumerate(tokens)
    ]
    return "".join(pieces)


def tokens_of(line: str, number: int, is_latex: bool) -> list[Token]:
    tokens: list[Token] = []
    for match in _TOKEN.finditer(plain_characters(line)):
        check_deadline()
        token = Token(str(match.lastgroup), match[0], Span(number, *match.span()))
        if token.kind == "comment" or (token.text == "%" and _starts_comment(token, tokens, line, is_latex)):
            break
        with blaming([token]):
            _add(tokens, token)
            if tokens and len(tokens[-1].text) > limits.NAME_CHARACTERS:
                raise InputError(f"a name or a number may have at most {limits.NAME_CHARACTERS} characters")
    return tokens


def _starts_comment(sign: Token, before: list[Token], line: str, is_latex: bool) -> bool:
    """Outside LaTeX a `%` could be a remainder, and anywhere it could be percent."""
    if not before or before[-1].kind == "end":
        return True
    is_percent = before[-1].kind == "number" and (before[-1].touches(sign) or len(line.rstrip()) == sign.span.end)
    return is_latex and not is_percent


def _add(tokens: list[Token], token: Token) -> None:
    kind, text, span, _ = token
    if kind in ("end", "gap"):
        tokens.append(token)
    elif kind == "number":
        tokens.append(token._replace(text=re.sub(r"[ \\{,}]|\.$", "", text)))
    elif kind == "sign":
        tokens.append(Token("name", "sqrt", span) if text == "√" else token._replace(text=_SIGNS.get(text, text)))
    elif kind == "name":
        _add_name(tokens, unicodedata.normalize("NFD", text), span)
    elif kind == "accent":
        _add_name(tokens, latex.accented(text), span)
    elif kind == "subscript":
        _add_subscript(tokens, token)
    elif kind == "superscript":
        raised = tokens_of(unicodedata.normalize("NFKC", text), span.line, False)
        signs = [Token("sign", sign, span) for sign in "^{}"]
        tokens += [*signs[:2], *(each._replace(span=span) for each in raised), signs[2]]
    elif kind == "font":
        start = span.start + text.index("{") + 1
        for each in tokens_of(text[text.index("{") + 1 : -1], span.line, False):
            tokens.append(each._replace(span=Span(span.line, start + each.span.start, start + each.span.end)))
    elif kind == "command":
        tokens.append(Token(*latex.meaning(text), span))
    elif kind == "environment" and "cases" in text and "begin" in text and tokens and tokens[-1].text == "=":
        raise InputError("write a value with cases as `if(t < 30, a, b)`")


def _add_name(tokens: list[Token], text: str, span: Span) -> None:
    """A dot above becomes a prime."""
    name = unicodedata.normalize("NFC", _DOTS.sub("", text))
    if not re.fullmatch(rf"{LETTER}\w*", name):
        raise InputError(f"{quoted(name)} cannot be a name: use letters, digits and `_`")
    tokens += [Token("name", name, span), *(Token("sign", "'", span) for _ in _DOTS.findall(text))]


def _add_subscript(tokens: list[Token], token: Token) -> None:
    # Publishers' LaTeX has `{S}_{h}`.
    last = [each.text for each in tokens[-4:]]
    if last[-3::2] == ["{", "}"] and len(last) > 2 and tokens[-2].kind == "name" and last[0] != "^":
        tokens[-3:] = [tokens[-2]._replace(span=span_of(tokens[-3:]))]
    index = len(tokens) - (2 if tokens and tokens[-1].text == "'" else 1)
    if index < 0 or tokens[index].kind != "name":
        raise InputError("a subscript or a star must come straight after a name")
    name = f"{tokens[index].text}_{latex.subscript(unicodedata.normalize('NFKC', token.text))}"
    is_closed = token.text[-1] == "}" or token.text[0] != "_"
    tokens[index] = Token("name", "log10" if name == "log_10" else name, span_of([tokens[index], token]), is_closed)
