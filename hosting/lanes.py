"""A lane is a queue with a few helper processes of low priority, each with a cap on its memory."""

import os
import signal
from collections.abc import Generator, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic
from typing import Any

from hosting.failures import BugError, LimitError
from hosting.gate import Gate
from hosting.helper import IDLE_SECONDS, Body, Job, Order, Report
from hosting.launcher import start_helper
from hosting.logs import log
from models.deadline import SHORTER, too_long
from models.errors import InputError

_HEARTBEAT = 0.4
_GRACE = 3.0
"""For a job to stop by itself once its time is up, before it is killed."""
_CANCELLING = 1.0


@dataclass(frozen=True)
class Work:
    job: Job
    lane: "Lane"
    seconds: float
    gives_way: float = 0
    """For how many seconds it lets later work go first."""
    advice: str = SHORTER
    """For a user who meets a limit."""

    def run(self, body: Body, sender: Hashable) -> Iterator[bytes | None]:
        return self.lane.run(self, body, sender)


class Lane:
    def __init__(self, helpers: int, megabytes: int, niceness: int, waiting: int, patience: float) -> None:
        self._gate, self._megabytes, self._niceness = Gate(helpers, waiting, patience), megabytes, niceness
        self._idle: list[_Helper] = []

    def run(self, work: Work, body: Body, sender: Hashable) -> Iterator[bytes | None]:
        """The job's results, with None now and then while it works. Closing the iterator cancels the job."""
        memory = f"more than the limit of {self._megabytes} MB of memory. {work.advice}"
        with self._gate.turn(sender, work.gives_way):
            helper = self._free_helper()
            try:
                report, value = yield from helper.run(
                    Order(work.job, work.seconds, self._megabytes, self._niceness), body
                )
            except (EOFError, OSError):
                # A library that is refused memory may end the process instead of raising an error.
                log.warning("a helper process ended during a job")
                raise LimitError(f"The work was cut short. It may need {memory}") from None
            finally:
                if helper.finish():
                    self._idle.append(helper)
        if report is Report.REFUSED:
            raise InputError(*value)
        if report is Report.OUT_OF_TIME:
            raise LimitError(too_long(work.seconds, work.advice))
        if report is Report.OUT_OF_MEMORY:
            raise LimitError(f"This needs {memory}")
        if report is Report.BUG:
            raise BugError

    def _free_helper(self) -> "_Helper":
        """The one used last, whose caches are warm. That also lets the others retire."""
        with suppress(IndexError):
            while True:
                helper = self._idle.pop()
                if helper.is_waiting():
                    return helper
                helper.close()
        return _Helper()


class _Helper:
    """The worker's end of one helper process."""

    def __init__(self) -> None:
        self._pipe, self._pid = start_helper(), 0
        self._is_busy, self._retires, self._idle_since = False, True, 0.0

    def run(self, order: Order, body: Body) -> Generator[bytes | None, None, tuple[Report, Any]]:
        """Yields the results, and returns how the job ended."""
        self._retires = True
        self._pid = self._pid or self._pipe.recv()
        self._pipe.send(order)
        self._pipe.send_bytes(body)
        self._is_busy, ends_at = True, monotonic() + order.seconds + _GRACE
        while monotonic() < ends_at:
            report, value = self._receive() if self._pipe.poll(_HEARTBEAT) else (Report.RESULT, None)
            if report is not Report.RESULT:
                return report, value
            yield value
        return Report.OUT_OF_TIME, None

    def finish(self) -> bool:
        """Stop any job that still runs. True if the process can take another."""
        with suppress(EOFError, OSError):
            if self._is_busy:
                self._cancel()
        self._idle_since = monotonic()
        if self._is_busy or self._retires:
            self.close()
        return not self._pipe.closed

    def is_waiting(self) -> bool:
        """An idle helper says nothing, so its pipe is readable only once it has ended."""
        with suppress(OSError):
            return monotonic() < self._idle_since + IDLE_SECONDS - _GRACE and not self._pipe.poll()
        return False

    def close(self) -> None:
        self._pipe.close()

    def _receive(self) -> tuple[Report, Any]:
        report, value, self._retires = self._pipe.recv()
        self._is_busy = report is Report.RESULT
        return report, value

    def _cancel(self) -> None:
        """Ask first, since its caches would die with it."""
        ends_at = monotonic() + _CANCELLING
        self._pipe.send(None)
        while self._is_busy and monotonic() < ends_at and self._pipe.poll(ends_at - monotonic()):
            self._receive()
        if self._is_busy:
            os.kill(self._pid, signal.SIGTERM)
