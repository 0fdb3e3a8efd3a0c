"""Rates that repeat, against closed forms, the cases' own answers, and shooting with SciPy."""

import json
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, root

from cli import main
from layouts.views.bifurcation import diagram_trees
from layouts.views.parameter_map import map_trees
from models.analysis.bifurcation import trace_diagram
from models.analysis.diagram import axis_of
from models.analysis.maps import outcome_map, r0_map
from models.analysis.number import r0_over
from models.analysis.outlook import rest_of
from models.analysis.periodic import periodic_threshold
from models.analysis.periods import find_periods
from models.analysis.search import Effort
from models.analysis.thresholds import find_thresholds
from models.scan import scan
from tests.support import VACCINATION, case, own, words

YEARLY = "cos(2*pi*t/365)"
TERM = f"max(0,min(1,1000*{YEARLY}))"
W = 2 * math.pi / 365


def sis(factor, parameters="", **record):
    flows = f"S => I: b*({factor})*S*I/1000; I -> S: 0.1*I"
    return own("S=990 I*=10", f"b=0.2 {parameters}", flows, **record)


def seirs(factor, parameters):
    flows = f"S => E: b*({factor})*S*I/1000; E -> I: E/4; I -> R: I/5; R -> S: R/100"
    return own("S=990 E*=0 I*=10 R=0", parameters, flows)


def rest(scenario):
    return rest_of(scenario, Effort.THOROUGH)


def flow(slope, start, period, **options):
    return solve_ivp(slope, (0, period), start, "LSODA", rtol=1e-11, atol=1e-12, dense_output=True, **options)


def shoot(slope, guess, period):
    """A cycle's path, and the logs of its multipliers' sizes."""
    start = root(lambda y: flow(slope, y, period).y[:, -1] - y, guess, options={"eps": 1e-10}).x
    ends = [
        [flow(slope, start + side * nudge, period).y[:, -1] for side in (1, -1)] for nudge in 1e-4 * np.eye(len(start))
    ]
    multipliers = np.linalg.eigvals([(ahead - behind) / 2e-4 for ahead, behind in ends])
    path = flow(slope, start, period).sol((np.arange(4000) + 0.5) * period / 4000)
    return path, multipliers[np.argsort(-np.abs(multipliers))]


@pytest.mark.parametrize(
    ("factor", "period"),
    [
        (f"1+0.5*{YEARLY}", 365),
        ("1+0.5*sin(2*pi*(t-40)/7+1)", 7),
        (f"1+0.3*{YEARLY}+0.2*sin(4*pi*t/365)", 365),
        ("1+0.3*cos(2*pi*t/6)+0.2*cos(2*pi*t/10)", 30),
        (f"(1+0.3*{YEARLY})*(1+0.1*cos(2*pi*t/7))", 2555),
        ("sin(pi*t/365)^2", 365),
        (f"1+0.3*cos(4*pi*t/365)+max(0,1e6*({YEARLY}-0.999999))", 365),
        ("1+0.5*cos(t+sin(t))", 2 * math.pi),
        (f"1+0.5*{YEARLY}+c*min(1,t)", 365),
        (f"1+c*{YEARLY}", 365),
        (f"(1+0.5*{YEARLY})*max(0.5,min(1,9000-t))", math.nan),
        ("2+cos(t)+cos(sqrt(2)*t)", math.nan),
        ("1+cos(t*t)", math.nan),
        (f"1+exp(-t/1e6)*{YEARLY}", math.nan),
    ],
)
def test_the_period_is_read_from_the_rates(factor, period):
    scenario = sis(factor, "c=0")
    assert find_periods(scenario, scenario.parameters[None])[0] == pytest.approx([period], rel=1e-13, nan_ok=True)


def test_a_parameter_moves_the_period():
    scenario = sis("1+0.5*cos(2*pi*t/P)", "P=365")
    assert find_periods(scenario, scenario.varied({"P": np.array([7, 30.5, 365])}))[0].tolist() == [7, 30.5, 365]


@pytest.mark.parametrize("number", ["02", "17"])
def test_an_event_does_not_repeat(number):
    scenario = case(number)
    assert periodic_threshold(scenario, rest(scenario)) is None
    assert "t = 0" in trace_diagram(scenario, axis_of(scenario, "g")).note


