import numpy as np
import pytest

from models.analysis.bifurcation import trace_diagram
from models.analysis.cycles import envelope, oscillating
from models.analysis.diagram import axis_of
from models.analysis.integrate import integrate
from models.analysis.maps import outcome_map, r0_map
from models.analysis.rest import find_rest
from models.analysis.thresholds import find_thresholds
from models.library import catalog
from tests.support import REFERENCE, VACCINATION, own, scenario


def diagram(of, name, *ends):
    return trace_diagram(of, axis_of(of, name, *ends))


@pytest.mark.parametrize("from_zero", [False, True])
@pytest.mark.parametrize("case", REFERENCE["bifurcations"], ids=lambda case: case["parameter"])
def test_reference_points(case, from_zero):
    low, high = case["range"]
    found = diagram(scenario(case["model"], case["preset"]), case["parameter"], 0 if from_zero else low, high)
    assert not found.lost_at
    for kind in ("fold", "transcritical", "hopf"):
        assert [each.value for each in found.points if each.kind == kind] == pytest.approx(case.get(kind, []), rel=1e-7)
    assert [each.direction.word for each in found.points if each.direction] == [
        case[k] for k in case if k == "direction"
    ]


@pytest.mark.parametrize("beta", [0.2, 0.9, 1.9])
def test_the_diagram_is_the_same_wherever_the_slider_is(beta):
    found = diagram(scenario("sirs-media", "backward", beta=beta), "beta", 0.1, 2)
    assert found.bistable() == [pytest.approx((0.860904683249, 1.19270420301))]
    kinds = sorted((each.is_endemic, each.is_stable) for each in found.branches)
    assert kinds == [(False, False), (False, True), (True, False), (True, True)]


@pytest.mark.parametrize("model", [name for name in catalog() if name != "japanese-encephalitis"])
def test_transcritical_points_are_where_r0_is_one(model):
    default = scenario(model)
    for name, crossings in find_thresholds(default, default.model.levers).items():
        found = diagram(default, name)
        inside = [value for value in crossings if found.axis.low < value < found.axis.high]
        assert ([each.value for each in found.points], found.lost_at) == (pytest.approx(inside), [])


def test_a_and_b_of_sis():
    """I' = βI(1 − I/N) − γI gives a = −2β/N and b = 1."""
    (point,) = diagram(own("S=90 I*=10", "b=0.4 g=0.1", "S => I: b*S*I/(S+I); I -> S: g*I"), "b").points
    assert (point.value, point.direction.a, point.direction.b) == pytest.approx((0.1, -0.002, 1))


def test_vaccination_turns_backward():
    fold, crossing = diagram(own(*VACCINATION), "b", 1, 10).points
    assert (fold.kind, crossing.value, crossing.direction.word) == ("fold", pytest.approx(5.25), "backward")


def test_a_total_that_follows_the_parameter():
    found = diagram(own("S=N-1 I*=1", "N=100", "S => I: 0.01*S*I; I -> S: 0.5*I"), "N", 10, 200)
    (endemic,) = (each for each in found.branches if each.is_endemic)
    assert endemic.states[:, 1] == pytest.approx(endemic.values - 50, abs=1e-6)


def test_the_envelope_is_what_a_long_run_shows():
    waves = scenario("sirs-media", "media-waves")
    found = diagram(waves, "mu_1")
    ranges = envelope(waves, found.axis, *oscillating(found), "I")
    run = integrate(waves.changed({"mu_1": ranges.values[8].item()}), np.append(0, np.linspace(5000, 6000, 9000)))
    infected = run.states[1:, 1]
    assert (ranges.lowest[8], ranges.highest[8]) == pytest.approx((infected.min(), infected.max()), rel=5e-3)


def test_the_r0_map_of_cholera_is_its_formula():
    cholera = scenario("cholera-education")
    p = cholera.values
    u, v = np.meshgrid(np.linspace(0, 1, 9), np.linspace(0, 1, 9))
    water = (1 - u) * p["beta_e"] * p["N"] * p["x"] * (1 - v) / (p["k"] * p["delta"])
    expected = (p["beta_h"] * p["N"] + water) / (p["gamma"] + p["tau"] + p["mu"])
    assert r0_map(cholera, axis_of(cholera, "u", 0, 1), axis_of(cholera, "v", 0, 1), 9) == pytest.approx(expected)


@pytest.mark.parametrize("preset", ["backward", "media-waves"])
def test_regions_match_single_points(preset):
    sirs = scenario("sirs-media", preset)
    x, y = axis_of(sirs, "beta", 0.5, 1.3), axis_of(sirs, "mu_1")
    outcomes = outcome_map(sirs, x, y, 7)
    assert (outcomes.is_bistable if preset == "backward" else outcomes.oscillates).any()
    for row, column in np.ndindex(7, 7):
        rest = find_rest(sirs.changed({"beta": x.spaced(7)[column].item(), "mu_1": y.spaced(7)[row].item()}))
        assert outcomes.is_bistable[row, column] == (sum(each.is_stable for each in rest.equilibria) > 1)
        assert outcomes.level[row, column] == pytest.approx(max(each.level for each in rest.equilibria))


@pytest.mark.parametrize(("name", "low", "high"), [("s", 0, 1), ("b", 0, 10), ("b", 3, 6)])
def test_a_fold_beside_a_conserved_total_is_no_hopf_point(name, low, high):
    assert [each.kind for each in diagram(own(*VACCINATION), name, low, high).points] == ["fold", "transcritical"]
