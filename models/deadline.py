"""A time limit that every long loop checks, since a thread cannot be stopped from outside."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic

_ends_at: ContextVar[float] = ContextVar("ends_at", default=math.inf)


class DeadlineError(Exception):
    """The work ran past its time limit."""

    def __init__(self) -> None:
        super().__init__("This took too long to compute. Try a shorter horizon or less extreme values.")


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    token = _ends_at.set(min(_ends_at.get(), monotonic() + seconds))
    try:
        yield
    finally:
        _ends_at.reset(token)


def ends_at() -> float:
    return _ends_at.get()


def check_deadline() -> None:
    if monotonic() > _ends_at.get():
        raise DeadlineError
