"""Troughs, thresholds and zeros: where a plain solver gives a wrong number in silence."""

import numpy as np
import pytest
from scipy.signal import find_peaks

from models.analysis.integrate import integrate
from models.analysis.rest import find_rest
from models.analysis.search import Effort
from models.analysis.simulate import simulate
from models.analysis.thresholds import find_thresholds
from models.deadline import DeadlineError, deadline
from models.errors import InputError
from models.scenario import read_scenario
from tests.support import model_text, own, scenario


def test_cholera_returns_from_its_deep_troughs():
    course = simulate(scenario("cholera-education", "fig3", days=40_000))
    times, infected = course.solution.times, course.solution.states[:, 1]
    tops = find_peaks(infected, height=1)[0]
    # Late samples are days apart, so each top is that of a parabola through three of them.
    parabolas = [np.polyfit(times[top - 1 : top + 2] - times[top], infected[top - 1 : top + 2], 2) for top in tops]
    assert times[tops] - [b / (2 * a) for a, b, _ in parabolas] == pytest.approx(
        [12.69, 19766.5, 31053.2, 38990.9], abs=2
    )
    assert infected[tops] == pytest.approx([828.63, 134.67, 54.78, 29.73], rel=0.02)
    assert (course.peak, course.peak_time) == pytest.approx((828.63, 12.69), rel=1e-3)
    assert course.revived_from == pytest.approx(-417, abs=2)


def test_late_cholera_peaks_have_their_reference_heights():
    times = np.array([0, 19766.5, 31053.2, 38990.9])
    infected = integrate(scenario("cholera-education", "fig3"), times).states[1:, 1]
    assert infected == pytest.approx([134.67, 54.78, 29.73], rel=2e-4)


def test_the_threshold_is_marginal():
    (alpha,) = find_thresholds(scenario("leptospirosis-media"), ["alpha"])["alpha"]
    assert alpha == pytest.approx(0.0765, abs=5e-5)
    assert [each.verdict for each in find_rest(scenario("leptospirosis-media", alpha=alpha)).equilibria] == ["marginal"]


def test_coverage_that_never_fades_has_no_equilibrium():
    rest = find_rest(scenario("leptospirosis-media", mu_0=0))
    assert (rest.equilibria, rest.r0) == ([], None)


@pytest.mark.parametrize(
    "far",
    [
        scenario("cholera-education", u=0.3, mu=0.0027, k=111549, beta_h=1.8e-6),
        scenario("cholera-education", tau=0.298, mu=0.00031, gamma=1.877, beta_h=2.8e-6, beta_e=2.9),
        scenario("cholera-education", "fig2-reconstructed", x=43.3, tau=0.134, beta_h=6.68e-7, u=0.139, mu=0.00229),
        scenario("leptospirosis-media", "fig3-reconstructed", b_R=0.755, gamma_H=0.000778, mu_R=3.89, b_H=1070),
        scenario("seir", gamma=0.346, beta=0.685, sigma=0.0115, mu=2.2e-6),
    ],
)
def test_an_endemic_state_far_from_the_first_guess_is_found(far):
    rest = find_rest(far, Effort.QUICK)
    assert rest.r0 > 1
    assert len(rest.endemic) == 1


def test_immortal_mosquitoes_fill_their_habitat():
    immortal = scenario("japanese-encephalitis", gamma_0=0)
    assert simulate(immortal).solution.states[-1, 5] == pytest.approx(immortal.values["L"], rel=1e-5)


def test_a_zero_that_divides_is_named():
    with pytest.raises(InputError, match="divides by zero") as caught:
        find_rest(scenario("cholera-education", k=0))
    assert caught.value.field == "k"


@pytest.mark.parametrize(("flows", "cause"), [("-> X: X^2", "explodes"), ("X ->: 1", "below zero")])
def test_a_curve_that_cannot_be_is_reported(flows, cause):
    with pytest.raises(InputError, match=cause):
        simulate(own("X=1", "", flows))


def test_the_solver_stops_at_its_deadline():
    with pytest.raises(DeadlineError), deadline(0):
        simulate(scenario("sirs-media"))


def test_a_search_that_misses_says_so():
    rest = find_rest(scenario("cholera-education", u=0.999, x=7.2, beta_h=2.49, N=1.19e7, mu=9.06e-10))
    assert rest.r0 > 1
    assert rest.is_complete == bool(rest.endemic)


@pytest.mark.parametrize("people", [1e3, 1e10, 1e14])
def test_a_threshold_far_below_its_slider(people):
    text = model_text(f"S={people} I*=1", "g=0.1", "S => I: b*S*I; I -> S: g*I")
    text = text.replace("[parameters]", "[parameters]\nb = { value = 0.5, min = 0, max = 1 }")
    assert find_thresholds(read_scenario({"source": text}))["b"] == [pytest.approx(0.1 / (people + 1), rel=1e-10)]


def test_a_population_that_dwindles_far_below_the_tolerance():
    """Everybody dies at the same rate, so the total falls as exp(−μt)."""
    flows = "S => I: 4.26*S*I/N; A => I: 1.87*A*I/N; I -> R: 0.5*I; R -> S: 0.0133*R; S -> A: S*(0.15*A+0.765*I)/N;"
    deaths = ";".join(f"{name} ->: 0.0196*{name}" for name in "SIRA")
    run = simulate(own("S=9950 I*=3 R=0 A=47", "", flows + deaths, "N=S+I+R+A", days=3650)).solution
    assert run.states.sum(axis=1) == pytest.approx(1e4 * np.exp(-0.0196 * run.times), rel=1e-4, abs=1e-8)
