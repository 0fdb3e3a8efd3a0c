"""The one place where JSON from outside becomes values: few, shallow, finite, and with text that can be written."""

import json
import math
from collections.abc import Callable
from typing import Any

from models import limits
from models.errors import InputError, quoted

_TOO_DEEP = f"brackets may be nested at most {limits.NESTING} deep"


def read_json(text: str, as_table: Callable[[list[tuple[str, Any]]], dict[str, Any]] | None = None) -> Any:
    if _has_too_many_values(text):
        raise InputError(f"it has more than the limit of {limits.JSON_VALUES:,} values")
    try:
        data = json.loads(text, object_pairs_hook=as_table, parse_int=_whole_number)
    except ValueError as error:
        raise InputError(f"it is not valid JSON: {str(error)[:100]}") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    _check(data, 0, "")
    return data


def _has_too_many_values(text: str) -> bool:
    """Counted before they are built, since `[],` takes twenty times its length in memory."""
    if len(text) <= limits.JSON_VALUES:
        return False
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    # A value and its key have at most four quotation marks.
    if unescaped.count('"') > 4 * limits.JSON_VALUES:
        return True
    outside_strings = "".join(unescaped.split('"')[::2])
    return sum(map(outside_strings.count, ",[{")) > limits.JSON_VALUES


def _whole_number(digits: str) -> int | float:
    """Beyond 64 bits, a whole number could not be written back."""
    return int(digits) if len(digits) < 19 else float(digits)


def _check(value: object, depth: int, key: str) -> None:
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{quoted(key) if key else 'a number'} is NaN or infinite")
    if isinstance(value, str):
        _check_text(value)
    elif isinstance(value, dict | list):
        if depth >= limits.NESTING:
            raise InputError(_TOO_DEEP)
        for name, part in value.items() if isinstance(value, dict) else ((key, each) for each in value):
            _check_text(name)
            _check(part, depth + 1, name)


def _check_text(text: str) -> None:
    """JSON can spell half of a character, which no encoding can write."""
    try:
        if not text.isascii():
            text.encode()
    except UnicodeEncodeError as error:
        code = f"\\u{ord(text[error.start]):04x}"
        raise InputError(f"a text in it has `{code}`, which is only half of a character") from None