def test_with_one_infected_state_the_mean_decides():
    found = rest(case("09"))
    (cycle,) = found.equilibria
    assert (found.r0, cycle.is_stable, cycle.period, found.is_complete) == (pytest.approx(0.8), True, 365, True)
    assert cycle.eigenvalues == pytest.approx([-0.02])
    expected = {"beta": [0.1], "a": [], "g": [0.08], "N": [800]}
    assert find_thresholds(case("09")) == {name: pytest.approx(values) for name, values in expected.items()}
    assert rest(case("09", beta=0.1)).disease_free.verdict == "marginal"


def test_a_swing_that_turns_infection_backwards_has_no_threshold():
    found = rest(case("09", a=1.5))
    assert found.r0 is None
    assert "negative" in found.r0_note


@pytest.mark.parametrize(
    ("factor", "value", "period"),
    [
        ("1+0.9*sin(2*pi*t/7+0.4)", lambda t: 1 + 0.9 * math.sin(2 * math.pi * t / 7 + 0.4), 7),
        (TERM, lambda t: max(0, min(1, 1000 * math.cos(W * t))), 365),
    ],
)
def test_a_latent_stage_moves_the_threshold(factor, value, period):
    def growth(divisor):
        def linear(t, y):
            return (np.array([[-0.25, 0.5 * value(t) / divisor], [0.25, -0.2]]) @ y.reshape(2, 2)).ravel()

        monodromy = flow(linear, np.eye(2).ravel(), period, max_step=1).y[:, -1].reshape(2, 2)
        return math.log(np.abs(np.linalg.eigvals(monodromy)).max())

    r0 = rest(seirs(factor, "b=0.5")).r0
    assert r0 == pytest.approx(brentq(growth, 0.999 * r0, 1.001 * r0, xtol=1e-8), rel=1e-6)


def test_the_threshold_is_smooth_enough_for_differences():
    scenario = seirs(f"1-a+a*max(0,min(1,1000*({YEARLY}-c)))", "b=0.5 a=0.8 c=0.0001")
    for name in scenario.model.parameters:
        r0 = r0_over(scenario, scenario.varied({name: scenario.values[name] + 1e-5 * np.arange(-15, 15)}))
        assert np.abs(np.diff(r0, 3)).max() < 1e-9


def test_births_that_swing_make_the_disease_free_state_a_cycle():
    flows = f"-> S: 10*(1+0.8*{YEARLY}); S ->: 0.01*S; S => I: b*(1+0.8*{YEARLY})*S*I; I ->: 0.1*I; -> C: I"
    found = rest(own("S=1000 I*=1 C=0", "b=2e-4", flows))
    assert found.r0 == pytest.approx(2 * (1 + 0.8**2 * 0.01**2 / (0.01**2 + W**2) / 2), rel=1e-8)
    assert found.disease_free.state == pytest.approx([1000, 0, 0])
    assert np.isnan(found.lasting.state[2])


def test_no_births_at_the_start_of_the_year():
    found = rest(own("S=10 I*=1", "b=1e-3", f"-> S: 10*max(0,-{YEARLY}); S ->: 0.01*S; S => I: b*S*I; I ->: 0.1*I"))
    assert found.r0 == pytest.approx(10 / math.pi, rel=1e-8)
    assert (found.lasting.state[0], found.is_complete) == (pytest.approx(100, rel=1e-6), True)


def test_a_total_that_swings_and_returns_keeps_its_start():
    flows = "-> S: m*(1+sin(2*pi*t/365))*(S+I); S ->: m*S; I ->: m*I; S => I: 0.3*S*I/(S+I); I -> S: 0.1*I"
    found = rest(own("S=990 I*=10", "m=0.004", flows))
    mean = 1000 * math.exp(0.004 / W) * np.i0(0.004 / W)
    assert [each.state.sum() for each in found.equilibria] == pytest.approx([mean, mean], rel=1e-6)


def test_a_population_that_drains_is_held_at_its_start():
    found = rest(own("S=990 I*=10 V=0", "b=3e-4", f"S => I: b*(1+{YEARLY})*S*I; I -> V: I/10; S -> V: S/500"))
    assert (found.r0, found.r0_limit) == (pytest.approx(3), 0)
    assert "held at their start" in found.r0_note


