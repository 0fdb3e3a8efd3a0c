"""Compares a scan with the frames that it stands in for."""

import numpy as np
import pytest

from models.analysis.basis import Basis
from models.analysis.faces import typical_sizes
from models.analysis.forced.forcing import forced_rates
from models.analysis.periodic import periodic_threshold
from models.analysis.rest import find_rest
from models.analysis.search import Effort
from models.analysis.thresholds import declared_threshold
from models.errors import InputError
from models.library import catalog
from models.scan import scan
from models.scenario import HORIZON
from tests.support import VACCINATION, each_case, own, staged_model
from tests.support import scenario as preset


def positions(scenario, name):
    model = scenario.model
    if name == HORIZON:
        return np.geomspace(1, 20000, 501).tolist()
    if name in model.states:
        return np.linspace(0, 2 * typical_sizes(scenario)[model.states.index(name)], 501).tolist()
    slider = model.sliders[name]
    if slider.is_log:
        return [0.0, *np.geomspace(slider.left, slider.right, 500).tolist()]
    return np.linspace(slider.left, slider.right, 501).tolist()


def assert_as_alone(scenario, name, value, outlook):
    try:
        alone = scenario.lasting(value) if name == HORIZON else scenario.changed({name: value})
        rest = find_rest(alone, Effort.QUICK)
    except InputError:
        assert outlook is None
        return
    if rest.runs_backwards and forced_rates(alone):
        assert outlook is None
        return
    assert outlook is not None
    assert outlook.scenario.record() == alone.record()
    assert outlook.scenario.values == pytest.approx(alone.values, rel=1e-14)
    (_assert_same_cycle if rest.basis is Basis.PERIODIC else assert_same_rest)(outlook.rest, rest)
    declared = declared_threshold(alone, alone.parameters[None])[0]
    assert outlook.declared == (pytest.approx(declared) if rest.r0 is None and not np.isnan(declared) else None)
    _assert_same_periodic(outlook.periodic, periodic_threshold(alone, rest))


def assert_same_rest(found, expected):
    assert _facts(found) == _facts(expected)
    assert found.r0 == (expected.r0 and pytest.approx(expected.r0, rel=1e-9))
    for one, other in zip(found.equilibria, expected.equilibria, strict=True):
        np.testing.assert_allclose(one.state, other.state, rtol=1e-6)
        assert one.level == pytest.approx(other.level, rel=1e-6)
        gaps = np.abs(one.eigenvalues[:, None] - other.eigenvalues).min(axis=0, initial=np.inf)
        assert (gaps <= 1e-6 * np.abs(other.eigenvalues).max(initial=0)).all()
        assert one.leading == pytest.approx(other.leading, rel=1e-5, abs=1e-10)


def _assert_same_cycle(found, expected):
    (cycle,) = found.equilibria
    assert (found.r0, found.r0_note) == (pytest.approx(expected.r0, rel=1e-9), expected.r0_note)
    assert (cycle.verdict, cycle.period) == (expected.disease_free.verdict, expected.disease_free.period)
    np.testing.assert_allclose(cycle.state, expected.disease_free.state, rtol=1e-6)
    assert cycle.leading == pytest.approx(expected.disease_free.leading, rel=1e-5, abs=1e-10)


def _facts(rest):
    each = [
        (
            (one.verdict, one.is_disease_free, one.is_endemic, one is rest.disease_free),
            (len(one.eigenvalues), one.structural_zeros, one.present.tolist()),
        )
        for one in rest.equilibria
    ]
    return rest.r0_note, rest.has_arrivals, rest.is_complete, each


def _assert_same_periodic(found, expected):
    assert (found is None) == (expected is None)
    if found:
        assert found.period == expected.period
        assert found.r0 == pytest.approx(expected.r0, rel=1e-9)
        assert found.r0 == pytest.approx(1, abs=1e-8) or (found.r0 > 1) == (expected.r0 > 1)
        assert found.r0 == pytest.approx(1, abs=1e-8) or (found.log_multiplier > 0) == (expected.log_multiplier > 0)


def assert_scan(scenario, name, stride=23):
    values = positions(scenario, name)
    outlooks = scan(scenario, name, values)
    counts = [outlook and len(outlook.rest.equilibria) for outlook in outlooks]
    # Beside each bifurcation a missed equilibrium is likeliest.
    edges = [place + side for place in range(500) if counts[place] != counts[place + 1] for side in (0, 1)]
    for place in {*range(0, 501, stride), 500, *edges}:
        assert_as_alone(scenario, name, values[place], outlooks[place])


@each_case
def test_the_first_lever_of_each_preset(case):
    chosen = preset(case["model"], case["preset"])
    assert_scan(chosen, chosen.model.levers[0], stride=97)


@pytest.mark.parametrize("model", catalog())
def test_other_kinds_of_slider(model):
    chosen = preset(model)
    for name in (chosen.model.parameters[-1], chosen.model.states[0], chosen.model.states[1], HORIZON):
        assert_scan(chosen, name, stride=97)


@pytest.mark.parametrize(
    ("chosen", "name"),
    [
        (own(*VACCINATION), "b"),
        (own(*VACCINATION), "v"),
        (own(*staged_model(20)), "b"),
        (preset("sirs-media", "backward"), "beta"),
        (preset("sirs-media", "media-waves"), "beta"),
        (own("S=99 E*=0 I*=1", "b=0.003 a=0.6", "S => E: b*(1+a*cos(t/9))*S*I; E -> I: E/5; I -> S: I/4"), "a"),
    ],
)
def test_folds_waves_and_cycles(chosen, name):
    assert_scan(chosen, name)


def test_values_that_are_not_allowed_are_gaps():
    outlooks = scan(preset("cholera-education"), "u", [-0.1, 0.5, 1.5])
    assert [outlook is not None for outlook in outlooks] == [False, True, False]
    with pytest.raises(InputError, match="nothing"):
        scan(preset("sir"), "nothing", [1])
