"""Pulses in all three solvers, against closed forms."""

import math

import numpy as np
import pytest

from layouts.live.prospect import find_prospects
from models.analysis.integrate import integrate
from models.analysis.scope import holds_for
from models.analysis.search import Effort
from models.analysis.simulate import observe, simulate
from models.errors import InputError
from models.frame import compute_frame
from models.scenario import read_scenario
from tests.models.solvers import each_solver, in_browser
from tests.models.test_browser_solver import in_node, passes_the_pages_check
from tests.support import SAMPLES, model_text


def pulsed(states, parameters, flows, *pulses, derived="", **record):
    tables = "".join(f"\n[[pulses]]\n{pulse.replace('; ', chr(10))}" for pulse in pulses)
    return read_scenario({"source": model_text(states, parameters, flows, derived) + tables, **record})


VACCINATE = 'at = "T"; every = "T"; from = "S"; to = "V"; share = "p"'


@each_solver
def test_pulse_vaccination_reaches_its_cycle(solve):
    """Shulgin, Stone and Agur (1998) give the susceptible just before a pulse."""
    flows = "-> S: m; S ->: m*S; V ->: m*V"
    (states,) = solve([0, 200 - 1e-7, 200], pulsed("S=1 V=0", "m=0.1 p=0.6 T=4", flows, VACCINATE, days=200))
    before = (math.exp(0.4) - 1) / (0.6 - 1 + math.exp(0.4))
    assert states[:, 0] == pytest.approx([1, before, 0.4 * before], rel=1e-5)
    assert states.sum(axis=1) == pytest.approx(1, rel=1e-6)


@each_solver
def test_imported_cases_start_an_outbreak_from_nothing(solve):
    times = np.linspace(0, 80, 81)
    flows = "S => I: b*S*I/(S + I); I -> S: g*I"
    (states,) = solve(times, pulsed("S=995 I*=0", "b=0.4 g=0.1", flows, 'at = 30; to = "I"; amount = 5', days=80))
    logistic = 750 / (1 + 149 * np.exp(-0.3 * (times - 30)))
    assert states[:, 1] == pytest.approx(np.where(times < 30, 0, logistic), rel=1e-4)


@each_solver
def test_pulses_at_one_time_go_in_order_and_each_sets_all_at_once(solve):
    pulses = 'at = [0, 2]; set = { X = "Y", Y = "X" }', 'at = 2; from = "X"; share = 0.5'
    (states,) = solve([0, 1, 2, 3], pulsed("X=8 Y=2", "a=0", "X -> Y: a*X", *pulses, days=3))
    assert states == pytest.approx(np.array([[2, 8], [2, 8], [4, 2], [4, 2]]))


@each_solver
def test_a_pulse_sets_a_parameter_until_a_campaign_takes_over(solve):
    pulses = 'at = -1; every = 2; until = 5; set = { a = "a/2" }', 'at = 4; to = "X"; amount = "10*twice"'
    campaigns = [{"parameter": "a", "start": 2, "end": 4.5, "value": 1}]
    scenario = pulsed("X=0", "a=8", "-> X: a", *pulses, derived="twice=2*a", days=8, campaigns=campaigns)
    (states,) = solve([0, 1, 2, 4.5, 8], scenario)
    assert states[:, 0] == pytest.approx([0, 8, 12, 34.5, 38.5], rel=1e-6)


def test_derived_quantities_and_r_follow_a_parameter_that_is_set():
    flows, pulse = "S => I: b*S*I/1e9; I -> S: g*I", 'at = 5; set = { b = "b/4" }'
    scenario = pulsed("S=1e9 I*=1", "b=0.4 g=0.1", flows, pulse, derived="ratio=b/g", days=10)
    frame = compute_frame(scenario, Effort.THOROUGH)
    times = frame.course.solution.times
    (browser,) = in_node([scenario], [{"times": times.tolist(), "hasR": True}])
    for curve in (observe(scenario, frame.course.solution)["ratio"], frame.effective_r, browser["effectiveR"]):
        assert curve == pytest.approx(np.where(times < 5, 4, 1), rel=1e-6)


