"""States that start from nothing."""

import numpy as np
import pytest

from models.analysis.integrate import FINE, integrate
from tests.models.solvers import each_solver
from tests.support import own

TIMES = np.linspace(0, 40, 41)


def at_fine_tolerance(times, scenario):
    return [integrate(scenario, times, FINE).states]


@pytest.mark.parametrize("solve", [at_fine_tolerance, *each_solver.args[1]])
def test_rounding_does_not_seed_a_fitter_strain_that_is_absent(solve):
    flows = "S => A: 1.2*b*S*A; S => B: b*S*B; A -> R: g*A; B -> R: g*B; R -> S: 0.06*R"
    (states,) = solve(TIMES, own("S=0.1 A*=0 B*=0.001 R=0.9", "b=5100 g=300", flows, days=40))
    assert not states[:, 1].any()
    assert states[-1, 0] == pytest.approx(1 / 17, rel=1e-3)


def test_tiny_amounts_keep_their_digits():
    states = integrate(own("X=0", "a=3e-16", "-> X: a; X ->: 0.1*X"), TIMES).states
    assert states[:, 0] == pytest.approx(3e-15 * -np.expm1(-TIMES / 10), rel=1e-5, abs=0)


def test_rounding_does_not_seed_hosts_that_have_a_ceiling():
    flows = "-> S: r*S*(1 - S/K); S => I: 1e-6*S*I; I ->: 7e-4*I; -> H: 30; H => J: 6e-9*I*H; H ->: 4e-5*H; J ->: 0.4*J"
    assert not integrate(own("S=0 I*=1000 H=0 J*=0", "r=0.005 K=5e4", flows), 75 * TIMES, FINE).states[:, 0].any()
