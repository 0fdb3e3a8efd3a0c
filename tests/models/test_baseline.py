"""Where R0 is taken, in models whose uninfected system drains, grows, or has several ends."""

import numpy as np
import pytest

from models.analysis.basis import Basis
from models.analysis.elasticity import r0_by_route, r0_elasticities
from models.analysis.number import r0_over
from models.analysis.rest import find_rest
from models.analysis.thresholds import find_thresholds
from models.scan import scan
from tests.support import case, own

SIR = "S => I: b*S*I/1000; I -> R: 0.1*I; "


@pytest.mark.parametrize(
    ("number", "r0", "limit"), [("06", 5, 0), ("07", 5, 0.5), ("08", 0.5 * 0.2 / (0.20004 * 0.10004), 0)]
)
def test_where_the_susceptible_only_drain_r0_is_taken_at_the_start(number, r0, limit):
    drains = case(number)
    rest = find_rest(drains)
    assert (rest.r0, rest.r0_limit, rest.basis) == (pytest.approx(r0), pytest.approx(limit), Basis.START)
    assert f"taken at the start. Even without infection it falls to {limit}." in rest.r0_note
    assert find_thresholds(drains)["beta"] == pytest.approx([0.5 / r0])
    assert r0_elasticities(drains, rest)["beta"] == pytest.approx(1)
    assert sum(r0_by_route(drains, rest).values()) == pytest.approx(r0)


@pytest.mark.parametrize(
    ("more", "flows", "r0", "limit"),
    [
        ("V=0", SIR + "S -> V: 0.01*S; R -> S: 0.01*R", 3, 0),
        ("V=100", SIR + "S -> V: 1e-4*S*V; V => I: 0.1*b*V*I/1000", 3 * (990 + 10) / 1090 * 1.1, 0.33),
        ("V=0", SIR + "S -> V: 0.01*S; V -> S: 0.02*V; S ->: 1e-4*S; V ->: 1e-4*V", 3, 0),
        ("V=0 M=5", SIR + "S -> V: 0.02*S*M; M ->: 0.1*M", 3, 3 / np.e),
        ("x=0", "S => I: b*(1-0.9*x)*S*I/1000; I -> R: 0.1*I; -> x: 0.001*(1-x)", 3, 0.3),
        ("V=0", "S ->: b*S*I/1000; => I: b*S*I/1000; I ->: 0.1*I; -> R: 0.1*I; S ->: 0.01*S; -> V: 0.01*S", 3, 0),
    ],
)
def test_other_ways_to_drain(more, flows, r0, limit):
    rest = find_rest(own(f"S=990 I*=10 R=0 {more}", "b=0.3", flows))
    assert (rest.r0, rest.r0_limit) == (pytest.approx(r0), pytest.approx(limit, rel=5e-3))


DYING = "S => I: b*S*I/1000; I -> R: 0.1*I; S ->: 1e-4*S; I ->: 1e-4*I; R ->: 1e-4*R; "
BITES = "S => I: 0.3*S*Y/N; I -> R: 0.1*I; X => Y: 0.3*X*I/N; Y ->: 0.1*Y; X ->: 0.1*X; "


@pytest.mark.parametrize(
    ("start", "flows", "r0"),
    [
        ("S=990", DYING + "-> S: 9e-5*N", 0.3 / 0.1001),
        ("S=990 V=0", "S => I: b*S*I/(N+V); I -> R: 0.1*I; S -> V: 0.002*S; -> S: 0.1", 3),
        ("S=990 X=2000 Y*=0", BITES + "-> X: 200; -> S: 1e-3*N", 18**0.5),
        ("S=990 X=2000 Y*=0", BITES + "-> X: 200; S ->: 1e-4*S", 18**0.5),
        ("S=990 X=2000 Y*=0", BITES + "-> X: 0.2*(X+Y); X ->: X*(X+Y)/2e4; -> S: 1e-3*N", 18**0.5),
    ],
)
def test_hosts_that_dwindle_or_thin_out_have_their_r0_at_the_start(start, flows, r0):
    rest = find_rest(own(f"I*=10 R=0 {start}", "b=0.3", flows, "N=S+I+R"))
    assert (rest.r0, rest.basis) == (pytest.approx(r0), Basis.START)


