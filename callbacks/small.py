"""The only requests that the worker computes itself: short ones, for a preset of the host's with values changed.

Keys are admitted by name, so that a new one goes to a helper until somebody has shown it to be cheap.
"""

from typing import Any

from hosting.helper import Body, read_request
from models.links import link_keys

_MOST_BYTES = 4000
_PLAIN_KEYS = {"name", "reach", "enter", "held", "display", "model", "preset", "set"}
_LINK_KEYS = {"v", "model", "preset", "p", "o", "name", "view", "log", "embed", "lesson", "step", "answer"}


def small_request(body: Body) -> dict[str, Any] | None:
    """The request, if it is known to be small."""
    if len(body) > _MOST_BYTES:
        return None
    request = read_request(body)
    return request if _is_small(request) else None


def _is_small(record: object) -> bool:
    return isinstance(record, dict) and all(_is_small_part(key, value) for key, value in record.items())


def _is_small_part(key: str, value: object) -> bool:
    if value is None or key in _PLAIN_KEYS:
        return True
    if key in ("workspace", "scenario"):
        return _is_small(value)
    if key == "pins":
        return isinstance(value, list) and all(map(_is_small, value))
    return key == "link" and isinstance(value, str) and link_keys(value) <= _LINK_KEYS
