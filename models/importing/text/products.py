"""Words such as `βSI`, cut into the names that they multiply.

A word that is declared is a name. Any other is cut where that needs the fewest new names, each of which must look like
a symbol: one letter, perhaps with a subscript. If two cuts are as good, the user is asked. A new name has no value, so
nothing is computed until the user has seen it.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from models.deadline import check_deadline
from models.errors import InputError, Span, quoted
from models.importing.text.names import Names
from models.importing.text.spelling import SPELLED_GREEK, key_of, plain_name
from models.importing.text.tokens import CLOSING, OPENING, Token, mistake
from models.symbolic.parser import FUNCTIONS

_LONGEST_PRODUCT = 40
_MOST_STEPS = 200_000
_GREEK = "[α-ωΑ-Ω]"
_FUNCTION_AT_END = re.compile(r"(?<![a-z_])(?:exp|log|ln|sqrt|sin|cos|tanh)$")


class Word(NamedTuple):
    """All that decides how a word is cut."""

    text: str
    is_closed: bool
    is_starred: bool
    """Next to a `*`, so that its writer does not leave that sign out."""
    is_raised: bool
    """Before `^`, where a last `e` is Euler's number."""
    is_called: bool
    """Before a bracket, where it may end in a function."""
    is_inside: bool
    """In a function's brackets or an exponent, where a `t` is likely to be time."""