def test_the_susceptible_may_be_what_is_left_over():
    rest = find_rest(own("I*=0.001 R=0 V=0", "", "=> I: 0.5*S*I; I -> R: 0.1*I; -> V: 0.002*S", "S=1-I-R-V"))
    assert (rest.r0, rest.r0_limit) == (pytest.approx(5), 0)


def test_an_r0_that_rises_before_it_falls_says_so():
    """S = 0.1 exp(−vt) + 0.9 w (exp(−vt) − exp(−wt)) ÷ (w − v)."""
    rest = find_rest(
        own("S=0.099 I*=0.001 A=0.9 R=0 V=0", "", "S => I: 0.5*S*I; I -> R: 0.1*I; A -> S: 0.1*A; S -> V: 1e-3*S")
    )
    times = np.linspace(0, 200, 2001)
    highest = 5 * (0.1 * np.exp(-1e-3 * times) + 0.09 * (np.exp(-1e-3 * times) - np.exp(-0.1 * times)) / 0.099).max()
    assert (rest.r0, rest.r0_peak) == (pytest.approx(0.5), pytest.approx(highest, rel=1e-3))
    assert f"it rises to {highest:.2f}" in rest.r0_note


def test_two_strategies_whose_total_is_one():
    flows = "-> S: 0.02*(1-x); S ->: 0.02*S; S => I: 5*S*I; I ->: I; y -> x: x*y*(100*I-0.1+0.3*(2*x-1))"
    rest = find_rest(own("S=0.1 I*=0.001 x=0.9 y=0.1", "", flows))
    assert (rest.r0, rest.disease_free.state.tolist()) == (0, pytest.approx([0, 0, 1, 0]))


def test_awareness_that_fades_and_births_that_are_all_vaccinated_are_no_drain():
    assert find_rest(own("S=490 A=500 I*=10 R=0", "b=0.3", SIR + "A -> S: 0.1*A")).r0 == pytest.approx(3)
    forgets = SIR + "A => I: 0.9*b*A*I/1000; A -> S: 0.1*A; S -> V: 0.1*S; V -> S: 0.1*V"
    assert find_rest(own("S=890 A=100 V=0 I*=10 R=0", "b=0.3", forgets)).r0 == pytest.approx(1.5)
    births = "-> S: 10*(1-p); -> R: 10*p; S ->: 0.01*S; R ->: 0.01*R"
    assert find_rest(own("S=990 I*=10 R=0", "b=0.3 p=1", SIR + births)).r0 == 0


@pytest.mark.parametrize(
    ("number", "changes", "r0"),
    [
        ("03", {}, 3),
        ("03", {"al": 0.4}, 3 * (0.5 + 0.3 * 0.5)),
        ("03", {"al": 0.4, "A": 0, "U": 0.99}, 3),
        ("03", {"al": 3e6}, 0.9),
        ("04", {"al": 0.1}, 2.25),
        ("14", {}, 2),
        ("15", {}, 1.6),
        ("15", {"S": 50}, 0),
        ("12", {"x": 0.65}, 365 / 36.52),
        ("12", {"x": 0.75}, 0),
        ("18", {}, 0.5 * 0.6 / 0.11),
        ("18", {"d": 0.05}, 0.5 * 0.6 / 0.15),
    ],
)
def test_r0_is_taken_where_the_uninfected_system_goes(number, changes, r0):
    chosen = case(number, **changes)
    assert find_rest(chosen).r0 == pytest.approx(r0, rel=1e-6)
    assert r0_over(chosen, chosen.parameters[None]) == pytest.approx([r0], rel=1e-6)


def test_the_dead_do_not_return_to_the_susceptible():
    deadly = case("14")
    assert find_rest(deadly).disease_free.state == pytest.approx([10_000, 0, 0])
    found = find_thresholds(deadly)
    assert (found["b"], found["g"]) == (pytest.approx([0.15]), pytest.approx([0.25]))


