"""The lines with a colon, such as `horizon: 365` and `infected: E, I`."""

from collections.abc import Iterable
from typing import Any

from models import limits
from models.errors import InputError
from models.importing.text.names import Names
from models.importing.text.tokens import Token, blaming, mistake, written
from models.importing.text.values import without_unit
from models.numbers import read_number

_LONGEST = {"name": 200, "time_unit": 200, "description": 2000, "citation": 2000}


def read_settings(
    given: dict[str, list[Token]], names: Names, values: Iterable[tuple[list[Token], str]]
) -> dict[str, Any]:
    """Keys of the model file. `values` come with their units, which tell the unit of time if no line does."""
    settings: dict[str, Any] = {key: given[key][0].text for key in _LONGEST if key in given}
    for key, words in settings.items():
        if len(words) > _LONGEST[key]:
            raise mistake(given[key], f"`{key}:` may have at most {_LONGEST[key]:,} characters")
    units = [(given["time_unit"], settings["time_unit"]), *values] if "time_unit" in given else [*values]
    if "horizon" in given:
        units.append(without_unit(given["horizon"], names))
        settings["horizon"] = _horizon(units[-1][0])
    return {"time_unit": _common_time_unit(units) or "day"} | settings


def named_infected(given: dict[str, list[Token]], names: Names) -> tuple[str, ...] | None:
    if "infected" not in given:
        return None
    tokens = [each for each in given["infected"] if each.text not in (*",+{}[]", "and")]
    is_none = written(tokens) == "none" and "none" not in names.states
    return () if is_none else tuple(dict.fromkeys(names.state([token]) for token in tokens))


def _horizon(tokens: list[Token]) -> float:
    with blaming(tokens):
        horizon = read_number(written(tokens))
        if not limits.SHORTEST_HORIZON <= horizon <= limits.HORIZON:
            raise InputError(f"the horizon must be between {limits.SHORTEST_HORIZON} and {limits.HORIZON:,.0f}")
        return horizon


def _common_time_unit(units: list[tuple[list[Token], str]]) -> str | None:
    words = [(unit.lower().removeprefix("per ").removesuffix("s"), tokens) for tokens, unit in units if unit]
    for word, tokens in words:
        if word != words[0][0]:
            other = f"line {words[0][1][0].span.line} in {words[0][0][:40]}s"
            raise mistake(tokens, f"this is in {word}s and {other}; units are not converted, so use one for all")
    return words[0][0] if words else None
