"""A time limit that every long loop checks, since a thread cannot be stopped from outside."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic

SHORTER = "Try a shorter horizon or less extreme values."
_limit: ContextVar[tuple[float, float]] = ContextVar("limit", default=(math.inf, math.inf))
"""When the time is up, and how many seconds it was."""


class DeadlineError(Exception):
    """The work ran past its time limit."""


def too_long(seconds: float, advice: str = SHORTER) -> str:
    return f"This took longer than the limit of {seconds:g} s. {advice}"


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    token = _limit.set(min(_limit.get(), (monotonic() + seconds, seconds)))
    try:
        yield
    finally:
        _limit.reset(token)


def ends_at() -> float:
    return _limit.get()[0]


def check_deadline() -> None:
    end, seconds = _limit.get()
    if monotonic() > end:
        raise DeadlineError(too_long(seconds))
