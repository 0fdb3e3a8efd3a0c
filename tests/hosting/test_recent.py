from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from hosting.recent import Recent


def test_what_was_used_longest_ago_goes_first():
    recent = Recent(45_000)
    for key in "abcd":
        recent.put(key, bytes(10_000))
    recent.get("a")
    recent.put("e", bytes(10_000))
    recent.put("huge", bytes(40_000))
    assert [key for key in [*"abcde", "huge"] if recent.get(key)] == list("acde")


def test_those_who_ask_together_share_one_answer():
    recent, together, made = Recent(10_000), Barrier(8), []

    def ask(_):
        together.wait()
        return recent.get_or_make("key", lambda: made.append(1) or b"answer")

    with ThreadPoolExecutor(8) as threads:
        assert set(threads.map(ask, range(8))) == {b"answer"}
    assert made == [1]


def test_a_failure_is_not_kept():
    recent = Recent(10_000)
    with pytest.raises(ZeroDivisionError):
        recent.get_or_make("key", lambda: 1 / 0)
    assert recent.get_or_make("key", lambda: b"answer") == b"answer"
