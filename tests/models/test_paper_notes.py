"""The numbers in the reasons of paper checks, in presets' descriptions and in the manual."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from models.analysis.integrate import integrate
from models.analysis.measures import Measures
from models.library import catalog
from models.scenario import read_scenario
from tests.support import scenario


def first(chosen, measure):
    return Measures(chosen)(measure)[0]


def printed(model, label):
    (row,) = (each for each in catalog()[model].file.printed if each.label == label)
    return [complex(text.replace("i", "j")) for text in row.value]


def formula_10(chosen):
    values = chosen.values
    return math.sqrt(values["beta_2"] * first(chosen, "free: S_H") / (values["mu_R"] + values["delta_R"]))


def test_leptospirosis_fig3_r0():
    chosen = scenario("leptospirosis-media", "fig3-reconstructed")
    assert (round(formula_10(chosen), 5), round(first(chosen, "r0"), 4)) == (1.94936, 0.3067)
    assert round(first(scenario("leptospirosis-media", "fig3-printed", beta_2=0.009), "r0"), 4) != 0.3067


def test_leptospirosis_fig3_point():
    point = scenario("leptospirosis-media", "fig3-point")
    as_printed = scenario("leptospirosis-media", "fig3-printed").parameters
    slopes = [point.model.equations.change.at(point.start, each)[1] for each in (as_printed, point.parameters)]
    assert np.round(slopes, 3).tolist() == [-0.415, -0.380]
    expected = printed("leptospirosis-media", "Fig. 3: seven eigenvalues")[::-1]
    assert Measures(point)("eigenvalues: start") == pytest.approx(expected, abs=7e-5)
    values = point.values
    assert first(point, "free: M") == pytest.approx(values["mu"] / values["mu_0"])
    assert values["M"] == pytest.approx((values["mu"] + values["mu_1"] * values["I_H"]) / values["mu_0"], rel=1e-5)


def test_leptospirosis_has_an_unstable_endemic_state():
    waves = scenario("leptospirosis-media", "media-waves")
    leading = first(waves, "eigenvalues: endemic")
    assert round(first(waves, "r0"), 4) == 3.0449
    assert (round(leading.real, 7), round(abs(leading.imag), 7)) == (0.0019012, 0.0588555)
    stronger = waves.changed({"beta_2": 0.003})
    assert formula_10(stronger) > 1
    assert first(stronger, "growth: endemic") > 0


ENCEPHALITIS = scenario("japanese-encephalitis", "reconstructed")


def test_encephalitis_eigenvalues_follow_from_rounded_values_and_one_entry():
    rounded = ENCEPHALITIS.changed({"d": 0.015, "alpha": 0.022, "alpha_1": 0.067})
    point = Measures(ENCEPHALITIS).rest.lasting.state
    (jacobian,) = rounded.model.equations.jacobian(point[None], rounded.parameters)
    # The paper has N for S. With the rows of I and S_m as they are, a change in ∂N′/∂I is one in ∂S′/∂I.
    jacobian[0, 1] += 0.022 - 0.067
    rows = ("Four eigenvalues", "The other three eigenvalues")
    expected = [value for label in rows for value in printed("japanese-encephalitis", label)]
    assert np.sort(np.linalg.eigvals(jacobian)) == pytest.approx(np.sort(expected), abs=1e-6)


def test_encephalitis_theorem_5_2_does_not_apply():
    given = SimpleNamespace(**ENCEPHALITIS.values)
    people, animals, healthy, infected = Measures(ENCEPHALITIS)("endemic: I; P; M_s; M_i")
    of_people = given.sigma * infected + given.nu + given.alpha + given.d
    of_mosquitoes = given.lambda_2 * animals + given.lambda_3 * people + given.gamma_0
    left = 15 * (given.sigma * given.A / given.d) ** 2 / (16 * of_mosquitoes**2 * of_people)
    right = min(1 / (3 * given.lambda_2**2), of_people / (15 * given.lambda_3**2)) / healthy**2
    assert (round(left, 1), round(right, 1)) == (352.1, 153.1)


@pytest.mark.parametrize("preset", ["case1-endemic", "case3"])
def test_the_rodent_peak_is_no_swing(preset):
    chosen = scenario("leptospirosis-rodent", preset)
    rest = Measures(chosen).rest.lasting
    cases = integrate(chosen, np.arange(1000.0), 1e-11).states[:, 0]
    assert rest.spirals == (preset == "case3")
    assert cases.max() > 5 * rest.level
    assert cases[cases.argmax() :].min() > rest.level - 1e-7


def test_rodent_values():
    node = scenario("leptospirosis-rodent", "case1-endemic")
    assert (round(first(node, "peak"), 3), round(first(node, "endemic: I_H"), 4)) == (0.220, 0.0372)
    assert first(node.changed({"mu_AI": 0.69}), "endemic: I_A") < 1
    assert integrate(node.changed({"mu_AI": 0.71}), np.array([0.0, 200])).states[-1, 2] > 1


def test_sirs_fig4():
    undivided = catalog()["sirs-media"].source.replace("* I / N", "* I")
    mass_action = read_scenario({"source": undivided, "preset": "fig4-printed"})
    for chosen, level in ((mass_action, 3876.06), (scenario("sirs-media", "fig4-reconstructed"), 3886.36)):
        rest = Measures(chosen).rest
        assert (round(rest.r0, 4), round(rest.lasting.level, 2)) == (3.4927, level)
        assert rest.lasting.is_stable
        assert rest.lasting.leading.imag


def test_which_levers_reach_the_threshold_with_printed_values():
    fig3 = scenario("sirs-media", "fig3")
    reached = [round(first(fig3, f"threshold: {name}"), 4) for name in ("alpha_m", "delta_m", "gamma_m")]
    assert reached == [0.0778, 0.2552, 0.0381]
    for model, levers in (("sirs-media", ("lambda", "mu")), ("cholera-education", ("u",))):
        for preset in ("fig2-printed", "fig3"):
            assert not any(Measures(scenario(model, preset))(f"threshold: {name}") for name in levers)


def test_reactive_coverage_removes_the_endemic_state_below_the_threshold():
    found = [Measures(scenario("sirs-media", "backward", mu_1=value))("endemic: I") for value in (2.1934e-6, 2.1936e-6)]
    assert [len(each) for each in found] == [1, 0]


def test_cholera_in_fairness():
    chosen = scenario("cholera-education", "fig2-reconstructed")
    assert round(first(chosen, "threshold: u"), 3) == 0.197
    assert first(chosen.changed({"u": 0.01}), "only: endemic")
    assert first(chosen.changed({"u": 0.95}), "only: free")
    _, cases, recovered, _ = (value.real for value in printed("cholera-education", "Fig. 3: endemic S, I, R, B"))
    given = SimpleNamespace(**chosen.values)
    assert round(given.gamma * cases / given.mu) == 2724
    assert (given.gamma + given.tau) * cases / given.mu == pytest.approx(recovered, rel=1e-3)