def test_the_peak_can_be_the_moment_before_a_cull():
    scenario = pulsed("I*=1", "r=0.1", "=> I: 2*r*I; I ->: r*I", 'at = 33.3; from = "I"; share = 0.9', days=40)
    course, (browser,) = simulate(scenario), in_node([scenario])
    assert [course.peak, browser["peak"]] == pytest.approx([math.exp(3.33)] * 2, rel=1e-5)


def test_a_cull_counts_in_a_trough_that_no_float_holds():
    flows, cull = "=> I: if(t < 1000, 0, 2)*I; I ->: I", 'at = 900; from = "I"; share = 0.75'
    scenario = pulsed("I*=1", "a=1", flows, cull, days=2000)
    assert integrate(scenario, np.array([0, 2000.0])).states[-1, 0] == pytest.approx(0.25, rel=1e-4)
    assert in_node([scenario]) == [None]


def test_a_run_that_is_carried_on_does_not_repeat_a_pulse():
    scenario = pulsed("X=0", "a=0", "X ->: a*X", 'at = 0; every = 0.1; until = 0.3; to = "X"; amount = 1', days=1)
    first = integrate(scenario, np.array([0, 0.1]))
    assert integrate(scenario, np.array([0.1, 1]), start_logs=first.restart(-1)).states[:, 0] == pytest.approx([2, 4])
    assert in_browser([0, 1], scenario)[0][:, 0] == pytest.approx([1, 4])


def test_the_analysis_says_that_it_leaves_the_pulses_out():
    flows = "S => I: b*S*I; I -> S: g*I; V -> S: 0.01*V"
    scenario = pulsed("S=0.99 I*=0.01 V=0", "b=0.3 g=0.1 p=0.9 T=10", flows, VACCINATE)
    frame = compute_frame(scenario, Effort.THOROUGH)
    assert (frame.rest.r0, frame.rest.doubt) == (pytest.approx(3), "")
    assert (holds_for(scenario), find_prospects([frame])[0].kind) == ("The pulses are left out.", "pulsed")


@pytest.mark.parametrize(
    ("pulse", "message"),
    [
        ('at = 1; from = "X"', "pulse 1: it needs one of"),
        ('at = 1; from = "X"; share = 1; amount = 1', "needs one of"),
        ('at = 1; to = "X"; set = { X = 1 }', "needs one of"),
        ("at = 1; amount = 1", "needs `from`, `to`"),
        ('at = 1; to = "X"; share = 0.5', "give `amount`"),
        ('at = 1; to = "Z"; amount = 1', "unknown state `Z`"),
        ("at = 1; set = { b = 1 }", "unknown state or parameter `b`"),
        ('at = 1; set = { a = "X" }', "cannot be set from a state"),
        ('at = "X"; to = "X"; amount = 1', "not states or `t`"),
        ('at = 1; every = 0; to = "X"; amount = 1', "above 0"),
        ('at = 1; every = "a - 1"; to = "X"; amount = 1', "no valid times"),
        ('at = 1; every = 1e-9; to = "X"; amount = 1', "over 5,000 times"),
        ('at = -1e20; every = 1; to = "X"; amount = 1', "no valid times"),
        ('at = 1; from = "X"; share = 1.5', "takes more from X than it holds, at day 1"),
        ('at = 1; to = "X"; amount = "1/(t - 1)"', "undefined"),
        ("at = 1; set = { a = -1 }", "sets a to -1"),
    ],
)
def test_mistakes_are_named(pulse, message):
    with pytest.raises(InputError, match=message):
        simulate(pulsed("X=1", "a=1", "X ->: a*X", pulse))


def test_the_page_agrees_with_the_server_on_pulses_and_conditions():
    sample = read_scenario({"source": (SAMPLES / "model-2.toml").read_text()})
    assert passes_the_pages_check([sample.changed({"p": share}) for share in (0.1, 0.3, 0.66)]) == [True] * 3
