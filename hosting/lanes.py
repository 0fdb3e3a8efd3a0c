"""A lane is a helper process of low priority. Slow work goes there, so it never holds the lock that frames need."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import suppress
from time import monotonic
from typing import Any

from hosting.gate import Gate
from hosting.logs import log, log_failure
from models.deadline import DeadlineError, deadline
from models.errors import InputError

Job = Callable[[Any], Iterator[Any]]
FAILED = "This could not be computed at these values."
_HEARTBEAT, _GRACE = 0.4, 3.0


class Lane:
    def __init__(self, waiting: int, patience: float, niceness: int) -> None:
        self._gate, self._niceness = Gate(waiting, patience), niceness
        self._process: Any = None
        self._pipe: Any = None

    def start(self) -> None:
        if self._process is None or not self._process.is_alive():
            # Forking a process that has threads can deadlock.
            context = multiprocessing.get_context("spawn")
            self._pipe, theirs = context.Pipe()
            self._process = context.Process(target=_work, args=(theirs, self._niceness), daemon=True)
            self._process.start()
            theirs.close()

    def run(self, job: Job, request: object, seconds: float, gives_way: float = 0) -> Iterator[Any]:
        """The job's results, with None now and then while it works. Closing the iterator cancels the job."""
        with self._gate.turn(gives_way):
            self.start()
            is_over, ends_at = False, monotonic() + seconds + 2 * _GRACE
            try:
                yield None
                self._pipe.send((job, request, seconds))
                while not is_over:
                    if monotonic() > ends_at:
                        raise DeadlineError
                    message: Any = self._pipe.recv() if self._pipe.poll(_HEARTBEAT) else ("result", None)
                    kind, value = message
                    is_over = kind != "result"
                    if kind == "refused":
                        raise InputError(*value)
                    if not is_over:
                        yield value
            except (EOFError, OSError):
                log.warning("a helper process ended during a job")
                raise InputError("The work was interrupted. Try again.") from None
            finally:
                if not is_over:
                    self._cancel()

    def _cancel(self) -> None:
        """Ask first, since a new process takes a second to start."""
        ends_at = monotonic() + _GRACE
        with suppress(EOFError, OSError):
            self._pipe.send(None)
            while self._pipe.poll(max(0, ends_at - monotonic())):
                if self._pipe.recv()[0] == "cancelled":
                    return
        self._process.kill()
        self._process.join()


def _work(pipe: Any, niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(niceness)
    with suppress(EOFError, OSError):
        while True:
            order = pipe.recv()
            pipe.send(("cancelled", None) if order is None else _carry_out(pipe, *order))


def _carry_out(pipe: Any, job: Job, request: object, seconds: float) -> tuple[str, Any]:
    try:
        with deadline(seconds):
            for result in job(request):
                pipe.send(("result", result))
                if pipe.poll():
                    break
    except (InputError, DeadlineError) as error:
        return "refused", (str(error), getattr(error, "field", None))
    except BrokenPipeError:
        raise
    except Exception as error:
        log_failure(error)
        return "refused", (FAILED, None)
    return "done", None
