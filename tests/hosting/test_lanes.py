import os
import time

import pytest

from hosting import lanes
from hosting.gate import BusyError
from hosting.lanes import Lane
from models.deadline import DeadlineError, check_deadline
from models.errors import InputError


def count(limit):
    for number in range(limit):
        check_deadline()
        yield number, os.getpid()


def hang(_):
    time.sleep(600)
    yield


def crash(_):
    yield os._exit(1)


def results(stream):
    return filter(None, stream)


@pytest.fixture(scope="module")
def lane():
    return Lane(waiting=0, patience=0, niceness=1)


def test_a_cancelled_job_leaves_its_process_for_the_next(lane):
    stream = lane.run(count, 10**9, 60)
    _, process = next(results(stream))
    with pytest.raises(BusyError):
        next(lane.run(count, 1, 60))
    stream.close()
    assert list(results(lane.run(count, 2, 60))) == [(0, process), (1, process)]
    assert process != os.getpid()


def test_a_job_stops_at_its_deadline(lane):
    with pytest.raises(InputError, match="too long"):
        list(lane.run(count, 10**9, 0.05))


@pytest.mark.parametrize(("job", "failure"), [(hang, DeadlineError), (crash, InputError)])
def test_a_process_that_hangs_or_dies_is_replaced(lane, monkeypatch, job, failure):
    list(lane.run(count, 1, 60))
    with monkeypatch.context() as patch, pytest.raises(failure):
        patch.setattr(lanes, "_GRACE", 0.5)
        list(lane.run(job, None, 0))
    assert len(list(results(lane.run(count, 3, 60)))) == 3