def test_each_closed_group_gets_its_own_people_back():
    flows = "A => X: A*(3*X+Y)/1e4; B => Y: B*(X+Y)/1e4; X -> P: X; Y -> Q: Y; X ->: 0.5*X"
    rest = find_rest(own("A=100 X*=10 P=890 B=1e6 Y*=0 Q=5", "", flows))
    assert rest.disease_free.state == pytest.approx([1000, 0, 0, 1e6 + 5, 0, 0], rel=1e-9)


@pytest.mark.parametrize(
    ("number", "name", "crossings"),
    [("15", "K", [625]), ("15", "A", []), ("18", "p", [0.78]), ("03", "al", [4.2]), ("19", "e", [0.8])],
)
def test_thresholds(number, name, crossings):
    assert find_thresholds(case(number), [name])[name] == pytest.approx(crossings)


def test_a_threshold_just_before_infection_turns_negative():
    assert find_thresholds(case("19", beta=50), ["e"])["e"] == pytest.approx([0.998])
    rest = find_rest(case("19", e=1.2))
    assert (rest.r0, "negative" in rest.r0_note) == (None, True)


def test_one_negative_route_is_enough_to_leave_no_r0():
    flows = "S => I: 0.005*S*I; A => I: (1-e)*0.005*A*I; I -> S: 0.1*I; S -> A: 0.1*S; A -> S: 0.1*A"
    assert find_thresholds(own("S=99 A=0 I*=1", "e=0.5", flows))["e"] == []


def test_a_slope_without_a_limit_is_no_r0():
    flows = "-> S: 10; S ->: 0.01*S; S => E: 0.001*S*I^q/(1+0.1*I^q); E -> I: 0.2*E; I ->: 0.1*I"
    rest = find_rest(own("S=990 E*=0 I*=10", "q=0.8", flows))
    assert (rest.r0, [each.verdict for each in rest.equilibria]) == (None, ["unstable", "stable"])


@pytest.mark.parametrize(("number", "name", "top"), [("07", "v", 0.01), ("15", "A", 900), ("18", "p", 1)])
def test_a_drag_agrees_with_a_release(number, name, top):
    values = np.linspace(0.01 * top, top, 7).tolist()
    expected = [find_rest(case(number, **{name: value})).r0 for value in values]
    assert [each.rest.r0 for each in scan(case(number), name, values)] == pytest.approx(expected, abs=1e-6)


def test_a_large_model_shares_its_uninfected_state_between_rows():
    """Each group infects only itself, so R0 is the largest b × S ÷ g, with S halving from group to group."""
    groups = range(12)
    flows = [f"S{i} => I{i}: b{i}*S{i}*I{i}; I{i} ->: 0.5*I{i}; S{i} ->: m*S{i}" for i in groups]
    flows += ["-> S0: 2*m", "S11 ->: m*S11", *(f"S{i} -> S{i + 1}: m*S{i}" for i in range(11))]
    aged = own(
        " ".join(f"S{i}=1 I{i}*=0.01" for i in groups),
        "m=0.01 " + " ".join(f"b{i}=0.1" for i in groups),
        ";".join(flows),
    )
    found = find_thresholds(aged)
    assert [found[f"b{i}"] for i in groups] == [pytest.approx([0.5 * 2**i]) for i in groups]


@pytest.mark.parametrize("coverage", [0, 5])
def test_people_whom_only_the_news_of_cases_moves_stay_where_they_start(coverage):
    flows = SIR + "A => I: 0.2*b*A*I/1000; R -> S: 0.01*R; -> M: I; M ->: 0.1*M; S -> A: 0.02*S*M"
    rest = find_rest(own(f"S=792 A=198 I*=10 R=0 M={coverage}", "b=0.3", flows))
    assert (rest.r0, rest.is_complete) == (pytest.approx(3 * (0.8 + 0.2 * 0.2)), True)
    assert rest.lasting_r0 == pytest.approx(3 * (0.2 + 0.64 * np.exp(-0.2 * coverage)), rel=5e-3)
