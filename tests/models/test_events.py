"""Short events, whose effect is the area under a pulse."""

import math

import numpy as np
import pytest
from scipy.special import i0e

from models.analysis.simulate import simulate
from models.scenario import read_scenario
from tests.models.solvers import each_solver, in_script, on_server
from tests.models.test_browser_solver import passes_the_pages_check
from tests.support import case, model_text, own

W, SHARP = 0.002, 1e5
AREAS = {
    "max(0, min(1, 10*(t-c)/w, 10*(c+w-t)/w))": 0.9 * W,
    "min(1, max(0, 1e9*(t-c))) - min(1, max(0, 1e9*(t-c-w)))": W,
    "max(0, 1-max(t-c, c-t)/w)": W,
    "max(0, (t-c)*(c+w-t))/w^2": W / 6,
    "1/(1+exp(-k*(t-c))) - 1/(1+exp(-k*(t-c-w)))": W,
    "1/(1+exp(-k*(t-c)))/(1+exp(k*(t-c-w)))": W,
    "exp(k*t)/(exp(k*t)+exp(k*c)) - exp(k*t)/(exp(k*t)+exp(k*(c+w)))": W,
    "exp(-((t-c)/w)^2)": W * math.sqrt(math.pi),
    "exp(-(t-c)*(t-c)/(2*w*w))": W * math.sqrt(2 * math.pi),
    "exp(-((t-c)/w)^20)": 2 * W * math.gamma(1.05),
    "1/(1+((t-c)/w)^4)": W * math.pi / math.sqrt(2),
    "max(0, min(1+B, 1e6*(t-c), 1e6*(c+w-t)))": W - 1e-6,
    "exp(k*k*1e-3*(cos(2*pi*(t-1.3)/7)-1))": 35 * i0e(1e7),
    "min(1, max(0, 1e12*(sin(2*pi*t/7)-cos(pi*w/7))))": 5 * W,
    "min(1, max(0, 1e12*((sin(2*pi*t/7)+cos(2*pi*t/7))/sqrt(2)-cos(pi*w/7))))": 5 * W,
    "sin(pi*t/7)^2000000": 35 / math.sqrt(math.pi * 1e6),
}


def _pulsed(pulse, start="A=0", **record):
    return own(f"{start} B=0", f"c=20.3 w={W} k={SHARP}", f"-> A: {pulse}", days=35, **record)


@each_solver
def test_no_pulse_is_stepped_over(solve):
    paths = solve([0, 35], *map(_pulsed, AREAS))
    assert {pulse: path[-1, 0] for pulse, path in zip(AREAS, paths, strict=True)} == pytest.approx(AREAS, rel=2e-4)


def test_no_pulse_of_imported_cases_is_stepped_over():
    paths = on_server([0, 35], *(_pulsed(pulse, "A*=0.001") for pulse in AREAS))
    assert [path[-1, 0] - 0.001 for path in paths] == pytest.approx(list(AREAS.values()), rel=2e-4)


@each_solver
def test_a_six_hour_event(solve):
    assert solve([0, 400.0], case("17"))[0][-1, 2] == pytest.approx(900.9, rel=1e-4)


@each_solver
def test_an_event_that_a_campaign_moves(solve):
    chosen = _pulsed("exp(-((t-c)/w)^2)", campaigns=[{"parameter": "c", "start": 25, "end": 40, "value": 31.7}])
    assert solve([0, 35.0], chosen)[0][-1, 0] == pytest.approx(2 * W * math.sqrt(math.pi), rel=2e-4)


@each_solver
@pytest.mark.parametrize("unit", ["hour", "year"])
def test_an_event_in_another_unit(unit, solve):
    source = f'time_unit = "{unit}"\n' + model_text("A=0", "w=1e-6", "-> A: exp(-((t-0.7)/w)^2)/w")
    chosen = read_scenario({"source": source, "days": 1})
    assert solve([0, 1.0], chosen)[0][-1, 0] == pytest.approx(math.sqrt(math.pi), rel=2e-4)


@pytest.mark.parametrize("solve", [on_server, in_script])
@pytest.mark.parametrize("start", [0, 1])
def test_cases_that_an_event_imports_are_followed_down_and_back(start, solve):
    """Ten arrive on day 100, into nothing or next to it. They fall by exp(−100), and rise by as much."""
    flows = "-> I: 1e4*max(0, min(1, 1e7*(t-100), 1e7*(100.001-t))); => I: b*I; I ->: I"
    chosen = own(
        f"I*={start}", "b=0", flows, days=300, campaigns=[{"parameter": "b", "start": 200, "end": 400, "value": 2}]
    )
    assert solve([0, 300], chosen)[0][-1, 0] == pytest.approx(1e4 * math.expm1(0.001) - 1e-3, rel=1e-4)


def test_an_event_that_leaves_no_trace_is_drawn():
    course = simulate(own("I*=0", f"w={W}", "-> I: -2*(t-200.3)/w^2*exp(-((t-200.3)/w)^2); -> I: 1e-3", days=400))
    assert (course.peak, course.peak_time) == pytest.approx((1.2003, 200.3), rel=1e-4)
    assert course.solution.states.max() == pytest.approx(1.2003, rel=1e-3)
    assert np.count_nonzero(course.solution.states > 0.5) >= 5


@each_solver
def test_a_sliding_state(solve):
    assert solve([0, 2000.0], case("22", Ic=1.5))[0][-1] == pytest.approx([4, 1.5], rel=1e-4)


def test_the_page_trusts_its_curves_through_an_event():
    assert all(passes_the_pages_check([case("17")]))