class Products:
    def __init__(self, names: Names, expressions: list[list[Token]], given: Iterable[str]) -> None:
        self.names, self.steps = names, 0
        self.given = {key_of(plain_name(name)) for name in given}
        self.read_as: dict[str, str] = {}
        letters = "".join(re.findall(r"^[A-Z]_?([A-Za-z])$", "\n".join(names.states), re.MULTILINE))
        self.symbol = re.compile(
            rf"(?:{SPELLED_GREEK}|{_GREEK}|[A-Za-z])(?:_?[0-9]+|_[a-z]+[0-9]*|_[A-Z]+[0-9]*|_{_GREEK}|[a-z{letters}])?"
        )
        words = {token: word for tokens in expressions for token, word in self._words(tokens)}
        readings: dict[Word, list[str]] = {}
        # Short words come first, so that `μS` has made μ known by the time of `μpN`.
        for token, word in sorted(words.items(), key=lambda pair: self._order(pair[1].text)):
            check_deadline()
            if word not in readings:
                readings[word] = self._read(token, word)
        self.pieces = {token: readings[word] for token, word in words.items()}
        for tokens in expressions:
            self._check_no_state_twice(tokens)

    def cut(self, tokens: list[Token]) -> list[Token]:
        """The tokens with one for each name, in its declared spelling."""
        result = []
        for token in tokens:
            pieces = self.pieces.get(token, [token.text])
            (line, start, end), is_as_typed = token.span, len(token.text) == token.span.end - token.span.start
            for piece in pieces:
                span = Span(line, start, start + len(piece)) if is_as_typed else Span(line, start, end)
                start += len(piece) * is_as_typed
                is_word = token in self.pieces and piece not in (*FUNCTIONS, "t", "e")
                result.append(Token(token.kind, self.names.find(piece) or piece if is_word else piece, span))
        return result

    def _check_no_state_twice(self, tokens: list[Token]) -> None:
        """`γI I` is far more likely to be γ_I times I than a square."""
        for is_product, group in groupby(tokens, lambda token: token.kind == "name" or token.text in ("*", "·")):
            factors = {token: self.pieces.get(token, []) for token in group if is_product}
            counts = Counter(piece for pieces in factors.values() for piece in pieces)
            for token, pieces in factors.items():
                if pieces[1:] and counts[pieces[-1]] > 1 and pieces[-1] in self.names.states:
                    raise _either(token, [[token.text], pieces])

    def _order(self, text: str) -> tuple[int, bool]:
        return len(key_of(text)), not text.endswith(tuple(self.names.states))

    def _words(self, tokens: list[Token]) -> Iterator[tuple[Token, Word]]:
        texts, inside = ["", *(token.text for token in tokens), ""], [False]
        for before, token, after in zip(texts, tokens, texts[2:], strict=False):
            if token.text in OPENING:
                inside.append(inside[-1] or before.endswith(("^", *FUNCTIONS)))
            elif token.text in CLOSING and len(inside) > 1:
                inside.pop()
            elif token.kind == "name" and token.text not in ("t", "and", "or"):
                if token.text == "dt" and not self.names.exactly("dt"):
                    raise mistake([token], "a derivative cannot stand on the right; write out what it equals")
                if not (token.text in FUNCTIONS and after in OPENING):
                    place = ("*" in (before, after), after == "^", after in OPENING, inside[-1])
                    yield token, Word(token.text, token.is_closed, *place)

    def _read(self, token: Token, word: Word) -> list[str]:
        text = word.text
        if self.names.exactly(text) or (text == "e" and word.is_raised):
            return [text]
        if key_of(text) in self.given or len(text) > _LONGEST_PRODUCT:
            return [self.names.add(text)]
        if word.is_called and (function := _FUNCTION_AT_END.search(text)) and function.start():
            pieces = [*self._read(token, word._replace(text=text[: function.start()], is_called=False)), function[0]]
        else:
            pieces = self._best(token, word)
        for piece in pieces:
            if not self._is_known(piece, word, piece is pieces[-1]) and piece not in FUNCTIONS:
                self.names.add(piece)
        if (reading := "*".join(self.names.find(piece) or piece for piece in pieces)) != text:
            self.read_as[text] = reading
        return pieces

    def _best(self, token: Token, word: Word) -> list[str]:
        readings = [pieces for pieces in self._readings(token, word, 0, []) if self._is_likely(pieces, word)]
        costs = [sum(not self._is_known(piece, word, piece is each[-1]) for piece in each) for each in readings]
        fewest = min(costs, default=0)
        best = [each for each, cost in zip(readings, costs, strict=True) if cost == fewest] or [[word.text]]
        is_letter = re.fullmatch(SPELLED_GREEK, word.text)
        if len(best) == 1 and len(best[0]) > 1 and (is_letter or ("t" in best[0] and not word.is_inside)):
            best.append([word.text])
        if len(best) > 1:
            raise _either(token, best)
        return best[0]

    def _readings(self, token: Token, word: Word, start: int, before: list[str]) -> Iterator[list[str]]:
        text = word.text
        if start == len(text):
            yield before
        for end in range(len(text), start, -1):
            self.steps += 1
            if self.steps > _MOST_STEPS:
                raise mistake([token], "there are too many ways to read the products; write `*` where you multiply")
            piece, rest = text[start:end], text[end:]
            is_in_subscript = word.is_closed and "_" in text and "_" not in rest
            # No one writes a square as `aa`, but many a word has a letter twice.
            if (rest and (is_in_subscript or not rest[0].isalpha() or piece[-1] == "_")) or piece in before:
                continue
            if self._is_known(piece, word, not rest) or self._is_symbol(piece, word, not rest):
                yield from self._readings(token, word, end, [*before, piece])

    def _is_known(self, piece: str, word: Word, is_last: bool) -> bool:
        is_constant = (piece == "e" and word.is_raised and is_last) or (piece in ("pi", "π") and word.is_inside)
        return piece == "t" or is_constant or self.names.find(piece) is not None

    def _is_symbol(self, piece: str, word: Word, is_last: bool) -> bool:
        """A small letter is a subscript that lost its mark, unless it is a state, the time or Euler's number."""
        if len(key_of(piece)) == 2 and piece[-1].islower():
            is_constant = piece[-1] == "t" and word.is_inside
            if is_constant or piece[-1] in self.names.states or (piece[-1] == "e" and word.is_raised and is_last):
                return False
        return bool(self.symbol.fullmatch(piece))

    def _is_likely(self, pieces: list[str], word: Word) -> bool:
        """Whether a reading with new names is not just an ordinary word, such as `Imax` or `CFR`, taken apart."""
        known = [self._is_known(piece, word, piece is pieces[-1]) for piece in pieces]
        if all(known) or len(pieces) == 1:
            return True
        if word.text.isascii() and (word.is_starred or not any(known)):
            return False
        if "t" in pieces and not word.is_inside:
            return False
        for left, right, is_known in zip(pieces, pieces[1:], known[1:], strict=False):
            joint = left[-1] + right[0]
            is_variable = right in ("t", "e") or self.names.find(right) in self.names.states
            if re.fullmatch("[a-z]{2}", joint) and not (is_known and is_variable):
                return False
            if re.fullmatch("[A-Z][A-Za-z]", joint) and not is_known:
                return False
        return True


def _either(token: Token, readings: list[list[str]]) -> InputError:
    shown = " or ".join(f"`{'*'.join(each)}`" if each[1:] else "one name" for each in readings[:4])
    advice = ", or give the name a value" if any(len(each) == 1 for each in readings) else ""
    return mistake([token], f"{quoted(token.text)} could be {shown}; write `*` where you multiply{advice}")
