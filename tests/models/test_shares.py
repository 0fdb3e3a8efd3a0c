"""Shares that come within 1e-40 of their ceiling and return, against closed forms and SciPy in other coordinates."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import expit, logit

from layouts.exports import tables
from models.analysis.integrate import integrate
from tests.models.solvers import each_solver, in_browser, on_server
from tests.models.test_browser_solver import AGREEMENT, passes_the_pages_check
from tests.support import case, own

TIMES = np.append(np.linspace(0, 2, 5), np.linspace(98, 102, 9))
# The payoff falls from 5 to −5, so the logit of a share rises by 125 and comes back.
PAYOFF = "g=5-T/10"
RISE = 5 * TIMES - TIMES**2 / 20
FORMS = {
    "share": ("x=0.2", "-> x: x*(1-x)*g", 1),
    "outflow": ("x=0.2", "x ->: -g*x*(1-x)", 1),
    "capacity": ("x=140", "-> x: g*x*(1-x/K)", 700),
    "count": ("x=140", "-> x: g*x*(K-x)/K", 700),
    "expanded": ("x=0.2", "-> x: g*(x-x^2)", 1),
    "two flows": ("x=0.2", "-> x: 5*x*(1-x); x ->: T/10*x*(1-x)", 1),
    "mean payoff": ("x=0.2", "-> x: x*(1+g-(x*(1+g)+(1-x)*1))", 1),
    "no fading": ("x=0.2", "-> x: x*(1-x)*g; x ->: f*x", 1),
    "two states": ("x=0.2 y=0.8", "y -> x: x*y*g", 1),
    "two states, reversed": ("x=0.2 y=0.8", "x -> y: -x*y*g", 1),
    "rare upper hand": ("x=0.2 y=0.8", "y -> x: x*y*max(0,g); x -> y: x*y*max(0,-g)", 1),
    "word of mouth": ("x=140 y=560", "y -> x: 5*x*y/K; x -> y: T/10*x*y/K", 700),
}


def _model(states, flows, **record):
    return own(f"{states} T=0", "K=700 f=0 a=0", f"{flows}; -> T: 1", PAYOFF, days=102, **record)


@each_solver
def test_a_share_returns_from_its_ceiling(solve):
    paths = solve(TIMES, *(_model(states, flows) for states, flows, _ in FORMS.values()))
    for (form, (_, _, level)), path in zip(FORMS.items(), paths, strict=True):
        assert path[:, 0] / level == pytest.approx(expit(logit(0.2) + RISE), abs=1e-4), form


@each_solver
def test_a_share_that_starts_at_an_end_stays_there(solve):
    empty, full = solve(TIMES, *(_model(f"x={start}", "-> x: g*(x-x^2/K)") for start in (0, 700)))
    assert not empty[:, 0].any()
    assert full[:, 0] == pytest.approx(700)


@pytest.mark.parametrize("solve", [on_server, in_browser])
def test_a_start_above_the_ceiling(solve):
    is_before = TIMES <= 100
    (path,) = solve(TIMES[is_before], _model("x=1400", "-> x: g*x*(1-x/K)").lasting(100))
    assert path[:, 0] == pytest.approx(700 / (1 - 0.5 * np.exp(-RISE[is_before])), rel=1e-4)


def _by_scipy(slope, start, times):
    return solve_ivp(slope, (times[0], times[-1]), [start], "LSODA", times, rtol=1e-12, atol=1e-13).y[0]


@each_solver
def test_a_share_that_is_seeded_from_nothing(solve):
    (path,) = solve(TIMES, _model("x=0", "-> x: (1-x)*(a+x*g)").changed({"a": 0.01}))
    depths = _by_scipy(lambda t, depth: 0.01 - np.expm1(-depth) * (5 - t / 10), 0, TIMES)
    assert path[:, 0] == pytest.approx(-np.expm1(-depths), abs=1e-4)


@each_solver
def test_a_tiny_leak_decides_when_a_share_returns(solve):
    times, leaking = np.linspace(0, 75, 31), _model("x=0.2", "-> x: x*(1-x)*g; x ->: f*x").changed({"f": 1e-9})
    for path, start in zip(solve(times, leaking, leaking.changed({"x": 1})), (logit(0.2), 30), strict=True):
        odds = _by_scipy(lambda t, odds: 5 - t / 10 - 1e-9 * (1 + np.exp(odds)), start, times)
        assert path[:, 0] == pytest.approx(expit(odds), abs=1e-4)


@each_solver
def test_campaigns_that_keep_the_ceiling_move_it_or_start_a_leak(solve):
    times = np.append(0, np.arange(40.0, 103))
    scenarios = [
        _model("x=140", "-> x: g*x*(1-x/K); x ->: f*x", campaigns=[{"start": 40, "end": 200, **campaign}])
        for campaign in ({"parameter": name, "value": value} for name, value in (("a", 1), ("K", 1400), ("f", 0.1)))
    ]
    kept, moved, leaking = (path[1:, 0] for path in solve(times, *scenarios))
    rise = 5 * times[1:] - times[1:] ** 2 / 20
    assert kept / 700 == pytest.approx(expit(logit(0.2) + rise), abs=1e-4)
    assert moved / 1400 == pytest.approx(expit(rise - rise[0]), abs=1e-4)
    expected = _by_scipy(lambda t, x: (5 - t / 10) * x * (1 - x) - 0.1 * x, 1, times[1:])
    assert leaking / 700 == pytest.approx(expected, abs=1e-4)


@each_solver
def test_a_leak_that_starts_late(solve):
    times, switches = np.array([0, 301, 400.0]), ("max(0,min(1,1e6*(t-300)))", "1/(1+exp(-1e3*(t-300)))")
    scenarios = [own("x=0.2", "k=1", f"-> x: k*x*(1-x); x ->: x*{switch}/2", days=400) for switch in switches]
    for path in solve(times, *scenarios):
        assert path[1:, 0] == pytest.approx([1 / (2 - np.exp(-0.5)), 0.5], rel=1e-4)


@each_solver
def test_a_ceiling_that_moves_with_the_seasons(solve):
    times, season = np.linspace(0, 400, 21), {"parameter": "K", "amplitude": 0.5, "peak": 0}
    (path,) = solve(times, own("x=140", "K=700", "-> x: x*(1-x/K)", days=400, seasons=[season]))
    expected = _by_scipy(lambda t, x: x * (1 - x / 700 / (1 + 0.5 * np.cos(2 * np.pi * t / 365))), 140, times)
    assert path[:, 0] == pytest.approx(expected, rel=AGREEMENT)


@pytest.mark.parametrize("form", ["share", "capacity"])
def test_a_run_carries_on_from_its_ceiling(form, monkeypatch):
    chosen, start = _model(*FORMS[form][:2]), 0.2 * FORMS[form][2]
    first, later = integrate(chosen, np.array([0, 50.0])), np.array([50, 100.0])
    assert integrate(chosen, later, start_logs=first.restart(-1)).states[-1, 0] == pytest.approx(start, rel=1e-4)
    # Logs alone say less, but never that the share is stuck.
    assert integrate(chosen, later, start_logs=first.logs[-1]).states[-1, 0] < 1.001 * start
    monkeypatch.setattr(tables, "_VALUES_AT_ONCE", 60)
    rows = np.loadtxt("".join(tables.curves_csv(chosen)).splitlines()[1:], delimiter=",")
    assert rows[100, 1] == pytest.approx(start, rel=1e-6)


@each_solver
def test_distancing_by_imitation_ends(solve):
    paths = solve(np.arange(1501), *(case("05", k=k) for k in (0.1, 0.2, 0.05)))
    assert [np.flatnonzero(path[:, 3] > 0.5)[-1] for path in paths] == [799, 802, 790]


@each_solver
def test_vaccination_by_imitation_collapses(solve):
    (path,) = solve([0, 17.6], case("05b", kappa=10).lasting(20))
    assert path[1, 2] == pytest.approx(4.5e-17, rel=0.02, abs=0)


def test_the_page_trusts_its_curves_of_shares():
    assert all(passes_the_pages_check([case("05"), case("05b", kappa=10)]))


@pytest.mark.parametrize("tolerance", [1e-6, 1e-7, 1e-10])
def test_a_long_step_does_not_carry_a_log_past_its_return(tolerance):
    rivals = _model(*FORMS["two states"][:2])
    for start in np.linspace(0.05, 0.95, 10):
        path = integrate(rivals.changed({"x": start, "y": 1 - start}), TIMES, tolerance).states
        assert path[:, 0] == pytest.approx(expit(logit(start) + RISE), abs=1e-3)


def test_births_that_need_the_gap_below_a_ceiling_resume_when_the_share_returns():
    """Once the scare is over, x leaves 1 at a steady rate, and the unvaccinated take over a growing population."""
    flows = "-> S: (1-x)*0.02*(S+V); -> V: x*0.02*(S+V); S ->: 0.01*S; V ->: 0.01*V; -> x: x*(1-x)*(F-0.1); F ->: F"
    end = integrate(own("S=1 V=0 x=0.5 F=240", "", flows), np.array([0, 2400, 3400.0])).states
    assert end[1, 2] == pytest.approx(0.5, abs=1e-3)
    assert end[2, 0] == pytest.approx(np.exp(34), rel=1e-4)
