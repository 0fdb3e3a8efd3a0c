"""One job at a time, with a short queue. Past that, work is refused at once instead of making everyone slow."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore, Lock


class BusyError(Exception):
    def __init__(self) -> None:
        super().__init__("The server is busy. Try again in a moment.")


class Gate:
    def __init__(self, waiting: int, patience: float) -> None:
        self._places, self._turn, self._patience = BoundedSemaphore(waiting + 1), Lock(), patience

    @contextmanager
    def entered(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise BusyError
        try:
            if not self._turn.acquire(timeout=self._patience):
                raise BusyError
            try:
                yield
            finally:
                self._turn.release()
        finally:
            self._places.release()