def test_seasons_join_rates_of_the_same_period():
    seasons = [{"parameter": "b", "amplitude": 0.5, "peak": 0}]
    assert rest(sis(f"1+0.4*{YEARLY}", seasons=seasons)).r0 == pytest.approx(2 * (1 + 0.5 * 0.4 / 2))
    apart = sis("1+0.4*cos(t)", seasons=seasons)
    assert "seasons are left out" in rest(apart).r0_note
    assert periodic_threshold(apart, rest(apart)) is None


@pytest.mark.parametrize(("swing", "multiplier"), [(0.03, -0.86 + 0.08j), (0.08, -1.128), (0.2, -1.673)])
def test_the_multipliers_of_measles(swing, multiplier):
    cycle = rest(case("10", b1=swing)).lasting
    assert np.exp(cycle.leading) == pytest.approx(multiplier, abs=5e-3 if multiplier.imag else 5e-4)
    assert cycle.is_stable == (abs(multiplier) < 1)


def test_a_cycle_with_terms_and_a_conserved_total():
    def slope(t, logs):
        s, e, i = np.exp(logs)
        new = 0.6 * (0.5 + 0.5 * max(0, min(1, 1000 * math.cos(W * t)))) * s * i / 1000
        return [((1000 - s - e - i) / 100 - new) / s, new / e - 0.25, e / 4 / i - 0.2]

    path, multipliers = shoot(slope, flow(slope, np.log([500, 20, 20]), 3 * 365).y[:, -1], 365)
    cycle = rest(seirs(f"0.5+0.5*{TERM}", "b=0.6")).lasting
    assert cycle.state[:3] == pytest.approx(np.exp(path).mean(axis=1), rel=1e-6)
    assert np.exp(365 * cycle.leading) == pytest.approx(multipliers[multipliers.imag.argmax()], rel=1e-4)


@pytest.mark.parametrize("rate", [0.1, 10])
def test_a_trough_of_any_depth(rate):
    """1/I obeys a linear equation, whose exponent is that of the disease-free state with its sign turned."""
    flows = f"S => I: 1.3*g*(1+0.9*{YEARLY})*S*I/1000; I -> S: g*I"
    free, endemic = rest(own("S=990 I*=10", f"g={rate}", flows)).equilibria
    assert (free.leading, endemic.leading) == pytest.approx((0.3 * rate, -0.3 * rate), rel=1e-5)


def test_a_cycle_that_repels_by_many_decades():
    states, parameters, flows = VACCINATION
    forced = own(states, parameters, flows.replace("b*S", "b*(1+1e-4*cos(2*pi*t/1000))*S"))
    for cycle, steady in zip(rest(forced).equilibria, rest(own(*VACCINATION)).equilibria, strict=True):
        assert cycle.state == pytest.approx(steady.state, rel=1e-5)
        assert cycle.eigenvalues == pytest.approx(steady.eigenvalues[: len(cycle.eigenvalues)], rel=1e-5)


def test_strains_that_coexist_only_through_the_seasons():
    flows = f"S => I: 3e-4*(1+0.6*{YEARLY})*S*I; I -> S: I/10; S => J: 2.5e-4*(1-0.6*{YEARLY})*S*J; J -> S: J/10"
    (stable,) = [each for each in rest(own("S=990 I*=5 J*=5", "", flows)).equilibria if each.is_stable]
    # Each strain just replaces itself, which fixes the mean of S.
    assert stable.present.all()
    assert stable.state[0] == pytest.approx((1000 / 3 + 400) / 2, rel=1e-6)


def test_the_diagram_finds_the_invasion(capsys):
    assert (
        main(["bifurcate", "tests/cases/09-forced-dies-out.toml", "beta", "--from", "0.01", "--to", "0.2", "--json"])
        == 0
    )
    found = json.loads(capsys.readouterr().out)
    (point,) = found["points"]
    assert (point["type"], point["direction"], found["period"]) == ("transcritical", "forward", 365)
    assert (point["value"], point["a"], point["b"]) == pytest.approx((0.1, -2e-4, 1), rel=1e-5)
    assert [(each["endemic"], each["stable"]) for each in found["branches"]] == [(0, 1), (0, 0), (1, 1)]


