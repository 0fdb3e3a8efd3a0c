"""Superscripts that are part of a name, as in `S^h` and `β^{(1)}`, and no power."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from models.deadline import check_deadline
from models.errors import quoted
from models.importing.text.spelling import key_of
from models.importing.text.tokens import Token, span_of

_LABEL = re.compile(r"\{ \( (\w+) \) \}|\{ (\w+) \}|\( (\w+) \)|(\w+)(?![\w.])")
_LONGEST_LABEL = 5
"""In tokens, as `{(1)}` has."""


class _Raised(NamedTuple):
    base: int
    label: str
    end: int
    is_bare: bool


def with_labels(runs: list[list[Token]], notes: list[str]) -> list[list[Token]]:
    """A label is what the text defines, as in `dS^h/dt = …`, and what nobody means as a power, as in `S^0`."""
    labels: dict[str, set[str]] = {}
    for run in runs:
        for base, label in _defined(run):
            labels.setdefault(key_of(base), set()).add(key_of(label))
    return [_joined(run, labels, notes) for run in runs]


def _raised(run: list[Token], caret: int) -> _Raised | None:
    if not caret or run[caret].text != "^":
        return None
    # The dot of `\dot{S}^h` has become a prime.
    base = caret - 2 if caret > 1 and run[caret - 1].text == "'" else caret - 1
    found = _LABEL.match(" ".join(token.text for token in run[caret + 1 : caret + 1 + _LONGEST_LABEL]))
    if run[base].kind != "name" or not found:
        return None
    return _Raised(base, found[found.lastindex or 0], caret + 1 + len(found[0].split()), bool(found[4]))


def _defined(run: list[Token]) -> Iterator[tuple[str, str]]:
    texts = [token.text for token in run]
    sign = ":" if "->" in texts else "="
    left = texts[: texts.index(sign)] if sign in texts and texts[0] != "pulse" else []
    is_derivative = "dt" in "".join(left)
    for caret in range(len(left)):
        if raised := _raised(run, caret):
            base = left[raised.base]
            is_order = base in ("d", "dt", "t") and is_derivative
            is_operator = raised.end < len(left) and run[raised.end].kind == "name" and not is_derivative
            if not is_order and not is_operator:
                yield base.removeprefix("d") if is_derivative else base, raised.label


def _joined(run: list[Token], labels: dict[str, set[str]], notes: list[str]) -> list[Token]:
    """From the right, as `βS^hI^h` has the word `hI` between its signs."""
    run = list(run)
    for caret in reversed(range(len(run))):
        check_deadline()
        if not (raised := _raised(run, caret)):
            continue
        base, label = run[raised.base], raised.label
        word = key_of(base.text)
        known = [each for start in range(len(word)) for each in labels.get(word[start:], ())]
        is_run_on = raised.is_bare and label[0].isalpha() and key_of(label).startswith(tuple(known))
        is_numbered = label.isdigit() and raised.end - caret > _LONGEST_LABEL
        if key_of(label) in known or is_run_on or is_numbered or (label == "0" and word != "e"):
            name = Token("name", f"{base.text}_{label}", span_of(run[raised.base : raised.end]), not is_run_on)
            run[raised.base : raised.end] = [name, *run[raised.base + 1 : caret]]
            if label.isdigit():
                notes.append(f"{quoted(f'{base.text}^{label}')} was read as {quoted(name.text)}, not as a power.")
    return run
