"""Which parameters are shown with the time that they mean."""

import pytest

from layouts.pace import Pace, paces
from models.model import Model
from tests.support import own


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
