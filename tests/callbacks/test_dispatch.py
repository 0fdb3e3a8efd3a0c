"""Where work runs, and what is not done twice."""

import gzip
import json
import os

import brotli
import pytest

from app import server
from callbacks import dispatch
from callbacks.dispatch import IN_ADVANCE, run_soon
from callbacks.jobs import live
from models.deadline import DeadlineError


@pytest.fixture(autouse=True)
def lane(monkeypatch):
    monkeypatch.setattr(dispatch, "_slow_until", {})
    monkeypatch.setattr(dispatch, "monotonic", lambda: 1)
    monkeypatch.setattr(dispatch._HEAVY, "run", lambda *_: iter([b"in the lane"]))


def frame(is_slow):
    if is_slow:
        raise DeadlineError
    yield b"here"


def scan(is_slow):
    yield from frame(is_slow)


@pytest.mark.parametrize(
    ("slow", "alike", "other"),
    [
        ("model=sir", "model=sir", "model=seir"),
        ({"set": {"a": 1}}, {"set": {"a": 1}}, {"set": {"a": 2}}),
        ({"days": 9000, "set": {"a": 1}}, {"days": 9000, "set": {"a": 2}}, {"days": 90, "set": {"a": 1}}),
    ],
)
def test_slow_work_is_known_again(slow, alike, other):
    assert run_soon(frame, True, slow) == run_soon(frame, False, alike) == b"in the lane"
    assert run_soon(frame, False, other) == b"here"


def test_a_slow_scan_does_not_mark_its_scenario_as_slow():
    assert run_soon(scan, True, {"days": 9000}, IN_ADVANCE) == b"in the lane"
    assert run_soon(frame, False, {"days": 9000}) == b"here"


def test_a_scan_is_computed_once(monkeypatch):
    asked = []
    monkeypatch.setattr(live, "scan", lambda request: asked.append(request) or [json.dumps(request).encode()])
    first, second = ({"scenario": {}, "name": os.urandom(8).hex()} for _ in range(2))
    for encoding, unpack in (("br", brotli.decompress), ("gzip", gzip.decompress), ("identity", bytes)):
        asked.clear()
        for body in (first, second, first):
            answer = server.test_client().post("/page/scan", json=body, headers={"Accept-Encoding": encoding})
            assert (answer.content_encoding or "identity", json.loads(unpack(answer.data))) == (encoding, body)
        assert asked == [first, second]
