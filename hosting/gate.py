"""One job at a time, with a short queue. Past that, work is refused at once instead of making everyone slow."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import BoundedSemaphore, Lock
from time import monotonic
from typing import Any, TypeVar

Result = TypeVar("Result")


class BusyError(Exception):
    def __init__(self) -> None:
        super().__init__("The server is busy. Try again in a moment.")


@contextmanager
def _holding(lock: Any, seconds: float) -> Iterator[None]:
    if not lock.acquire(timeout=seconds):
        raise BusyError
    try:
        yield
    finally:
        lock.release()


class Gate:
    def __init__(self, waiting: int, patience: float) -> None:
        self._places, self._turn, self._patience = BoundedSemaphore(waiting + 1), Lock(), patience
        self._thread = ThreadPoolExecutor(1)

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Take a turn, in the caller's thread."""
        with _holding(self._places, 0), _holding(self._turn, self._patience):
            yield

    def run(self, work: Callable[[], Result]) -> Result:
        """Do short work in order of arrival, always on one thread, whose memory stays in the processor's cache."""
        too_late = monotonic() + self._patience

        def in_turn() -> Result:
            if monotonic() > too_late:
                raise BusyError
            return work()

        with _holding(self._places, 0):
            return self._thread.submit(in_turn).result()
