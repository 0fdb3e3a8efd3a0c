"""A few jobs at a time, with a short queue that senders share fairly. Past that, work is refused at once."""

from bisect import insort
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from operator import attrgetter
from threading import Event, Lock
from time import monotonic

from hosting.failures import BusyError

_RANK = attrgetter("rank")


@dataclass(eq=False)
class _Ticket:
    sender: Hashable
    gives_way: float
    rank: float
    is_admitted: bool = False
    decided: Event = field(default_factory=Event)


class Gate:
    """A sender has one turn at a time, and then goes to the back. So its slow work delays mostly itself."""

    def __init__(self, at_once: int, waiting: int, patience: float) -> None:
        self._at_once, self._most_waiting, self._patience = at_once, waiting, patience
        self._lock = Lock()
        self._queue: list[_Ticket] = []
        self._served: set[Hashable] = set()

    @contextmanager
    def turn(self, sender: Hashable, gives_way: float = 0) -> Iterator[None]:
        """Turns go in order of arrival, except that this one lets pass whoever comes within `gives_way` seconds.

        Work that gives way also leaves half of the queue to the rest.
        """
        ticket = _Ticket(sender, gives_way, monotonic() + gives_way)
        self._join(ticket, self._most_waiting // 2 if gives_way else self._most_waiting)
        try:
            ticket.decided.wait(self._patience + gives_way)
            if not ticket.is_admitted:
                raise BusyError
            yield
        finally:
            self._leave(ticket)

    def _join(self, ticket: _Ticket, most_waiting: int) -> None:
        with self._lock:
            if self._has_room_for(ticket):
                self._admit(ticket)
                return
            if len(self._queue) >= most_waiting:
                self._displace(ticket.sender)
            insort(self._queue, ticket, key=_RANK)

    def _displace(self, newcomer: Hashable) -> None:
        """In a full queue, whoever has the most places loses the last of them."""
        places = Counter(each.sender for each in self._queue)
        last = max(reversed(self._queue), key=lambda each: places[each.sender], default=None)
        if last is None or places[last.sender] <= places[newcomer] + 1:
            raise BusyError
        self._queue.remove(last)
        last.decided.set()

    def _leave(self, ticket: _Ticket) -> None:
        with self._lock:
            if not ticket.is_admitted:
                self._queue = [each for each in self._queue if each is not ticket]
                return
            self._served.remove(ticket.sender)
            now = monotonic()
            for each in self._queue:
                if each.sender == ticket.sender:
                    each.rank = now + each.gives_way
            self._queue.sort(key=_RANK)
            if following := next(filter(self._has_room_for, self._queue), None):
                self._queue.remove(following)
                self._admit(following)

    def _has_room_for(self, ticket: _Ticket) -> bool:
        return len(self._served) < self._at_once and ticket.sender not in self._served

    def _admit(self, ticket: _Ticket) -> None:
        self._served.add(ticket.sender)
        ticket.is_admitted = True
        ticket.decided.set()
