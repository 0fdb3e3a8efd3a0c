import pytest

from models.analysis.measures import Measures
from models.analysis.paper import AGREES, CORRECTED, DIFFERS, FINDING, check_paper
from models.analysis.r0_formula import r0_formula
from models.analysis.rest import find_rest
from models.library import catalog
from models.model import Model
from models.symbolic.lowering import evaluate
from scripts.make_paper_page import PAGE, paper_page
from tests.support import each_case, own, scenario, staged_model

A, C, D, F = AGREES, CORRECTED, DIFFERS, FINDING
VERDICTS = {
    "leptospirosis-media": [A, A, D, D, D, D, C, D, D],
    "japanese-encephalitis": [C, C, C, D, A, D, A],
    "leptospirosis-rodent": [A, A, A, A, A, A, C, A, C],
    "sirs-media": [A, A, C, C, D, F],
    "cholera-education": [D, C, D, F, D, A, D],
}


@pytest.mark.parametrize("model", VERDICTS)
def test_verdicts(model):
    checks = check_paper(catalog()[model])
    assert [each.verdict for each in checks] == VERDICTS[model]
    assert all(each.reason for each in checks if each.verdict != AGREES)


def test_a_verdict_follows_the_model():
    altered = Model(catalog()["leptospirosis-rodent"].source.replace("value = 0.7\n", "value = 0.75\n"))
    assert check_paper(altered)[0].verdict == DIFFERS


def test_unmatched_eigenvalues_are_set_beside_the_remaining_ones():
    assert sorted(check_paper(catalog()["leptospirosis-media"])[2].computed.split(", ")) == ["−0.197792", "−0.225078"]


def test_a_theorem_that_fails_reads_printed_yes_and_computed_no():
    theorem = check_paper(catalog()["sirs-media"])[4]
    assert (theorem.printed, theorem.computed) == ("yes", "no")


@pytest.mark.parametrize(
    ("preset", "free", "endemic"),
    [("fig2-reconstructed", True, False), ("fig3", False, True), ("backward", False, False)],
)
def test_the_only_stable_state(preset, free, endemic):
    measures = Measures(scenario("sirs-media", preset))
    assert (measures("only: free"), measures("only: endemic")) == ([free], [endemic])


def test_eigenvalues_at_the_start():
    logistic = own("x=1", "r=3", "-> x: r*x; x ->: x^2")
    assert Measures(logistic)("eigenvalues: start") == pytest.approx([3 - 2])
    assert Measures(own("x=0", "r=3", "-> x: r; x ->: sqrt(x)"))("eigenvalues: start") == []


@each_case
def test_the_r0_formula_gives_the_reference_value(case):
    preset = scenario(case["model"], case["preset"])
    formula = r0_formula(preset, find_rest(preset))
    assert (formula is None) == (case["r0"] is None)
    if formula:
        values = dict(case["parameters"])
        for name, part in (formula.resting | formula.terms).items():
            values[name] = part if isinstance(part, float) else evaluate(part, values)
        assert evaluate(formula.r0, values) == pytest.approx(case["r0"])


def test_a_large_model_gets_no_formula():
    large = own(*staged_model(20))
    assert r0_formula(large, find_rest(large)) is None


def test_the_docs_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == paper_page()
