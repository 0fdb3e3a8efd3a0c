"""What the bare address shows, against closed forms."""

import math

import numpy as np
import pytest

from models.analysis.integrate import integrate
from models.analysis.measures import Measures
from models.analysis.reproduction import effective_r
from models.library import OPENING
from models.links import read_link, write_link
from models.scenario import read_scenario
from models.workspace import read_scenario_file

PLAIN = read_scenario(OPENING)
MOVES = [{}, {"alpha": 0}, {"alpha": 1}, {"mu": 0}, {"mu": 10}, {"mu_0": 0.2, "mu_H": 0.02, "mu_R": 0.03, "b_R": 9}]


def closed_form_r0(values):
    """The larger root of R² = direct·R + to_rats·from_rats, from the 2×2 next-generation matrix."""
    unaware = values["b_H"] / (values["mu_H"] + values["alpha"] * values["mu"] / values["mu_0"])
    aware = values["b_H"] / values["mu_H"] - unaware
    days_ill = 1 / (values["gamma_H"] + values["delta_H"] + values["mu_H"])
    direct = (values["beta_1"] * unaware + values["beta_4"] * aware) * days_ill
    to_rats = values["beta_3"] * values["b_R"] / values["mu_R"] * days_ill
    from_rats = values["beta_2"] * unaware / (values["mu_R"] + values["delta_R"])
    return (direct + math.sqrt(direct**2 + 4 * to_rats * from_rats)) / 2


@pytest.mark.parametrize("link", ["", "?", "#top", "?utm_source=mail&fbclid=1"])
def test_the_bare_address_opens_on_it(link):
    opened = read_link(link)
    assert opened.scenario.record() == OPENING | {"set": {}}
    assert read_link(write_link(opened)).record() == opened.record()


@pytest.mark.parametrize(
    "link", ["?v=1", "#v=1", "?p.alpha=0.1", "?embed=1", "?model=leptospirosis-media", "?view=phase&utm_source=mail"]
)
def test_any_other_link_keeps_the_default(link):
    assert read_link(link).scenario.preset == "threshold"


def test_records_and_files_keep_the_default():
    assert read_scenario({}).preset == "threshold"
    assert read_scenario_file('{"format": 1, "scenario": {}}').scenario.preset == "threshold"


@pytest.mark.parametrize("move", MOVES, ids=str)
def test_it_starts_disease_free_but_for_a_few_cases_wherever_the_sliders_are(move):
    moved = PLAIN.changed(move)
    measures, r0 = Measures(moved), closed_form_r0(moved.values)
    cases = 3 * moved.model.equations.is_infected
    assert moved.start == pytest.approx(measures.rest.disease_free.state + cases, rel=1e-9)
    assert measures("r0") == pytest.approx([r0], rel=1e-9)
    assert effective_r(moved, np.zeros(1), moved.start[None]) == pytest.approx([r0], rel=1e-9)


def test_every_slider_can_go_to_zero():
    for name in PLAIN.model.parameters:
        assert np.isfinite(PLAIN.changed({name: 0}).start).all()


@pytest.mark.parametrize("preset", ["threshold", "fig2-printed", "fig3-printed", "fig3-reconstructed"])
def test_a_released_start_does_not_follow_the_sliders(preset):
    for move in MOVES:
        assert read_scenario({"preset": preset, "set": move}).start.tolist() == [90, 5, 0, 0, 220, 5, 0]


@pytest.mark.parametrize(("lever", "documented"), [("alpha", 0.0457), ("mu", 0.152)])
def test_each_lever_crosses_one_in_the_middle_of_its_slider(lever, documented):
    (crossing,), slider = Measures(PLAIN)(f"threshold: {lever}"), PLAIN.model.sliders[lever]
    assert closed_form_r0(PLAIN.values | {lever: crossing}) == pytest.approx(1, rel=1e-8)
    assert 0.4 < math.log(crossing / slider.left) / math.log(slider.right / slider.left) < 0.6
    assert float(f"{crossing:.3g}") == documented


def test_the_outbreak_is_as_the_manual_says():
    measures, values = Measures(PLAIN), PLAIN.values
    course, times = measures.course, np.arange(366.0)
    assert measures("free: N_H; N_R") == pytest.approx([1800, 500])
    assert round(measures("r0")[0], 2) == 2.52
    assert (round(course.peak), round(course.peak_time)) == (43, 94)
    assert round(measures("final")[0]) == round(measures("endemic: I_H")[0]) == 19
    assert round(Measures(PLAIN.changed({"alpha": 2 * values["alpha"]})).course.peak) == 16
    assert round(values["delta_H"] / (values["delta_H"] + values["gamma_H"]), 2) == 0.01
    states = dict(zip(PLAIN.model.states, integrate(PLAIN, times).states.T, strict=True))
    assert round(states["I_R"].max() / 500, 1) == 0.2
    from_rats = np.sum(values["beta_2"] * states["S_H"] * states["I_R"])
    assert round(from_rats / course.infections, 1) == 0.9
