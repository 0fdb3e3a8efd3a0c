import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from models.analysis.integrate import integrate
from models.analysis.periodic import periodic_threshold
from models.analysis.rest import find_rest
from models.analysis.simulate import simulate
from models.errors import InputError
from models.scenario import read_scenario
from tests.support import own, scenario

SEIR = "S=1000 E*=1 I*=1", "-> S: 10; S ->: 0.01*S; S => E: {}*S*I/1000; E -> I: 0.02*E; I ->: 0.1*I"


def threshold(of):
    return periodic_threshold(of, find_rest(of))


def test_one_day_in_ten_years_is_not_stepped_over():
    campaign = {"parameter": "k", "start": 2000, "end": 2001, "value": 1}
    decay = own("X=1", "k=0", "X ->: k*X", days=3650, campaigns=[campaign])
    assert simulate(decay).solution.states[-1, 0] == pytest.approx(math.exp(-1), rel=1e-5)


def test_a_longer_horizon_leaves_earlier_days_alone():
    campaigns = [{"parameter": "u", "start": 30, "end": 90, "value": 0.8}]
    cholera = read_scenario({"model": "cholera-education", "campaigns": campaigns})
    short, long = (integrate(cholera, np.arange(days + 1.0)).states for days in (60, 3650))
    assert long[:61] == pytest.approx(short, rel=1e-6)


def test_rodent_cases_peak_in_october():
    infected = integrate(scenario("leptospirosis-rodent", "rainy-season"), np.arange(1460.0)).states[:, 0]
    assert all(273 <= year.argmax() < 304 for year in infected.reshape(4, 365)[1:])


def test_the_periodic_threshold_makes_the_floquet_multiplier_one():
    seasonal = own(SEIR[0], "b=0.105", SEIR[1].format("b"), seasons=[{"parameter": "b", "amplitude": 1, "peak": 0}])
    found = threshold(seasonal)
    assert found.r0 < 1 < find_rest(seasonal).r0

    def linear(t, y):
        beta = 0.105 * (1 + math.cos(2 * math.pi * t / 365)) / found.r0
        return (np.array([[-0.02, beta], [0.02, -0.1]]) @ y.reshape(2, 2)).ravel()

    monodromy = solve_ivp(linear, (0, 365), np.eye(2).ravel(), rtol=1e-10, atol=1e-14).y[:, -1].reshape(2, 2)
    assert np.abs(np.linalg.eigvals(monodromy)).max() == pytest.approx(1, rel=1e-4)
    written_with_t = own(SEIR[0], "", SEIR[1].format("0.105*(1+cos(2*pi*t/365))"))
    assert threshold(written_with_t).r0 == pytest.approx(found.r0)


def test_a_disease_free_state_that_swings():
    """With one infected state the threshold is the mean of βS(t)/γ, and S(t) has a closed form."""
    seasons = [{"parameter": name, "amplitude": 0.8, "peak": 0} for name in ("A", "b")]
    swinging = own("S=1000 I*=1", "A=10 b=2e-4", "-> S: A; S ->: 0.01*S; S => I: b*S*I; I ->: 0.1*I", seasons=seasons)
    in_phase = 0.01**2 / (0.01**2 + (2 * math.pi / 365) ** 2)
    assert threshold(swinging).r0 == pytest.approx(2 * (1 + 0.8**2 * in_phase / 2), rel=1e-5)


@pytest.mark.parametrize(
    ("campaigns", "cause"),
    [([(5, 5, 0.5)], "end after"), ([(0, 5, 2)], "between 0 and 1"), ([(0, 5, 0.5), (4, 9, 0.1)], "Two campaigns")],
)
def test_a_bad_campaign_is_refused(campaigns, cause):
    rows = [{"parameter": "u", "start": start, "end": end, "value": value} for start, end, value in campaigns]
    with pytest.raises(InputError, match=cause):
        read_scenario({"model": "cholera-education", "campaigns": rows})
