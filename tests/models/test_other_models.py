"""Models unlike the five papers', against textbook formulas."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from models.analysis.elasticity import r0_elasticities
from models.analysis.rest import find_rest
from models.analysis.simulate import simulate
from models.analysis.thresholds import find_thresholds
from tests.support import VACCINATION, own, scenario, staged_model


def test_closed_sir_has_its_r0_at_the_whole_population():
    rest = find_rest(scenario("sir"))
    (free,) = rest.equilibria
    assert rest.r0 == pytest.approx(3)
    assert free.state == pytest.approx([1000, 0, 0])
    assert (free.structural_zeros, free.leading) == (2, pytest.approx(0.2))


def test_closed_sir_meets_the_final_size_and_peak_formulas():
    course = simulate(scenario("sir", days=1000))
    left = brentq(lambda s: math.log(s / 990) + 3 * (1000 - s) / 1000, 1, 990)
    assert course.infections == pytest.approx(990 - left, rel=1e-5)
    assert course.peak == pytest.approx(1000 - 1000 / 3 * (1 + math.log(3 * 0.99)), rel=1e-5)
    assert course.solution.states.sum(axis=1) == pytest.approx(1000, rel=1e-6)


def test_seir():
    seir = scenario("seir")
    beta, sigma, gamma, mu = (seir.values[name] for name in ("beta", "sigma", "gamma", "mu"))
    rest = find_rest(seir)
    assert rest.r0 == pytest.approx(beta * sigma / ((sigma + mu) * (gamma + mu)))
    assert rest.lasting.state[0] == pytest.approx(seir.start.sum() / rest.r0)


def test_host_and_vector():
    assert find_rest(scenario("host-vector")).r0 == pytest.approx(math.sqrt(2 * 0.25**2 * 0.3 * 0.4 / (0.1 * 0.05)))


def test_sis_keeps_its_total():
    rest = find_rest(own("S=90 I*=10", "b=0.4 g=0.1", "S => I: b*S*I/(S+I); I -> S: g*I"))
    assert [each.state.tolist() for each in rest.equilibria] == [pytest.approx([100, 0]), pytest.approx([25, 75])]
    assert [each.verdict for each in rest.equilibria] == ["unstable", "stable"]


def test_two_groups():
    flows = "A => X: A*(3*X+Y)/1000; B => Y: B*(2*X+2*Y)/1000; X -> A: X; Y -> B: Y"
    assert find_rest(own("A=999 B=1000 X*=1 Y*=0", "", flows)).r0 == pytest.approx(4)


@pytest.mark.parametrize("incidence", ["b*S*I/(1+a*I)", "b*S*I*exp(-a*I)", "b*S*(1-exp(-a*I))/a"])
def test_incidence_that_saturates_leaves_r0_alone(incidence):
    rest = find_rest(own("S=90 I*=1", "b=0.01 a=0.2", f"-> S: 10; S ->: 0.1*S; S => I: {incidence}; I ->: 0.4*I"))
    assert rest.r0 == pytest.approx(2.5)
    assert [each.is_stable for each in rest.equilibria] == [False, True]


def test_vaccination_is_bistable_below_one():
    """The endemic levels are the roots of a quadratic."""
    rest = find_rest(own(*VACCINATION))
    b, g, v, w, s = 4.8, 1, 1, 0.05, 0.15
    assert rest.r0 == pytest.approx(b / g * (w + s * v) / (w + v))
    roots = np.roots([s * b * b, s * b * g + b * (w + s * v) - s * b * b, g * (w + v) - b * (w + s * v)])
    assert [each.level for each in rest.equilibria] == pytest.approx([0, *sorted(roots)])
    assert [each.is_stable for each in rest.equilibria] == [True, False, True]


def test_no_infection_flow():
    rest = find_rest(own("X=1", "r=0.5 K=40", "-> X: r*X*(1-X/K)"))
    assert (rest.r0, "no flow is marked" in rest.r0_note) == (None, True)
    assert [(each.state[0], each.is_stable) for each in rest.equilibria] == [(0, False), (pytest.approx(40), True)]


def test_names_do_not_say_what_is_infected():
    assert find_rest(own("I=99 S*=1", "", "I => S: 0.02*I*S; S -> I: 0.5*S")).r0 == pytest.approx(4)


def test_a_tally_does_not_hide_the_endemic_state():
    rest = find_rest(own("S=90 I*=10 C=0", "", "S => I: 0.004*S*I; I -> S: 0.1*I; -> C: 0.004*S*I"))
    assert rest.lasting.level == pytest.approx(75)


def test_fifty_states():
    rest = find_rest(own(*staged_model(50)))
    stay = 4.8 / (4.8 + 0.01)
    assert rest.r0 == pytest.approx(0.3 * (1 - stay**48) / 0.01)
    assert rest.lasting.state[0] == pytest.approx(1000 / rest.r0)


BIRTHS = "-> S: 10; S ->: 0.01*S; I ->: 0.1*I; "


@pytest.mark.parametrize(
    "flows",
    [
        "S => I: 3e-4*S*I; I ->: min(0.5*I,c)",
        "S => I: 3e-4*S*I; I ->: min(c,0.5*I)",
        "S => I: 3e-4*S*max(0,I)",
        "S => I: 3e-4*S*I/(1+0.01*I^0.5)",
    ],
)
def test_slopes_at_zero_are_taken_from_above(flows):
    rest = find_rest(own("S=990 I*=10", "c=0", BIRTHS + flows))
    assert (rest.r0, rest.disease_free.verdict) == (pytest.approx(3), "unstable")


def test_an_infinite_slope_has_no_r0_and_is_unstable():
    rest = find_rest(own("S=990 I*=10", "", BIRTHS + "S => I: 0.001*S*sqrt(I)"))
    assert (rest.r0, [each.verdict for each in rest.equilibria]) == (None, ["unstable", "stable"])


def test_an_infected_class_with_no_exit():
    rest = find_rest(own("S=990 I*=10 A*=0", "", "-> S: 10; S ->: 0.01*S; S => I: 3e-4*S*I; I -> A: 0.1*I"))
    assert (rest.r0, [each.level for each in rest.equilibria]) == (pytest.approx(3), pytest.approx([0, 200 / 3]))


def test_an_unmarked_reservoir_keeps_the_total_and_gets_a_hint():
    rest = find_rest(own("S=990 I*=10 W=0", "", "S => I: 3e-4*S*W; I -> S: 0.1*I; -> W: I; W ->: W"))
    assert [each.state[0] for each in rest.equilibria] == pytest.approx([1000, 1000 / 3])
    assert "mark it `infected = true`" in rest.r0_note


def test_imports_exhaust_a_closed_population():
    (end,) = find_rest(own("S=990 I*=10 R=0", "", "S => I: 3e-4*S*I+0.001*S; I -> R: 0.1*I")).equilibria
    assert (end.state.tolist(), end.is_stable) == (pytest.approx([0, 0, 1000]), True)


@pytest.mark.parametrize(("deaths", "r0"), [(0, 3), (0.01, 0.3 / 0.11), (0.05, 2)])
def test_a_population_that_grows_or_shrinks(deaths, r0):
    flows = "S => I: b*S*I/N; I -> R: 0.1*I; -> S: 0.02*N; S ->: d*S; I ->: d*I; R ->: d*R"
    changing = own("S=990 I*=10 R=0", f"b=0.3 d={deaths}", flows, "N=S+I+R")
    rest = find_rest(changing)
    assert (rest.r0, r0_elasticities(changing, rest)["b"]) == pytest.approx((r0, 1))
    assert find_thresholds(changing)["b"] == pytest.approx([0.3 / r0])
