"""Timed events. `x` counts the firings, so each expected value can be read off the trigger."""

import numpy as np
import pytest

from models.errors import InputError
from models.importing.sbml import read_sbml
from tests.sbml_files import sbml, solved

DAYS = np.arange(7)
COUNT = {"x": "x + 1"}


def with_events(*events, **formulas):
    return sbml({"x": 0}, {"a": 2, "b": 4, "n": 0, "k": 1}, events=events, **formulas)


@pytest.mark.parametrize(
    ("event", "counts"),
    [
        ({"when": "time >= a"}, "0011111"),
        ({"when": "time > a"}, "0001111"),
        ({"when": "2 * time - 1 >= a + 3"}, "0001111"),
        ({"when": "a - time <= 0"}, "0011111"),
        ({"when": "time == 3"}, "0001111"),
        ({"when": "time >= 0"}, "0000000"),
        ({"when": "time >= 0", "starts_true": False}, "1111111"),
        ({"when": "time > 0"}, "0111111"),
        ({"when": "time < a", "starts_true": False}, "1111111"),
        ({"when": "time > a && time < b"}, "0001111"),
        ({"when": "piecewise(1, time >= a, 0) == 1"}, "0011111"),
        ({"when": "piecewise(0, time < a, 1, time < b, 2) > 1.5"}, "0000111"),
        ({"when": "piecewise(time, time < 3, time - 3) >= a"}, "0011122"),
        ({"when": "(time >= 1) + (time >= 3) + (time >= b) != 2"}, "0000111"),
        ({"when": "floor(time) > a"}, "0001111"),
        ({"when": "floor(time) >= 2.5"}, "0001111"),
        ({"when": "floor(time / a) == 2"}, "0000111"),
        ({"when": "floor(time) != a"}, "0001111"),
        ({"when": "ceil(time) > a"}, "0001111"),
        ({"when": "ceil(time / 2) >= a"}, "0001111"),
        ({"when": "time > b && time < a"}, "0000000"),
        ({"when": "time >= a || time >= 2"}, "0011111"),
        ({"when": "(time >= 1 && time < a) || time >= b"}, "0111222"),
        ({"when": "xor(time >= 1, time >= a, time >= b)"}, "0111222"),
        ({"when": "a == 3 && time >= 1"}, "0000000"),
        ({"when": "time >= 1", "delay": "a", "early": False}, "0001111"),
        ({"when": "time >= -1", "delay": "a", "early": False}, "0000000"),
        ({"when": "time >= 1 + n * a", "then": COUNT | {"n": "n + 1"}}, "0112233"),
        ({"when": "time - n >= a", "then": COUNT | {"n": "time"}}, "0011223"),
        ({"when": "time - n >= a && time < 6", "then": COUNT | {"n": "time"}}, "0011222"),
        ({"when": "time >= 1 + n && n <= a", "then": COUNT | {"n": "n + a"}}, "0112222"),
    ],
)
def test_when_it_fires(event, counts):
    assert solved(with_events({"then": COUNT} | event), DAYS)["x"] == pytest.approx(list(map(int, counts)))


def test_times_and_conditions_follow_the_sliders():
    text = with_events({"when": "a == 3 && time >= b && time < 5.5", "then": COUNT})
    assert solved(text, DAYS, a=3, b=5)["x"] == pytest.approx([0, 0, 0, 0, 0, 1, 1])
    assert solved(text, DAYS, a=3, b=6)["x"] == pytest.approx(0)


@pytest.mark.parametrize(("early", "priority", "wanted"), [(False, "0", 10), (False, "2", 1), (True, "0", 0)])
def test_order_at_one_time(early, priority, wanted):
    first = {"when": "time >= 1", "then": COUNT, "priority": "1", "early": early}
    second = first | {"then": {"x": "10 * x"}, "priority": priority}
    assert solved(with_events(first, second), [2])["x"] == pytest.approx(wanted)


def test_an_initial_assignment_keeps_the_value_from_before_an_event():
    events = {"when": "time > 1", "then": {"k": "k / 2"}}, {"when": "time > 3", "then": {"k": "n"}}
    text = with_events(*events, starts={"n": "k"}, rates={"x": "k"})
    assert solved(text, [5], k=4)["x"] == pytest.approx(4 + 2 * 2 + 2 * 4)


def test_an_event_sets_what_an_initial_assignment_started():
    text = with_events({"when": "time > 1", "then": {"k": "b"}}, starts={"k": "3 * a"}, rates={"x": "k"})
    assert solved(text, [3], a=5)["x"] == pytest.approx(15 + 2 * 4)


def test_a_parameter_that_is_set_from_a_state_becomes_a_state():
    text = with_events({"when": "time >= 2", "then": {"k": "3 * x"}}, rates={"x": "k"})
    assert solved(text, [3])["x"] == pytest.approx(2 + 6)


@pytest.mark.parametrize("event", [{"when": "x > 1", "then": {"n": "time"}}, {"when": "time > 1", "then": {"n": "x"}}])
def test_an_event_that_only_keeps_a_record_is_left_out(event):
    reading = read_sbml(with_events(event, rates={"x": "k"}, rules={"b": "2 * n"}))
    assert {"n", "b"}.isdisjoint([*reading.file.states, *reading.file.parameters, *reading.file.derived])
    assert any("event `e1`" in note and "`n`" in note for note in reading.notes)


@pytest.mark.parametrize(
    ("events", "cause"),
    [
        ([{"when": "x > 1"}], "triggered by a changing quantity"),
        ([{"when": "time >= n", "then": COUNT | {"n": "2 * n + 1"}}], "triggered by a changing quantity"),
        ([{"when": "sin(time) > 0"}], "not linear in time"),
        ([{"when": "time - floor(time) > 0.5"}], "not linear in time"),
        ([{"when": "time > 1", "delay": "x"}], "delay that changes"),
        ([{"when": "time > 1", "delay": "1"}], "useValuesFromTriggerTime"),
        ([{"when": "time > 1", "priority": "1", "early": False}] * 2, "random order"),
    ],
)
def test_refusals_name_the_feature(events, cause):
    with pytest.raises(InputError, match=cause):
        read_sbml(with_events(*({"then": COUNT} | event for event in events)))


def test_a_parameter_has_its_own_value_at_the_start():
    text = with_events({"when": "time > 0", "then": {"k": "5"}}, rates={"x": "k"})
    assert solved(text, [0, 1])["k"] == pytest.approx([1, 5])


@pytest.mark.parametrize(("switch", "counts"), [(0, "0000000"), (1, "0000111"), (2, "0011111")])
def test_a_trigger_that_a_parameter_switches_off(switch, counts):
    text = with_events({"when": "n * time >= b", "then": COUNT})
    assert solved(text, DAYS, n=switch)["x"] == pytest.approx([*map(int, counts)])


def test_events_at_one_time_need_not_be_neighbours():
    first, later = {"when": "time > 1", "then": {"k": "5"}}, {"when": "time > 3", "then": {"k": "0"}}
    text = with_events(first, later, {"when": "time > 1", "then": {"a": "10 * k"}}, rates={"x": "k + a"})
    assert solved(text, [4])["x"] == pytest.approx((1 + 2) + 2 * (5 + 10) + 10)


def test_an_event_can_make_a_parameter_negative():
    text = with_events({"when": "time >= 1", "then": {"k": "k - a"}}, rates={"x": "3 + k"})
    assert solved(text, [2])["x"] == pytest.approx(4 + 2)
