import os
import sys
import time

import numpy as np
import psutil
import pytest
from scipy import linalg

from hosting import helper, lanes
from hosting.failures import BugError, BusyError, LimitError
from hosting.lanes import Lane, Work
from models.deadline import check_deadline
from models.errors import InputError

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps memory")
_kept = []


def count(request):
    for number in range(request["to"]):
        check_deadline()
        yield number, os.getpid()


def hang(_):
    time.sleep(600)
    yield


def crash(_):
    yield os._exit(1)


def stumble(request):
    yield {}[request["secret"]]


def allocate(request):
    _kept.append([[] for _ in range(request["lists"])])
    yield os.getpid()


def multiply(_):
    ones = np.ones((300, 300))
    yield (ones @ ones)[0, 0] + linalg.blas.dgemm(1, ones, ones)[0, 0]


def become_impatient(_):
    helper.IDLE_SECONDS = 0.1
    yield os.getpid()


@pytest.fixture(scope="module")
def lane():
    return Lane(helpers=2, megabytes=120, niceness=1, waiting=0, patience=0)


def run(lane, job, body=b"{}", sender="a", seconds=60):
    return filter(None, Work(job, lane, seconds, advice="Ask for less.").run(body, sender))


def has_ended(pid):
    for _ in range(3000):
        if not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
            return True
        time.sleep(0.01)
    return False


def test_slow_work_leaves_a_helper_to_others_and_a_cancelled_job_leaves_its_process(lane):
    stream = Work(count, lane, 60).run(b'{"to": 1000000000}', "a")
    _, process = next(filter(None, stream))
    with pytest.raises(BusyError):
        next(run(lane, count))
    ((_, other),) = run(lane, count, b'{"to": 1}', "b")
    stream.close()
    assert list(run(lane, count, b'{"to": 2}')) == [(0, process), (1, process)]
    assert len({process, other, os.getpid()}) == 3


def test_a_job_stops_at_its_deadline(lane):
    with pytest.raises(LimitError, match=r"longer than the limit of 0\.05 s\. Ask for less"):
        list(run(lane, count, b'{"to": 1000000000}', seconds=0.05))


@pytest.mark.parametrize(("job", "seconds", "message"), [(hang, 0, "limit of 0 s"), (crash, 60, "cut short")])
def test_a_process_that_hangs_or_dies_is_replaced(lane, monkeypatch, job, seconds, message):
    ((_, process),) = run(lane, count, b'{"to": 1}')
    with monkeypatch.context() as patch, pytest.raises(LimitError, match=message):
        patch.setattr(lanes, "_GRACE", 0.1)
        list(run(lane, job, seconds=seconds))
    assert has_ended(process)
    assert len(list(run(lane, count, b'{"to": 3}'))) == 3


@on_linux
def test_memory_is_capped_and_a_helper_that_has_grown_retires(lane):
    (process,) = run(lane, allocate, b'{"lists": 1300000}')
    assert has_ended(process)
    with pytest.raises(LimitError, match=r"more than the limit of 120 MB of memory\. Ask for less"):
        list(run(lane, allocate, b'{"lists": 10000000}'))
    assert list(run(lane, allocate, b'{"lists": 10}'))


@on_linux
def test_blas_buffers_do_not_count_against_the_cap():
    assert list(run(Lane(helpers=1, megabytes=16, niceness=1, waiting=0, patience=0), multiply)) == [600]


def test_an_idle_helper_retires(lane):
    (process,) = run(lane, become_impatient)
    assert has_ended(process)
    assert len(list(run(lane, count, b'{"to": 3}'))) == 3


def test_the_request_is_read_in_the_helper(lane):
    with pytest.raises(InputError, match="not valid JSON"):
        list(run(lane, count, b"{"))


def test_a_bug_is_logged_with_its_traceback_but_not_the_users_data(capfd):
    with pytest.raises(BugError):
        list(run(Lane(helpers=1, megabytes=99, niceness=1, waiting=0, patience=0), stumble, b'{"secret": "hush"}'))
    log = capfd.readouterr().err
    assert all(words in log for words in ("Traceback", "in stumble", "KeyError"))
    assert "hush" not in log
