"""Which parameters are shown with the time that they mean."""

import pytest

from layouts.pace import Pace, paces
from models.model import Model
from tests.support import model_text, own


def test_without_units_only_rates_per_head_have_a_time():
    flows = "S => I: b*S*I/1000; I -> R: (g + m)*I; R -> S: R/D; -> S: L"
    assert paces(own("S=990 I*=10 R=0", "b=0.3 g=0.1 m=0.01 D=90 L=5", flows).model) == dict.fromkeys("gm", Pace("day"))


@pytest.mark.parametrize(
    ("unit", "pace"),
    [
        *((unit, Pace("week")) for unit in ("per week", "1/week", "/week", "week^-1", "weeks⁻¹", "a week")),
        ("people per week", Pace("week", True, "", False)),
        ("per rat per week", Pace("week", False, "rat", False)),
        ("posts/case/week", Pace("week", True, "case", False)),
        *((unit, Pace("week", is_plain=False)) for unit in ("per capita per week", "fraction per week")),
        *((unit, None) for unit in ("% per week", "per 1000 per week", "thousands a week", "cases/100,000/week")),
        *((unit, None) for unit in ("weeks", "per day", "fraction", "cells per ml per case per week")),
    ],
)
def test_a_unit_says_what_kind_of_rate_it_is(unit, pace):
    source = f"""format = 1
        time_unit = "weeks"
        states = {{ X = 1 }}
        parameters = {{ k = {{ value = 1, unit = "{unit}" }} }}
        flows = [{{ from = "X", rate = "k * X" }}]"""
    assert paces(Model(source)).get("k") == pace


@pytest.mark.parametrize(
    ("states", "rate", "is_interval"),
    [("S=990 I*=10", "b*S*I/1000", True), ("S=0.99 I*=0.01", "b*S*I", True), ("S=990 I*=10", "b*S*I", False)],
)
def test_a_rate_for_each_pair_is_no_time_between_infections(states, rate, is_interval):
    text = model_text(states, "b=0.3", f"S => I: {rate}").replace('"0.3"', '{ value = 0.3, unit = "per day" }')
    assert paces(Model(text)) == ({"b": Pace("day", is_interval=True)} if is_interval else {})
