"""A slider goes everywhere, so these hold between and around the presets."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from models.analysis.integrate import integrate
from models.analysis.reproduction import effective_r
from models.analysis.rest import find_rest
from models.analysis.search import Effort
from models.analysis.simulate import simulate
from models.analysis.thresholds import find_thresholds
from models.library import catalog
from models.scenario import preset_scenario
from models.sliders import spaced

PAPERS = [name for name, model in catalog().items() if model.file.citation]


@st.composite
def slid(draw):
    model = catalog()[draw(st.sampled_from(PAPERS))]
    scenario = preset_scenario(model, draw(st.sampled_from([p for p in model.presets if not model.presets[p].seasons])))
    changes = {}
    for name in draw(st.lists(st.sampled_from(model.parameters), min_size=1, max_size=4, unique=True)):
        slider = model.sliders[name]
        changes[name] = spaced(slider.left, slider.right, 101, slider.is_log)[draw(st.integers(1, 99))].item()
    return scenario.changed(changes)


@settings(max_examples=150)
@given(slid())
def test_equilibria_are_at_rest_and_not_negative(scenario):
    equations = scenario.model.equations
    for each in find_rest(scenario).equilibria:
        assert (each.state >= 0).all()
        flows = np.abs(equations.rates.at(each.state, scenario.parameters)).max()
        assert np.abs(equations.change.at(each.state, scenario.parameters)).max() <= 1e-9 * flows


@settings(max_examples=150)
@given(slid())
def test_r0_and_the_leading_eigenvalue_agree(scenario):
    rest = find_rest(scenario)
    if rest.r0 is not None and abs(rest.r0 - 1) > 1e-6:
        assert (rest.disease_free.leading.real > 0) == (rest.r0 > 1)
        assert len(rest.endemic) % 2 == (rest.r0 > 1)
    assert rest.is_complete


@settings(max_examples=100)
@given(slid())
def test_a_frame_finds_what_the_thorough_search_finds(scenario):
    quick, thorough = find_rest(scenario, Effort.QUICK), find_rest(scenario)
    assert [each.level for each in quick.equilibria] == pytest.approx([each.level for each in thorough.equilibria])


@settings(max_examples=60)
@given(slid())
def test_r_is_one_at_an_endemic_state(scenario):
    rest = find_rest(scenario)
    for each in rest.endemic if rest.r0 is not None else []:
        assert effective_r(scenario, np.zeros(1), each.state[None])[0] == pytest.approx(1, rel=1e-6)


@settings(max_examples=25)
@given(slid())
def test_r0_is_one_at_each_threshold(scenario):
    for name, values in find_thresholds(scenario, scenario.model.levers).items():
        for value in values:
            assert find_rest(scenario.changed({name: value})).r0 == pytest.approx(1, rel=1e-8)


@settings(max_examples=30)
@given(slid())
def test_curves_match_another_solver(scenario):
    equations, times = scenario.model.equations, np.linspace(0, 30, 31)
    other = solve_ivp(
        lambda t, x: equations.change.at(x, scenario.parameters),
        (0, 30),
        scenario.start,
        method="Radau",
        t_eval=times,
        rtol=1e-8,
        atol=1e-12,
    ).y.T
    ours = integrate(scenario, times).states
    assert (ours >= 0).all()
    assert (np.abs(ours - other) <= 1e-4 * other.max(axis=0) + 1e-10).all()
    assert simulate(scenario.lasting(30)).peak >= ours[:, scenario.model.headline].sum(axis=1).max() * (1 - 1e-5)
