"""Where a job runs: here if it is quick, and otherwise in a lane."""

from collections.abc import Iterator
from contextlib import suppress
from threading import Thread
from time import monotonic
from typing import Any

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
_QUICK_SECONDS, _SMALL_TEXT, _FEW_STATES = 0.4, 20_000, 12
_slow_until: dict[int, float] = {}


def run_soon(job: Job, request: object, scenario: Any) -> bytes:
    """A job with one result. `scenario` is its unchecked record, by which slow work is known again."""
    record = scenario if isinstance(scenario, dict) else {}
    # One user's slow values must not send a whole class on the same preset to the lane.
    is_preset = not any(record.get(name) for name in ("source", "days"))
    key = hash(str([value for name, value in record.items() if name != "set" or is_preset]))

    def try_here() -> bytes | None:
        if _slow_until.get(key, 0) < monotonic() and _is_small(record.get("source")):
            with suppress(DeadlineError), deadline(_QUICK_SECONDS):
                return only(job(request))
            if len(_slow_until) > 500:
                _slow_until.clear()
            _slow_until[key] = monotonic() + 5
        return None

    return _HERE.run(try_here) or only(_HEAVY.run(job, request, LANE_SECONDS))


def _is_small(source: object) -> bool:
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
