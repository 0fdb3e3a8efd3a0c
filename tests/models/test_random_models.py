"""The product on random models from ordinary parts, and the judge of that on models with known answers."""

import numpy as np
import pytest

from tests.random_models import agreements, product
from tests.random_models.description import Description, Flow
from tests.random_models.diagrams import check_diagram
from tests.random_models.fate import DIES_OUT, GROWS, SETTLES, WAVES, find_fate
from tests.random_models.judge import FLAGGED, RIGHT, WRONG, judge
from tests.random_models.parts import random_model
from tests.random_models.r0 import right_r0s
from tests.random_models.system import System


def test_random_models_are_right_or_flagged():
    """To see one, run `python -m tests.random_models --show SEED`."""
    judgements = {seed: judge(random_model(seed)) for seed in range(60)}
    wrong, flagged = ({s: j.reasons for s, j in judgements.items() if j.result == kind} for kind in (WRONG, FLAGGED))
    assert not wrong
    assert len(flagged) <= 3, flagged


def described(start, parameters, flows, **more):
    """`=>` is an infection, as in `model_text`."""
    parsed = []
    for flow in flows.split(";"):
        ends, rate = flow.split(":")
        parsed.append(Flow(*(end.strip() for end in ends.replace("=>", "->").split("->")), rate.strip(), "=>" in ends))
    values = ({k: float(v) for k, v in (entry.split("=") for entry in text.split())} for text in (start, parameters))
    return Description(*values, parsed, **more)


SIR = "S => I: b*S*I/N; I -> R: g*I"
SIS = described("S=990 I=10", "b=0.3 g=0.1", "S => I: b*S*I/N; I -> S: g*I", sweep=("b", 0.05, 0.5))
KNOWN = {
    "SIS": (SIS, [3], SETTLES, [1000 / 3, 2000 / 3]),
    "word of mouth": (
        described(
            "S=0.98 A=0.01 I=0.01",
            "b=0.3 g=0.1 al=0.1 la=0.2 e=0.3",
            "S => I: b*S*I; A => I: e*b*A*I; I -> S: g*I; S -> A: al*S*A; A -> S: la*A",
        ),
        [3],
        SETTLES,
        [1 / 3, 0, 2 / 3],
    ),
    "one-way vaccination": (
        described("S=9990 I=10 R=0 V=0", "b=0.5 g=0.1 v=0.002", f"{SIR}; S -> V: v*S", slowest=0.002),
        [5],
        DIES_OUT,
        None,
    ),
    "deaths without births": (
        described(
            "S=9990 E=0 I=10",
            "b=5e-5 s=0.2 g=0.1 mu=4e-5",
            "S => E: b*S*I; E -> I: s*E; I ->: (g+mu)*I; S ->: mu*S; E ->: mu*E",
            slowest=4e-5,
        ),
        [0.5 * 0.2 / 0.20004 / 0.10004],
        DIES_OUT,
        None,
    ),
    "prior immunity": (
        described("S=1990 I=10 R=8000", "b=3e-5 g=0.1 d=0.05", "S => I: b*S*I; I -> R: g*I; I ->: d*I"),
        [2],
        DIES_OUT,
        None,
    ),
    "growing": (
        described(
            "S=990 V=0 I=10 R=0",
            "b=0.5 g=0.1 n=0.03 mu=0.01 p=0.4",
            f"{SIR}; -> S: (1-p)*n*N; -> V: p*n*N; " + ";".join(f"{name} ->: mu*{name}" for name in "SVIR"),
        ),
        [0.3 / 0.11, 0.3 / 0.13],
        GROWS,
        None,
    ),
    "power": (
        described("S=0.9 I=0.1", "b=0.1 g=0.1 q=0.5", "S => I: b*S*I^q; I -> S: g*I"),
        [None],
        SETTLES,
        [(5**0.5 - 1) / 2, (3 - 5**0.5) / 2],
    ),
    "imitation": (
        described("S=0.99 I=0.01 x=0.1", "b=0.5 g=0.1", "S => I: b*(1-x/2)*S*I; I -> S: g*I", imitation="(I-0.7)"),
        [5],
        SETTLES,
        [0.3, 0.7, 2 / 3],
    ),
    # Lotka and Volterra's prey and predator, which cycle for ever.
    "waves": (described("S=0.5 I=0.1", "b=0.2 g=0.1", "-> S: 0.05*S; S => I: b*S*I; I ->: g*I"), None, WAVES, None),
}


@pytest.mark.parametrize("name", KNOWN)
def test_the_truth_matches_algebra(name):
    model, r0s, kind, state = KNOWN[name]
    system = System(model)
    fate = find_fate(system)
    assert fate.kind == kind
    assert r0s is None or right_r0s(system) == [r0 and pytest.approx(r0, rel=1e-6) for r0 in r0s]
    assert state is None or fate.state == pytest.approx(state, rel=1e-5, abs=1e-8)


def test_the_truth_follows_a_share_back_from_nearly_one():
    """DOP853 at a tolerance of 10⁻¹², in log I and logit x, has x fall below a half on day 799."""
    flows = "S => I: 0.4*(1-0.5*x)*S*I; I -> R: 0.1*I"
    system = System(described("S=0.999 I=0.001 R=0 x=0.1", "", flows, imitation="0.1*(100*I-1)"))
    before, after = system.states(system.run(system.start, np.array([798.0, 800.0])))[:, -1]
    assert before > 0.5 > after


def swap_stability(record):
    for each in record["equilibria"]:
        each["stable"] = not each["stable"]


@pytest.mark.parametrize(
    ("answer", "spoil", "agreement"),
    [
        ("analyze", lambda record: record.update(r0=3.001), "r0"),
        ("analyze", lambda record: record["equilibria"][1]["state"].update(S=334, I=666), "equilibria"),
        ("analyze", lambda record: record["equilibria"][0]["state"].update(S=1400), "equilibria"),
        ("analyze", swap_stability, "stability"),
        ("analyze", lambda record: record["equilibria"].pop(), "end state"),
        ("page", lambda page: page.update(word="dies out"), "verdict"),
        ("page", lambda page: page.update(word="persist in waves"), "verdict"),
        ("page", lambda page: page.update(word="A new word"), "exception"),
        ("page", lambda page: page.update(states=page["states"] * 1.002), "curves"),
        ("bifurcate", lambda diagram: diagram["branches"].clear(), "diagram"),
    ],
)
def test_the_judge_sees_a_spoiled_answer(monkeypatch, answer, spoil, agreement):
    honest = getattr(product, answer)

    def spoiled(*arguments, **changes):
        result = honest(*arguments, **changes)
        if not changes:
            spoil(result)
        return result

    monkeypatch.setattr(product, answer, spoiled)
    assert agreement in [fault.partition(":")[0] for fault in judge(SIS).faults]


def test_the_judge_passes_an_honest_answer():
    judgement = judge(SIS)
    assert (judgement.result, judgement.skips) == (RIGHT, set())


def test_the_judge_sees_an_unstable_branch_drawn_twice():
    scenario = product.open_model(SIS.text())
    diagram = product.bifurcate(scenario, *SIS.sweep)
    diagram["branches"] += [each for each in diagram["branches"] if not each["stable"]]
    findings = check_diagram(System(SIS), diagram, lambda value: product.analyze(scenario, b=value))
    assert ["twice" in each for each in findings if each is not agreements.SKIP] == [True]
