import math

import numpy as np
import pytest

from models.analysis.elasticity import level_elasticities, r0_by_route, r0_elasticities
from models.analysis.rest import find_rest
from models.analysis.sampling import sample
from models.library import catalog
from tests.support import own, scenario


@pytest.mark.parametrize("model", catalog())
def test_elasticities_match_finite_differences(model):
    default = scenario(model)
    rest = find_rest(default)
    of_r0, of_level = r0_elasticities(default, rest), level_elasticities(default, rest)
    assert (bool(of_r0), bool(of_level)) == (rest.r0 is not None, rest.lasting is not None)
    for name in default.model.parameters:
        up, down = (find_rest(default.changed({name: default.values[name] * math.exp(h)})) for h in (1e-5, -1e-5))
        if of_r0:
            assert of_r0[name] == pytest.approx(math.log(up.r0 / down.r0) / 2e-5, abs=1e-6)
        if of_level:
            assert of_level[name] == pytest.approx(math.log(up.lasting.level / down.lasting.level) / 2e-5, abs=1e-5)


def test_reactive_coverage_has_no_elasticity():
    default = scenario("leptospirosis-media")
    assert r0_elasticities(default, find_rest(default))["mu_1"] == 0


def test_a_total_counts_in_the_elasticity():
    sir = own("S=N-1 I*=1 R=0", "N=100", "S => I: 0.01*S*I; I -> R: 0.5*I")
    assert r0_elasticities(sir, find_rest(sir)) == {"N": pytest.approx(1)}


def test_cholera_splits_into_person_and_water():
    fig3 = scenario("cholera-education", "fig3")
    assert sorted(r0_by_route(fig3, find_rest(fig3)).values()) == pytest.approx([2.19714 - 1.09995, 1.09995], abs=1e-5)


def test_sampling_sir():
    def run(seed):
        return list(sample(scenario("sir"), {"beta": (0, 0.4), "gamma": (0.099, 0.101)}, 200, seed, "I"))

    *progress, samples = run(1)
    assert progress == [0.25, 0.5, 0.75, 1]
    assert np.mean(samples.r0 < 1) == pytest.approx(0.25, abs=0.01)
    assert np.histogram(samples.inputs[:, 0], 200, (0, 0.4))[0].tolist() == [1] * 200
    correlations = samples.partial_rank_correlations(samples.r0)
    assert correlations["beta"] > 0.99
    assert correlations["gamma"] < -0.3
    assert (run(1)[-1].curves == samples.curves).all()
    assert (run(2)[-1].inputs != samples.inputs).all()
