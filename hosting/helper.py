"""What a helper process does: it reads a request and runs its job, within caps on memory and time."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import lu_factor

from hosting.logs import log_failure
from models.deadline import DeadlineError, deadline
from models.errors import InputError
from models.json_text import read_json
from models.schema import located

Job = Callable[[dict[str, Any]], Iterator[bytes]]
Body = bytes | bytearray
IDLE_SECONDS = 60
"""A helper that has had no job for this long retires."""
_MOST_KEPT_BYTES = 64 * 2**20
"""So does one that holds this much more than it started with, since Python hands little back."""


@dataclass(frozen=True)
class Order:
    """The request's body follows it."""

    job: Job
    seconds: float
    megabytes: int
    niceness: int


class Report(Enum):
    RESULT = auto()
    DONE = auto()
    REFUSED = auto()
    OUT_OF_TIME = auto()
    OUT_OF_MEMORY = auto()
    BUG = auto()


def read_request(body: Body) -> dict[str, Any]:
    with located("The request cannot be read"):
        try:
            request = read_json(body.decode())
        except UnicodeDecodeError:
            raise InputError("it is not UTF-8 text") from None
        if not isinstance(request, dict):
            raise InputError("it must be a JSON object")
    return request


def work(pipe: Any) -> None:
    """Says its process id, and then takes orders. Each message back is a report, its value, and whether it retires.

    None in place of an order asks it to drop the job in hand, if there still is one.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(OSError):
        # If the host runs out of memory after all, the kernel takes a helper and spares the worker.
        Path("/proc/self/oom_score_adj").write_text("1000")
    with suppress(EOFError, OSError):
        pipe.send(os.getpid())
        retires = False
        while not retires and pipe.poll(IDLE_SECONDS):
            if order := pipe.recv():
                most_bytes = _bytes_at_start() + _MOST_KEPT_BYTES
                report, value = _carry_out(pipe, order)
                retires = report in (Report.OUT_OF_MEMORY, Report.BUG) or _data_bytes() > most_bytes
                pipe.send((report, value, retires))


def _carry_out(pipe: Any, order: Order) -> tuple[Report, object]:
    if hasattr(os, "nice"):
        os.nice(max(0, order.niceness - os.nice(0)))
    try:
        with _memory_cap(order.megabytes), deadline(order.seconds):
            for result in order.job(read_request(pipe.recv_bytes())):
                pipe.send((Report.RESULT, result, False))
                if pipe.poll():
                    break
    except InputError as error:
        return Report.REFUSED, (str(error), error.field)
    except DeadlineError:
        return Report.OUT_OF_TIME, None
    except MemoryError:
        return Report.OUT_OF_MEMORY, None
    except (ConnectionError, EOFError):
        raise
    except Exception as error:
        log_failure(error)
        return Report.BUG, None
    return Report.DONE, None


@contextmanager
def _memory_cap(megabytes: int) -> Iterator[None]:
    """So much more than the process has now. Only Linux enforces such a cap."""
    if sys.platform != "linux":
        yield
        return
    import resource

    before, ceiling = resource.getrlimit(resource.RLIMIT_DATA)
    cap = _data_bytes() + megabytes * 2**20
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_DATA, (cap if before == resource.RLIM_INFINITY else min(cap, before), ceiling))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, (before, ceiling))


@cache
def _bytes_at_start() -> int:
    # NumPy's BLAS and SciPy's each reserve a large buffer at first use, and end the process if they cannot.
    lu_factor(np.linalg.inv(np.eye(2)))
    return _data_bytes()


def _data_bytes() -> int:
    if sys.platform != "linux":
        return 0
    pages = int(Path("/proc/self/statm").read_bytes().split()[5])
    return pages * os.sysconf("SC_PAGE_SIZE")
