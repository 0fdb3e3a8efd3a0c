import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from hosting.gate import BusyError, Gate


@pytest.mark.parametrize(("waiting", "patience"), [(0, 600), (1, 0.01)], ids=["full", "waited too long"])
def test_a_gate_refuses_and_recovers(waiting, patience):
    gate = Gate(waiting, patience)
    for _ in range(2):
        with gate.turn(), pytest.raises(BusyError), gate.turn():
            pass


def test_turns_go_in_order_of_arrival_unless_one_gives_way():
    gate, order = Gate(waiting=3, patience=600), []

    def take_turn(name, gives_way):
        with gate.turn(gives_way):
            order.append(name)

    with ThreadPoolExecutor(3) as threads, gate.turn():
        for count, arrival in enumerate([("scan", 600), ("first", 0), ("second", 0)], 1):
            threads.submit(take_turn, *arrival)
            while len(gate._queue) < count:
                time.sleep(0.001)
    assert order == ["first", "second", "scan"]


def test_work_that_gives_way_leaves_room_in_the_queue():
    gate = Gate(waiting=1, patience=600)
    with gate.turn(), pytest.raises(BusyError), gate.turn(gives_way=1):
        pass
