"""One job at a time, with a short queue. Past that, work is refused at once instead of making everyone slow."""

from bisect import insort
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event, Lock
from time import monotonic


class BusyError(Exception):
    def __init__(self) -> None:
        super().__init__("The server is busy. Try again in a moment.")


@dataclass(eq=False)
class _Ticket:
    rank: float
    called: Event = field(default_factory=Event)


class Gate:
    def __init__(self, waiting: int, patience: float) -> None:
        self._most_waiting, self._patience = waiting, patience
        self._lock = Lock()
        self._queue: list[_Ticket] = []
        self._is_taken = False

    @contextmanager
    def turn(self, gives_way: float = 0) -> Iterator[None]:
        """Turns go in order of arrival, except that this one lets pass whoever comes within `gives_way` seconds.

        Work that gives way also leaves half of the queue to the rest.
        """
        ticket = _Ticket(monotonic() + gives_way)
        self._join(ticket, self._most_waiting // 2 if gives_way else self._most_waiting)
        try:
            if not ticket.called.wait(self._patience + gives_way):
                raise BusyError
            yield
        finally:
            self._leave(ticket)

    def _join(self, ticket: _Ticket, most_waiting: int) -> None:
        with self._lock:
            if not self._is_taken:
                self._is_taken = True
                ticket.called.set()
            elif len(self._queue) < most_waiting:
                insort(self._queue, ticket, key=lambda each: each.rank)
            else:
                raise BusyError

    def _leave(self, ticket: _Ticket) -> None:
        with self._lock:
            if not ticket.called.is_set():
                self._queue.remove(ticket)
            elif self._queue:
                self._queue.pop(0).called.set()
            else:
                self._is_taken = False
