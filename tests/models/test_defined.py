"""The message for a rate that has no value names the zero that is why."""

import pytest

from models.analysis.simulate import simulate
from models.errors import SolverError
from tests.support import case, own


def test_an_empty_group_is_named():
    with pytest.raises(SolverError, match=r"With N_?2 at 0, the rate of flow 1, .* divides by zero") as caught:
        simulate(case("21"))
    assert caught.value.field == "S2"


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        ("z*A+B/(B+C)", r"With B \+ C at 0, .* divides by zero"),
        ("A*z/(k*(B+C))", r"With B \+ C at 0"),
        ("B+A/(k*z)", "With z at 0"),
        ("B+A*C^-1", "With C at 0, .* divides by zero"),
        ("z+log(B)", "With B at 0, .* is undefined"),
        ("z+A/(k-2)", "At these values .* divides by zero"),
        ("z+sqrt(1-k)", "At these values .* is undefined or too large"),
    ],
)
def test_a_harmless_zero_is_not_blamed(rate, message):
    with pytest.raises(SolverError, match=message):
        simulate(own("A=1 B=0 C=0", "z=0 k=2", f"-> A: {rate}"))
