"""Each claim of the verdict, against a curve that is solved for separately."""

import pytest

from layouts.live.verdict import outcome
from models.analysis.search import Effort
from models.frame import compute_frame
from models.links import read_link
from tests.layouts.random_words import check, random_scenario, run_of
from tests.random_models.claims import contradictions


def test_random_scenarios():
    """For more, run `python -m tests.layouts.random_words FIRST END`."""
    results = {seed: result for seed in range(20) if (result := check(random_scenario(seed)))}
    assert {seed: result for seed, result in results.items() if result[1]} == {}
    assert len(results) >= 17


@pytest.mark.parametrize(
    ("link", "true", "false"),
    [
        ("", "34.7", "35.7"),
        ("", "day 23", "day 29"),
        ("", "then levels off near 21.3", "then falls to almost nothing"),
        ("", "peaks at 34.7 infected on day 23", "rises from 5 infected"),
        ("", "the disease persists, settling at 21.3 infected people", "the disease dies out"),
        ("", "settling at 21.3", "settling at 22"),
        ("", "persists", "flourishes"),
        ("campaign=alpha,30,200,0.2", "the equations bring it back, to settle", "the disease persists, settling"),
        (
            "model=sir&campaign=beta,10,120,0.01",
            "cases can come back, before they burn out",
            "the outbreak burns out: too few are left to infect",
        ),
    ],
)
def test_a_spoiled_verdict_is_seen(link, true, false):
    chosen = read_link(f"v=1&{link}").scenario
    said, run = outcome(compute_frame(chosen, Effort.QUICK)).sentence, run_of(chosen)
    assert contradictions(said, run) == []
    assert contradictions(said.replace(true, false), run)
