"""Values as tables print them: with a unit, a decimal comma, or a reminder that they are positive."""

import re
from dataclasses import replace
from itertools import pairwise

from models.errors import quoted
from models.importing.text.lines import split_at
from models.importing.text.names import Names
from models.importing.text.spelling import key_of
from models.importing.text.statements import Assignment
from models.importing.text.tokens import Token, blaming, mistake, written
from models.numbers import exact, read_number
from models.symbolic.parser import COMPARISONS

_TIME = r"(hour|day|week|month|year)s?"
_UNIT = re.compile(
    rf"(?:\( )?(?:(?P<per>per |(?:(?<=\( )1 )?/ ){_TIME}|{_TIME}(?P<power> \^ (?:[{{(] - 1 [}})]|- 1)| - 1)?)(?: \))?"
)
_LONGEST_UNIT = 8


def without_unit(tokens: list[Token], names: Names) -> tuple[list[Token], str]:
    """The value, and its unit of time: `per day`, `days` or nothing."""
    for start in range(max(1, len(tokens) - _LONGEST_UNIT), len(tokens)):
        unit = _UNIT.fullmatch(" ".join(token.text for token in tokens[start:]))
        is_value = tokens[start - 1].kind == "number" or tokens[start - 1].text in (")", "}")
        if unit and is_value and unit[0].count("(") == unit[0].count(")"):
            word = unit[2] or unit[3]
            if not any(token.text in names.declared for token in tokens[start:]):
                is_rate = unit["per"] or unit["power"] or [token.text for token in tokens[:2]] == ["1", "/"]
                return tokens[:start], f"per {word}" if is_rate else f"{word}s"
    return tokens, ""


def tidied(assignment: Assignment, is_start: bool, names: Names, notes: list[str]) -> Assignment:
    tokens = assignment.right
    for pair in pairwise(tokens):
        if all(re.fullmatch("[a-z]{4,}", key_of(each.text)) and not names.find(each.text) for each in pair):
            raise mistake(pair, f"{quoted(written(pair))} looks like words; a comment starts with `#`")
    if len(tokens) > 2 and written(tokens[-2:]).replace(" ", "") in (">0", ">=0"):
        tokens = tokens[:-2] if is_start or all(token.kind != "name" for token in tokens) else tokens
    if (is_start or all(token.kind != "name" for token in tokens)) and split_at(tokens, *COMPARISONS)[1:]:
        raise mistake(tokens, "a comparison is 1 or 0; give the value alone")
    if written(tokens[-2:]).replace(" ", "") in (">0", ">=0", ">1", "<1"):
        notes.append(f"Line {tokens[0].span.line}: {quoted(assignment.name.text)} is a comparison, so it is 1 or 0.")
    text = written(tokens)
    is_index = any(state.endswith(f"_{assignment.name.text}") for state in names.states)
    if is_index and re.match(r"[01] ?,", text):
        raise mistake([assignment.name, *tokens], "an index cannot be read; write out the equations for each value")
    if re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3}){2,}", text):
        tokens = [tokens[0]._replace(text=text.replace(",", ""))]
    elif re.fullmatch(r"[0-9]+,[0-9.]+([eE][-+]?[0-9]+)?", text):
        with blaming(tokens):
            number = exact(read_number(text))
        notes.append(f"Line {tokens[0].span.line}: {quoted(text)} was read as {number}.")
        tokens = [tokens[0]._replace(text=number)]
    elif re.fullmatch(r"[0-9.]+-[0-9.]+", text) and len(tokens) == 3:
        if tokens[0].text == "10" or (tokens[2].kind == tokens[0].kind == "number" and _rises(tokens)):
            raise mistake(tokens, f"{quoted(text)} looks like a range, or a power that lost its `^`; give one number")
    elif len(tokens) > 3 and tokens[0].kind == "number" and [each.text for each in tokens[1:3]] == ["x", "10"]:
        tokens = [tokens[0], tokens[1]._replace(kind="sign", text="·"), *tokens[2:]]
    return replace(assignment, right=tokens)


def _rises(tokens: list[Token]) -> bool:
    return float(tokens[0].text) < float(tokens[2].text)
