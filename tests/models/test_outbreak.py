"""The size of an outbreak over a parameter, against closed forms."""

import numpy as np
import pytest
from scipy.special import lambertw

from models.analysis.diagram import Axis, axis_of
from models.analysis.outbreak import outbreaks_over
from models.analysis.simulate import simulate
from tests.support import own, scenario


def escaped(r0, susceptible, total):
    """Solves the final-size equation, log(S0 / S) = R0 (1 − S / N)."""
    return -total / r0 * lambertw(-r0 * susceptible / total * np.exp(-r0)).real


def test_sir_meets_the_final_size_equation_and_the_peak():
    found = outbreaks_over(scenario("sir", days=3), Axis("beta", 0.01, 2, False), "S")
    r0 = found.values / 0.1
    assert found.size == pytest.approx(1000 - escaped(r0, 990, 1000), rel=1e-5)
    assert found.last == pytest.approx(escaped(r0, 990, 1000), abs=0.01)
    turn = np.minimum(1000 / r0, 990)
    assert found.peak == pytest.approx(1000 - turn + 1000 / r0 * np.log(turn / 990), rel=1e-4)
    assert found.thresholds == pytest.approx([0.1])


def test_stages_do_not_change_the_final_size_and_an_endless_run_is_a_gap():
    flows = "S => E: b*S*I; E -> I: 0.2*E; I -> R: g*I"
    staged = own("S=0.999 E*=0.001 I*=0 R=0", "b=0.3 g=0.1", flows)
    found = outbreaks_over(staged, axis_of(staged, "g", 0, 0.6), "R")
    assert np.isnan(found.size[0])
    assert found.size[1:] == pytest.approx(1 - escaped(0.3 / found.values[1:], 0.999, 1), rel=1e-4)
    assert found.thresholds == pytest.approx([0.3])


def test_there_is_none_without_cases_or_where_they_last():
    assert outbreaks_over(scenario("sir", I=0), Axis("beta", 0, 2, False), "I") is None
    lasting = own("S=99 I*=1", "b=0.3", "S => I: b*S*I/100; I -> S: 0.1*I")
    assert outbreaks_over(lasting, Axis("b", 0.2, 1, False), "I") is None


@pytest.mark.parametrize("days", [2000, 10_000, 32_000, 100_000])
def test_the_drawn_curve_reaches_its_peak_however_long_the_horizon(days):
    """SIR's peak is I + S − (N/R0)(1 + ln(R0 S/N))."""
    chosen = scenario("sir", days=days)
    drawn = simulate(chosen).solution.states[:, 1]
    assert drawn.max() == pytest.approx(1000 - 1000 / 3 * (1 + np.log(2.97)), rel=0.01)
