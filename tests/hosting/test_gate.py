import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from hosting.failures import BusyError
from hosting.gate import Gate


@pytest.mark.parametrize(("waiting", "patience"), [(0, 600), (1, 0.01)], ids=["full", "waited too long"])
def test_a_gate_refuses_and_recovers(waiting, patience):
    gate = Gate(1, waiting, patience)
    for _ in range(2):
        with gate.turn("a"), pytest.raises(BusyError), gate.turn("b"):
            pass


def order_of_turns(arrivals, waiting=10):
    """They arrive one by one while `a` has the turn. A capital letter gives way, and `-` marks a refusal."""
    gate, order = Gate(1, waiting, patience=600), []

    def take_turn(sender):
        try:
            with gate.turn(sender, 600 if sender.isupper() else 0):
                order.append(sender)
        except BusyError:
            order.append(f"-{sender}")

    with ThreadPoolExecutor(len(arrivals)) as threads, gate.turn("a"):
        for count, sender in enumerate(arrivals, 1):
            threads.submit(take_turn, sender)
            while len(gate._queue) + len(order) < count:
                time.sleep(0.001)
    return " ".join(order)


def test_turns_go_in_order_of_arrival_unless_one_gives_way():
    assert order_of_turns("Bcd") == "c d B"


def test_work_that_gives_way_leaves_room_in_the_queue():
    assert order_of_turns("BCd", waiting=2) == "-C d B"


def test_senders_take_turns():
    assert order_of_turns("aaabbc") == "b c a b a a"


def test_one_sender_cannot_fill_the_queue_for_all():
    assert order_of_turns("aaaabc", waiting=3) == "-a -a -a b c a"


def test_a_queue_that_is_fairly_shared_refuses_the_newcomer():
    assert order_of_turns("bcd", waiting=2) == "-d b c"


def test_one_sender_cannot_take_every_turn():
    gate = Gate(at_once=2, waiting=0, patience=600)
    with gate.turn("a"):
        with pytest.raises(BusyError), gate.turn("a"):
            pass
        with gate.turn("b"), pytest.raises(BusyError), gate.turn("c"):
            pass
