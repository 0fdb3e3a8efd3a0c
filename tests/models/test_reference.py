import numpy as np
import pytest

from models.analysis.integrate import integrate
from models.analysis.rest import find_rest
from models.analysis.search import Effort
from models.analysis.thresholds import find_thresholds
from tests.support import each_case, scenario


@each_case
def test_preset_values(case):
    chosen = scenario(case["model"], case["preset"])
    assert dict(zip(chosen.model.parameters, chosen.parameters, strict=True)) == pytest.approx(
        case["parameters"], rel=1e-11
    )


@each_case
@pytest.mark.parametrize("effort", [Effort.QUICK, Effort.THOROUGH])
def test_r0_and_equilibria(case, effort):
    chosen = scenario(case["model"], case["preset"])
    rest = find_rest(chosen, effort)
    assert rest.r0 == (None if case["r0"] is None else pytest.approx(case["r0"], rel=1e-9))
    for found, expected in zip(rest.equilibria, case["equilibria"], strict=True):
        assert found.state == pytest.approx([expected["state"][name] for name in chosen.model.states], rel=1e-8, abs=0)
        assert found.is_stable == expected["stable"]
        assert found.eigenvalues[::-1] == pytest.approx([complex(*pair) for pair in expected["eigenvalues"]], rel=1e-6)


@each_case
def test_thresholds(case):
    found = find_thresholds(scenario(case["model"], case["preset"]))
    if case["r0"] is None:
        assert not any(values for name, values in found.items() if name != "A_0")
    for name, expected in case.get("thresholds", {}).items():
        low, high = expected["searched"]
        assert [v for v in found[name] if low <= v <= high] == pytest.approx(expected["r0_is_1_at"], rel=1e-8)


@each_case
def test_trajectory(case):
    expected = {name: np.array(values) for name, values in case["trajectory"].items()}
    times = expected.pop("t")
    chosen = scenario(case["model"], case["preset"], **{name: float(values[0]) for name, values in expected.items()})
    for name, values in zip(chosen.model.states, integrate(chosen, times).states.T, strict=True):
        assert np.abs(values - expected[name]).max() <= 1e-4 * expected[name].max()
