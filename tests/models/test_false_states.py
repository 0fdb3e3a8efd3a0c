"""Equilibria and diagrams beside ceilings, kinks and switches, where a plain search invents or loses states."""

import numpy as np
import pytest

from models.analysis.bifurcation import trace_diagram
from models.analysis.diagram import axis_of
from models.analysis.rest import find_rest
from tests.support import case, own


def diagram(of, name, *ends):
    return trace_diagram(of, axis_of(of, name, *ends))


def stable_states(of):
    rest = find_rest(of)
    assert rest.is_complete
    return [each.state.tolist() for each in rest.equilibria if each.is_stable]


@pytest.mark.parametrize(
    ("number", "changes", "state"),
    [
        ("03", {}, [1 / 3, 0, 2 / 3]),
        ("03", {"al": 0.4}, [1 / 3, 0, 2 / 3]),
        ("13", {}, [0.6, 1]),
        ("20", {}, [0.781146, 3.16948]),
        ("22", {"Ic": 1.5}, [4, 1.5]),
    ],
)
def test_the_one_stable_state(number, changes, state):
    assert stable_states(case(number, **changes)) == [pytest.approx(state, rel=1e-5)]


def test_terms_that_cancel_to_every_digit_make_no_equilibrium():
    assert len(find_rest(case("20")).equilibria) == 1


@pytest.mark.parametrize(
    ("rate", "top"),
    [("x*(1-x)*(I-c)", 1), ("(x-x^2)*(I-c)", 1), ("x*(1-x/2)*(I-c)", 2), ("x*(1-x)*(I-c) - 0.01*x", 1)],
)
@pytest.mark.parametrize("c", [0.1, 0.7, 0.9])
def test_no_share_lies_above_its_ceiling(rate, top, c):
    flows = f"=> I: 0.5*(1-0.5*x/{top})*I*(1-I); I ->: 0.1*I; -> x: {rate}"
    rest = find_rest(own("I*=0.01 x=0.1", f"c={c}", flows))
    assert max(each.state[1] for each in rest.equilibria) <= top
    assert (sum(each.is_stable for each in rest.equilibria), rest.is_complete) == (1, True)


@pytest.mark.parametrize(
    ("number", "axis", "points", "bistable", "branches"),
    [
        ("01", ("Ic", 100, 8000), [], [], 2),
        ("03", ("al", 0.01, 1), [0.2, 0.78], [], 5),
        ("11", ("q", 0.3, 1.5), [1], [(1, 1.5)], 4),
        ("13", ("c", 0.01, 0.95), [0.6, 0.8], [], 7),
        ("14", ("g", 0.05, 0.6), [0.25], [], 2),
        ("16", ("lam", 0.005, 0.04), [0.0126115, 0.0232, 0.0246285], [(0.0126115, 0.0246285)], 5),
    ],
)
def test_diagrams(number, axis, points, bistable, branches):
    found = diagram(case(number), *axis)
    assert [each.value for each in found.points] == pytest.approx(points, rel=1e-5)
    assert found.bistable() == [pytest.approx(each, rel=1e-5) for each in bistable]
    assert (len(found.branches), found.lost_at, found.note) == (branches, [], "")


def test_word_of_mouth_takes_off_where_it_outruns_forgetting():
    found = diagram(case("04"), "al", 0.01, 1.5)
    assert found.points[0].value == pytest.approx(0.2)
    assert min(each.values.min() for each in found.branches if not each.is_endemic) == pytest.approx(0.01, rel=1e-4)


def test_a_social_norm():
    found = diagram(case("12"), "delta", 0.01, 1)
    assert (found.bistable(), found.lost_at) == ([pytest.approx((0.292851, 1), rel=1e-5)], [])
    assert max(each.states[:, 2].max() for each in found.branches) == 1
    assert (found.points[0].value, found.points[0].direction) == (pytest.approx(0.2), None)


def test_the_sliding_state_joins_the_two_branches():
    found = diagram(case("22"), "Ic", 0.1, 3)
    (endemic,) = (each for each in found.branches if each.is_endemic)
    assert endemic.states[:, 1] == pytest.approx(np.clip(endemic.values, 5 / 6, 2), rel=1e-5)
    assert (endemic.is_stable, np.ptp(endemic.values), found.lost_at) == (True, pytest.approx(2.9), [])


def test_media_that_start_only_above_a_level():
    """Below the level I = 10 − 0.1 ÷ b, and M = 0."""
    flows = "=> I: b*I*(10-I)/(1+M); I ->: 0.1*I; -> M: max(0, I-5); M ->: M"
    quiet = own("I*=1 M=1", "b=0.015", flows)
    assert stable_states(quiet) == [pytest.approx([10 / 3, 0])]
    found = diagram(quiet, "b", 0.012, 0.05)
    spans = sorted((each.values.min(), each.values.max()) for each in found.branches if each.is_stable)
    assert spans == [pytest.approx((0.012, 0.02), rel=1e-4), pytest.approx((0.02, 0.05), rel=1e-4)]
    assert (found.bistable(), found.lost_at) == ([], [])
