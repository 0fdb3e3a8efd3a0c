"""Lines of tokens, joined and split into one run for each statement, without what a paper prints around it."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from models.deadline import check_deadline
from models.importing.text.tokens import CLOSING, OPENING, Token, written
from models.symbolic.parser import COMPARISONS, FUNCTIONS

OPERATORS = ("+", "-", "*", "·", "/", "^", *COMPARISONS)
_UNFINISHED = (*OPERATORS, *OPENING, "=", ":")
_JOINING_WORDS = ("where", "with", "and")
_LEADING_WORD = re.compile(r"where|with|and|the|initial|(?:condition|value|parameter|equation)s?", re.IGNORECASE)
_EQUATION_NUMBER = re.compile(r"\((?:[1-9][0-9]?(?:\.[0-9]{1,2}){0,2}[a-z]?|[AS]\.?[0-9]{1,2})\)")


def runs_of(lines: Iterable[list[Token]], notes: list[str]) -> Iterator[list[Token]]:
    pieces = (
        _without_number(list(piece), notes)
        for line in lines
        for is_end, piece in groupby(line, lambda token: token.kind == "end")
        if not is_end
    )
    for joined in _joined(pieces):
        for run in [joined] if is_pulse(joined) else _assignments(joined):
            if trimmed := _trimmed([token for token in _without_times(run) if token.kind != "gap"]):
                yield trimmed


def is_pulse(run: list[Token]) -> bool:
    return len(run) > 1 and run[0].text.lower() == "pulse" and run[1].text not in ("=", "->", "(", "'")


def split_at(tokens: list[Token], *signs: str) -> list[list[Token]]:
    """The parts between these signs, where they stand outside brackets."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += _depth([token])
        if token.text in signs and depth <= 0:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _depth(tokens: list[Token]) -> int:
    return sum((token.text in OPENING) - (token.text in CLOSING) for token in tokens)


def _without_number(line: list[Token], notes: list[str]) -> list[Token]:
    """An equation's number stands apart at either end of its line."""
    for length in (3, 4, 5):
        if len(line) > length and _EQUATION_NUMBER.fullmatch(written(line[:length])) and line[length].kind == "name":
            return line[length:]
        if len(line) <= length or not _EQUATION_NUMBER.fullmatch(number := written(line[-length:])):
            continue
        before = line[-length - 1]
        if before.text in (",", ".") or before.kind == "gap":
            return line[:-length]
        if leader := re.search(r"(?:(?<!-)--++|(?<!…)…++)$", "".join(token.text for token in line[:-length])):
            return line[: -length - len(leader[0])]
        if before.text not in (*_UNFINISHED, *FUNCTIONS) and not before.touches(line[-length]):
            notes.append(f"Line {before.span.line}: `{number}` was taken as the equation's number.")
            return line[:-length]
    return line


def _without_times(run: list[Token]) -> list[Token]:
    """Without a closing `, t > 0` or `for all t ≥ 0`, which says nothing."""
    end = len(run)
    while end and run[end - 1].text in (",", "."):
        end -= 1
    if [token.text for token in run[max(end - 3, 0) : end]] not in (["t", ">", "0"], ["t", ">=", "0"]):
        return run
    start = end - 3
    while start and (run[start - 1].text in (",", "for", "all") or run[start - 1].kind == "gap"):
        start -= 1
    is_set_off = any(token.text in (",", "for") for token in run[start : end - 3])
    return run[:start] if is_set_off or (start < end - 3 and run[start - 1].text not in _UNFINISHED) else run


def _joined(lines: Iterable[list[Token]]) -> Iterator[list[Token]]:
    run: list[Token] = []
    depth, is_stated = 0, False
    for line in lines:
        check_deadline()
        texts = [token.text for token in line if token.kind != "gap"]
        last = next((token.text for token in reversed(run) if token.kind != "gap"), "")
        is_open = last in _UNFINISHED or depth > 0
        if not texts or (not is_open and _EQUATION_NUMBER.fullmatch("".join(texts))):
            continue
        states = not {"=", "->", ":"}.isdisjoint(texts)
        continues_right = is_stated and not states and (is_open or texts[0] in OPERATORS)
        # A PDF gives `dS`, `dt` and `= …` a line each.
        continues_left = not is_stated and texts[0] in ("=", "dt")
        if not (continues_right or continues_left):
            yield run
            run, depth, is_stated = [], 0, False
        run += line
        depth += _depth([token for token in line if token.text not in ("{", "}")])
        is_stated |= states
    yield run


def _assignments(run: list[Token]) -> Iterator[list[Token]]:
    """A new one starts at the last comma before its `=` or its arrow."""
    start, depth, comma, is_stated = 0, 0, 0, False
    for index, token in enumerate(run):
        depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
        if is_stated and depth <= 0 and (token.text in (",", *_JOINING_WORDS) or token.kind == "gap"):
            comma = index
        elif token.text in ("=", "->"):
            if comma > start:
                yield run[start:comma]
                start = comma
            is_stated = True
    yield run[start:]


def _trimmed(run: list[Token]) -> list[Token]:
    """Without bullets, words that lead up to it, punctuation, and the braces around a whole system."""
    texts = [token.text for token in run] + [""]
    stated = next((index for index, text in enumerate(texts) if text in ("=", "->")), len(run))
    start, unclosed = 0, _depth(run[:stated])
    while start < stated:
        text, following = texts[start : start + 2]
        is_name = following in ("=", "->", "(", "'", "+")
        is_lead = (_LEADING_WORD.fullmatch(text) and not is_name) or (text == ":" and start > 0)
        if text == "{" and unclosed > 0:
            unclosed -= 1
        elif not (text in (",", "*", "·") or is_lead):
            break
        start += 1
    end, unopened = len(run), -_depth(run[start:])
    while end > start and (texts[end - 1] in (",", ".", *_JOINING_WORDS) or (texts[end - 1] == "}" and unopened > 0)):
        unopened -= texts[end - 1] == "}"
        end -= 1
    return run[start:end]
