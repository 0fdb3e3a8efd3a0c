"""Where a job runs: here if it is quick, and otherwise in a lane."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from threading import Thread
from time import monotonic

from callbacks.jobs import views
from hosting.gate import Gate
from hosting.lanes import Job, Lane
from models.deadline import DeadlineError, deadline
from models.errors import InputError
from models.library import model_from_text

VIEWS = Lane(waiting=12, patience=15, niceness=10)
LONG = Lane(waiting=3, patience=20, niceness=19)
_HEAVY = Lane(waiting=6, patience=10, niceness=15)
_HERE = Gate(waiting=24, patience=1)
LANE_SECONDS = 25
_SMALL_TEXT, _FEW_STATES = 20_000, 12
_slow_until: dict[int, float] = {}


@dataclass(frozen=True)
class Allowance:
    """In seconds: how long a job may run here, how long in the lane, and how long it lets later jobs go first."""

    here: float
    in_lane: float
    gives_way: float


AWAITED = Allowance(here=0.4, in_lane=LANE_SECONDS, gives_way=0)
IN_ADVANCE = Allowance(here=0.4, in_lane=5, gives_way=0.4)
"""For a scan, which the page can do without."""
IN_PASSING = Allowance(here=0.4, in_lane=LANE_SECONDS, gives_way=0.8)
"""For one frame of a drag. A busy server does better to answer the scan, which makes the frames needless."""


def run_soon(job: Job, request: object, subject: object, allowance: Allowance = AWAITED) -> bytes:
    """A job with one result. `subject` is its scenario or its link, unchecked, by which slow work is known again."""
    key = hash((job, _likeness(subject)))
    with _HERE.turn(allowance.gives_way):
        if _slow_until.get(key, 0) < monotonic() and _is_small(subject):
            with suppress(DeadlineError), deadline(allowance.here):
                return only(job(request))
            if len(_slow_until) > 500:
                _slow_until.clear()
            _slow_until[key] = monotonic() + 5
    return only(_HEAVY.run(job, request, allowance.in_lane, allowance.gives_way))


def _likeness(subject: object) -> str:
    """An own model or horizon is taken to be slow at any values. A preset is not, as a whole class shares it."""
    if isinstance(subject, dict) and (subject.get("source") or subject.get("days")):
        return str({name: value for name, value in subject.items() if name != "set"})
    return str(subject)


def _is_small(subject: object) -> bool:
    source = subject.get("source") if isinstance(subject, dict) else None
    if not isinstance(source, str):
        return True
    with suppress(InputError):
        return len(source) <= _SMALL_TEXT and len(model_from_text(source).states) <= _FEW_STATES
    return True


def only(results: Iterator[bytes | None]) -> bytes:
    return b"".join(filter(None, results))


def start_lanes() -> None:
    """Every visit opens a view, so its lane loads before the first one."""
    Thread(
        target=only, args=(VIEWS.run(views.view, {"workspace": {"scenario": {}}}, LANE_SECONDS),), daemon=True
    ).start()