def test_the_diagram_finds_the_period_doubling():
    diagram = trace_diagram(case("10"), axis_of(case("10"), "b1", 0, 0.3))
    (point,) = diagram.points
    assert (point.kind, diagram.lost_at) == ("period-doubling", [])

    def slope(t, logs):
        s, e, i = np.exp(logs)
        force = 1800 * (1 + point.value * math.cos(2 * math.pi * t))
        return [0.02 / s - 0.02 - force * i, force * s * i / e - 35.86, 35.84 * e / i - 100.02]

    path, multipliers = shoot(slope, np.log(point.state), 1)
    assert multipliers[0] == pytest.approx(-1, rel=1e-5)
    (stable,) = [each for each in diagram.branches if each.is_stable]
    end = stable.values.argmax()
    assert stable.values[end] == point.value
    ranges = np.exp([path.min(axis=1), path.max(axis=1)])
    assert np.array([stable.lowest[end], stable.highest[end]]) == pytest.approx(ranges, rel=1e-4)


def test_resonance_folds_the_cycle_and_analyze_agrees():
    flows = "-> S: 0.03; S ->: 0.03*S; S => I: 1800*(1+a*cos(2*pi*t))*S*I; I ->: 100*I"
    scenario = own("S=0.06 I*=0.001", "a=0.3", flows)
    diagram = trace_diagram(scenario, axis_of(scenario, "a", 0.005, 0.02))
    assert [each.kind for each in diagram.points] == ["fold", "fold"]
    found = rest(scenario.changed({"a": np.mean(diagram.bistable()).item()}))
    assert (sorted(each.is_stable for each in found.endemic), found.is_complete) == ([False, True, True], True)


def test_a_hopf_point_becomes_a_torus():
    steady = own("X=1 Y=1", "b=1", "-> X: 1; X -> Y: b*X; Y -> X: X*X*Y; X ->: X")
    forced = own("X=1 Y=1", "b=1", "-> X: 1+1e-4*cos(5*t); X -> Y: b*X; Y -> X: X*X*Y; X ->: X")
    points = [trace_diagram(each, axis_of(each, "b", 1, 3)).points for each in (steady, forced)]
    # The Brusselator's Hopf point is at b = 2.
    assert [(each.kind, each.value) for (each,) in points] == [("hopf", pytest.approx(2)), ("torus", pytest.approx(2))]


def test_an_infinite_slope_repels():
    free, _ = rest(own("S=990 I*=10", "", f"S => I: 1e-3*(1+0.5*{YEARLY})*S*sqrt(I); I -> S: I/10")).equilibria
    assert (free.verdict, len(free.eigenvalues)) == ("unstable", 0)


def test_the_view_stops_where_the_rate_turns_negative():
    ((tree, _),) = diagram_trees(case("09"), "a", ("0.5", "3"), "I", False)
    assert "Above a = 1, a rate of infection turns negative" in words(tree)


def test_maps_hold_for_the_cycles():
    scenario = case("10")
    outcomes = outcome_map(scenario, axis_of(scenario, "b1", 0.03, 0.08), axis_of(scenario, "b0", 90, 1800), 2)
    assert outcomes.oscillates.tolist() == [[False, False], [False, True]]
    assert (outcomes.level > 0).tolist() == [[False, False], [True, True]]
    x, y = axis_of(case("09"), "beta", 0.05, 0.2), axis_of(case("09"), "g", 0.06, 0.3)
    assert r0_map(case("09"), x, y, 5) == pytest.approx(x.spaced(5) / y.spaced(5)[:, None])
    assert "periodic threshold" in words(next(map_trees(case("09"), x, y, True))[0])


def test_a_scan_gives_the_periodic_threshold():
    values = np.linspace(0.01, 0.3, 501)
    outlooks = scan(case("09"), "beta", values.tolist())
    assert [each.rest.r0 for each in outlooks] == pytest.approx(values / 0.1)
    assert [each.rest.disease_free.leading for each in outlooks] == pytest.approx(values - 0.1)
