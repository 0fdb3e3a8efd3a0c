"""Steep switches, however they are written, against SciPy's special functions and the algebra."""

import numpy as np
import pytest
from scipy.special import expit

from models.analysis.elasticity import r0_elasticities
from models.analysis.r0_formula import r0_formula
from models.analysis.rest import find_rest
from models.analysis.simulate import simulate
from tests.models.solvers import each_solver
from tests.support import case, own

K, C = 3.0, 2000.0
LEVELS = np.array([0, 1e-3, 1, 1500, 1990, 1999.5, 2000, 2000.4, 2010, 2500, 1e5, 1e9])
Z = K * (LEVELS - C)
ON, OFF = expit(Z), expit(-Z)
LOGISTIC = ON, K * ON * OFF
with np.errstate(all="ignore"):
    ODDS = 300 * np.log(LEVELS / C)
    HILL = expit(ODDS), np.nan_to_num(300 / LEVELS * expit(ODDS) * expit(-ODDS))
    GOMPERTZ = np.exp(-np.exp(-Z)), K * np.exp(-Z - np.exp(-Z))
    WEIBULL = -np.expm1(-np.exp(ODDS)), np.nan_to_num(300 / LEVELS * np.exp(ODDS - np.exp(ODDS)))
SWITCHES = {
    "1/(1+exp(-z))": LOGISTIC,
    "e/(1+e)": LOGISTIC,
    "(1+(exp(z/2)-exp(-z/2))/(exp(z/2)+exp(-z/2)))/2": LOGISTIC,
    "(1+(1-2/(exp(z)+1)))/2": LOGISTIC,
    "exp(k*I)/(exp(k*I)+exp(k*c))": LOGISTIC,
    "exp(3*I)/(exp(3*I)+exp(6000))": LOGISTIC,
    "(1+exp(-z))^-1": LOGISTIC,
    "e*(1/(1+e))": LOGISTIC,
    "e*(1+e)^(-1)": LOGISTIC,
    "1/(1+1/e)": LOGISTIC,
    "1/(1+exp(k*c)*exp(-k*I))": LOGISTIC,
    "1/(1+10^(-z/log(10)))": LOGISTIC,
    "1/(1+exp(1)^(-z))": LOGISTIC,
    "1/(1+(k/3*2)^(-z/log(2)))": LOGISTIC,
    "sqrt(e^2/(1+e)^2)": LOGISTIC,
    "exp(-log(1+exp(-z)))": LOGISTIC,
    "log(1+e)/k": (np.logaddexp(0, Z) / K, ON),
    "e/(1+e)^2": (ON * OFF, K * ON * OFF * (OFF - ON)),
    "exp(-exp(-z))": GOMPERTZ,
    "1-exp(-(I/c)^n)": WEIBULL,
    "I^n/(I^n+c^n)": HILL,
    "I^300/(I^300+c^300)": HILL,
    "I^300/(I^300+2000^300)": HILL,
    "(I/1e6)^300/((I/1e6)^300+0.002^300)": HILL,
    "1-1/(1+(I/c)^n)": HILL,
    "1/(1+(c/I)^n)": HILL,
    "1/(1+(I/c)^-n)": HILL,
    "1/(1+(c/I)^2)": (LEVELS**2 / (LEVELS**2 + C**2), 2 * LEVELS * C**2 / (LEVELS**2 + C**2) ** 2),
    "I^(n/300)/(I^(n/300)+c^(n/300))": (LEVELS / (LEVELS + C), C / (LEVELS + C) ** 2),
}


def _driven_by(switch):
    return own("I=0 A=0", f"k={K} c={C} n=300", f"-> A: {switch}; -> I: 100", "z=k*(I-c) e=exp(z)", days=40)


@pytest.mark.parametrize("switch", SWITCHES)
def test_value_and_slope(switch):
    chosen, (value, slope) = _driven_by(switch), SWITCHES[switch]
    equations, states = chosen.model.equations, np.column_stack([LEVELS, LEVELS])
    near = lambda expected: pytest.approx(expected, rel=1e-9, abs=1e-13)  # noqa: E731
    assert [equations.change.at(state, chosen.parameters)[1] for state in states] == near(value)
    assert equations.change(states, chosen.parameters, 0 * LEVELS)[:, 1] == near(value)
    assert equations.jacobian(states, chosen.parameters)[:, 1, 0] == near(slope)
    assert equations.change(states + 1e-40j, chosen.parameters)[:, 1].imag * 1e40 == near(slope)
    gain, loss = equations.gain_and_loss(states, chosen.parameters)[:, 1::2].T
    assert gain - loss == near(value)


@each_solver
def test_a_curve_passes_through_each_switch(solve):
    scenarios = [_driven_by(switch) for switch, (value, _) in SWITCHES.items() if value is ON]
    # The logistic is symmetric, so its integral is the time since I passed c.
    assert [path[-1, 1] for path in solve([0, 40], *scenarios)] == pytest.approx([20] * len(scenarios), rel=1e-4)


def test_a_threshold_far_above_the_disease_free_state():
    chosen = case("01")
    rest = find_rest(chosen)
    assert rest.r0 == pytest.approx(4.5454545)
    assert rest.disease_free.all_eigenvalues.real.max() == pytest.approx(0.39)
    assert r0_elasticities(chosen, rest)["b"] == pytest.approx(1)
    assert simulate(chosen).solution.states[-1] == pytest.approx(rest.lasting.state, rel=1e-3)


@each_solver
def test_a_lockdown_long_past(solve):
    assert solve([0, 365], case("02"))[0][-1, [0, 2]] == pytest.approx([5654.79, 4345.21], rel=1e-4)


@pytest.mark.parametrize("response", ["1/(1+exp(k*(I-c)))", "c^k/(c^k+I^k)"])
def test_r0_keeps_its_formula(response):
    chosen = own("S=9 I*=1", "b=1 g=0.5 k=2 c=1", f"S => I: b*S*I*{response}; I -> S: g*I")
    assert {"b", "g"} <= set(r0_formula(chosen, find_rest(chosen)).r0.names())


def test_an_ordinary_rate_is_left_as_written():
    model = own("S=9 I*=1", "b=1 a=2", "S => I: b*exp(-a*I)*S*I^a/(1+I^2); I -> S: I*(1-exp(-a*S))").model
    assert model.equations.rate_nodes == model.written_rates
