"""Comparisons, `if` and the functions that jump, in all three solvers and in the analysis."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.analysis.elasticity import r0_elasticities
from models.analysis.rest import find_rest
from models.errors import InputError
from models.scenario import read_scenario
from models.symbolic.lowering import evaluate
from models.symbolic.parser import parse
from tests.models.solvers import each_solver, on_server
from tests.support import model_text, own


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("tanh(1)", (math.e**2 - 1) / (math.e**2 + 1)),
        ("abs(-2) + abs(3)", 5),
        ("ln(exp(2))", 2),
        ("floor(log10(1000))", 3),
        ("floor(-1.5)", -2),
        ("mod(9, 7) + 10*mod(-1, 7)", 62),
        ("(1 < 2) + 2*(2 < 2) + 4*(2 <= 2) + 8*(1 > 2) + 16*(2 ≥ 2) + 32*(2 == 2) + 64*(2 != 2)", 53),
        ("3 > 2 > 1", 1),
        ("1 + 1 < 3 and 2 < 1 or 5", 1),
        ("2 and 3", 1),
        ("if(-3, 7, 8)", 7),
        ("if(0 > 0, 1/0, 4)", 4),
    ],
)
def test_values(text, value):
    assert evaluate(parse(text), {}) == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("if(1, 2)", "three arguments"),
        ("mod(3)", "two arguments"),
        ("if(1 = 1, 2, 3)", "=="),
        ("if(1, 2, gama)", "gama"),
    ],
)
def test_mistakes_are_named(text, message):
    with pytest.raises(InputError, match=message):
        evaluate(parse(text), {})


def _joined(inner):
    signs = st.sampled_from(["+", "-", "*", "/", "^", "<", ">=", "==", "and", "or"])
    forms = st.sampled_from(
        ["({0} {2} {1})", "{0} {2} ({1})", "-({0}) {2} {1}", "if({0}, {1}, 2)", "abs({0}) {2} -{1}"]
    )
    return st.builds(lambda form, *parts: f"({form.format(*parts)})", forms, inner, inner, signs)


@given(st.recursive(st.sampled_from(["a", "2", "1e-3"]), _joined, max_leaves=6))
def test_a_tree_is_read_back_from_its_text(text):
    assert parse(str(parse(text))) == parse(text)


def test_a_released_model_keeps_parameters_with_the_new_names():
    names = "tanh=1 abs=2 ln=3 log10=4 floor=5 mod=6 if=7 and=8 or=9"
    flows = "S => I: (tanh + abs*ln + log10 + floor + mod + if + and + or + abs(-abs))*S*I/100; I -> S: 12*I"
    assert find_rest(own("S=99 I*=1", names, flows)).r0 == pytest.approx(4)


def test_pi_can_be_declared_from_format_2():
    text = model_text("S=1", "pi=6", "-> S: pi; S ->: 2*S")
    with pytest.raises(InputError, match="cannot be a name"):
        read_scenario({"source": text})
    rest = find_rest(read_scenario({"source": text.replace("format = 1", "format = 2")}))
    assert rest.equilibria[0].state == pytest.approx([3])


@each_solver
def test_integrals_of_each_function(solve):
    integrals = {
        "tanh(t)": math.log(math.cosh(30)),
        "abs(t - 10)": 250,
        "ln(1 + t) + log10(1 + t)": (31 * math.log(31) - 30) * (1 + 1 / math.log(10)),
        "floor(t/4)": 4 * 21 + 2 * 7,
        "mod(t, 7)": 4 * 24.5 + 2,
        "if(mod(t - 2, 7) < 0.01, 100, 0)": 4,
        "10.2 < t < 10.201 or t >= 29.999": 0.002,
        "if(t > 5, sqrt(t - 5), 0)": 250 / 3,
        "1 + tanh(1e4*(t - 20))": 20,
    }
    found = solve([0, 30], *(own("X=0", "a=1", f"-> X: a*({rate})", days=30) for rate in integrals))
    assert [states[-1, 0] for states in found] == pytest.approx(list(integrals.values()), rel=1e-4)


@each_solver
def test_the_idle_branch_may_be_undefined(solve):
    flows = "-> Y: if(N > 0, X/N + log(N), 3); X ->: X"
    (states,) = solve([0, 2], own("X=0 Y=0", "a=1", flows, derived="N=a*X", days=2))
    assert states[-1] == pytest.approx([0, 6])


LOCKDOWN = "S=990 I*=10", "b=0.4 low=0.05 g=0.1 cap=100", "S => I: if(I > cap, low, b)*S*I/1000; I -> S: g*I"


@each_solver
def test_a_threshold_policy_holds_cases_at_the_threshold(solve):
    times = np.linspace(0, 100, 51)
    (states,) = solve(times, own(*LOCKDOWN, days=100))
    logistic = 750 / (1 + 74 * np.exp(-0.3 * times))
    assert states[:, 1] == pytest.approx(np.minimum(logistic, 100), rel=1e-4)


@each_solver
def test_the_curve_leaves_the_threshold_when_the_policy_is_no_longer_needed(solve):
    """That is at S = 250. From there it is plain SIR, which keeps S + I − 250 ln S."""
    flows = "S => I: if(I > cap, low, b)*S*I/1000; I -> R: g*I"
    (states,) = solve([0, 30, 100, 200], own("S=990 I*=10 R=0", LOCKDOWN[1], flows, days=200))
    kept = states[2:, 0] + states[2:, 1] - 250 * np.log(states[2:, 0] / 250)
    assert [states[1, 1], *kept] == pytest.approx([100, 350, 350], rel=1e-5)


@each_solver
def test_a_constant_rate_stops_when_its_source_is_empty(solve):
    (states,) = solve([0, 10, 50], own("S=100 V=0", "v=5", "-> S: 1; S -> V: if(S > 0, v, 0)", days=50))
    assert states == pytest.approx(np.array([[100, 0], [60, 50], [0, 150]]), abs=1e-4)


def test_a_policy_that_acts_through_a_latent_stage_comes_to_rest():
    flows = "S => E: if(I > cap, low, b)*S*I/1000; E -> I: 0.2*E; I -> S: g*I"
    (states,) = on_server([0, 1000], own("S=850 E*=50.5 I*=99.5", LOCKDOWN[1], flows))
    assert states[-1] == pytest.approx([850, 50, 100], rel=1e-5)


def test_a_curve_slides_on_through_jumps_in_time():
    flows = (
        "S => I: b*(1 - 0.8*(I/N >= 0.023))*S*I/N; I -> R: 0.1*I; R -> S: 0.02*R; S -> R: (mod(t, 8.025) < 2.9)*0.05*S"
    )
    (states,) = on_server([0, 20, 40, 46], own("S=990 I*=10 R=0", "b=0.5", flows, derived="N=S+I+R"))
    assert states[1:, 1] == pytest.approx(23, rel=1e-5)


def test_a_total_that_fades_is_never_taken_for_negative():
    flows = "A -> B: A; B ->: 50*B; -> C: A + B < 0"
    (states,) = on_server([0, 300], own("A=1e6 B=0 C=0", "k=1", flows))
    assert states[-1, 2] < 1e-3


def test_a_long_step_does_not_pass_a_brief_switch():
    (states,) = on_server([0, 100], own("clock=0 X=0", "a=1", "-> clock: a; -> X: sin(clock) > 0.9"))
    assert states[-1, 1] == pytest.approx(16 * 2 * math.acos(0.9), rel=1e-5)


def test_the_sliding_state_is_a_stable_equilibrium():
    rest = find_rest(own(*LOCKDOWN))
    assert (rest.r0, rest.doubt) == (pytest.approx(4), "")
    assert [each.state[1] for each in rest.equilibria if each.is_stable] == pytest.approx([100], rel=2e-6)


@pytest.mark.parametrize(
    "rate", ["if(I > 0, b*S*I/1000, 0)", "if(I > cap, b, 0)*S*I/1000", "(I/(S + I) > 0)*b*S*I/1000", "b*S*tanh(I)/1000"]
)
def test_r0_is_for_a_few_cases_not_for_none(rate):
    scenario = own("S=990 I*=10", "b=0.4 g=0.1 cap=0", f"S => I: {rate}; I -> S: g*I")
    rest = find_rest(scenario)
    assert (rest.r0, rest.disease_free.is_stable) == (pytest.approx(4), False)
    assert r0_elasticities(scenario, rest)["b"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("is_on", "share", "period"),
    [
        ("mod(t, 7) < 5", 5 / 7, 7),
        ("mod(t - 40.3, 365) < 0.5", 0.5 / 365, 365),
        ("t - 30*floor(t/30) >= 20", 1 / 3, 30),
        ("cos(2*pi*t/365) > 0.5", 1 / 3, 365),
    ],
)
def test_terms_that_repeat_have_the_periodic_threshold(is_on, share, period):
    """With one infected state, that is R0 at the mean rate."""
    rest = find_rest(own("S=990 I*=10", "b=0.4 c=0.15 g=0.1", f"S => I: if({is_on}, b, c)*S*I/1000; I -> S: g*I"))
    assert rest.r0 == pytest.approx((0.4 * share + 0.15 * (1 - share)) / 0.1, rel=1e-6)
    assert [each.period for each in rest.equilibria] == pytest.approx([period] * 2)
