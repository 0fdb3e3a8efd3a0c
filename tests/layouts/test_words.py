"""What a student reads in the hard cases."""

import orjson
import pytest

from callbacks.jobs import live
from layouts.live.verdict import r0_text
from layouts.markup import rich
from models.links import write_link
from models.workspace import Workspace
from tests.support import own, words


def page(link):
    answer = orjson.loads(next(live.release({"link": link})))
    outlook = answer["outlook"]
    return {name: words(tree) for name, tree in answer["regions"].items()} | {
        "reading": "{word} {sentence}".format(**outlook["outcomes"][0]),
        "advice": words(rich(outlook["advice"])),
    }


@pytest.mark.parametrize(
    ("link", "region", "expected"),
    [
        ("", "reading", "Persists The disease settles at 21.3 infected people."),
        ("", "advice", "raise α (awareness spread) above 0.0765, or raise μ (routine coverage) above 0.383"),
        ("", "controls", "doesn’t move R0"),
        ("p.alpha=0.1", "reading", "Dies out"),
        ("p.alpha=0.0765269461078", "reading", "On the threshold"),
        ("p.mu_0=0", "reading", "Never settles"),
        ("model=japanese-encephalitis", "advice", "There is no R0: infection keeps arriving"),
        ("model=japanese-encephalitis", "advice", "raise γ0 (mosquito death) above 0.6"),
        ("model=japanese-encephalitis&preset=mosquito-control", "reading", "Cases die out"),
        ("model=leptospirosis-rodent&p.gamma_H=0", "reading", "lasts in another group"),
        ("model=leptospirosis-rodent", "figures", "31.8%"),
        ("p.I_H=0&p.I_R=0", "reading", "Nobody is infected at the start"),
        ("preset=fig3-printed", "advice", "No one lever takes R0 above 1"),
        ("model=cholera-education", "reading", "Long after the time shown"),
        ("model=sirs-media&preset=backward", "reading", "Depends on the start"),
        ("model=sirs-media&preset=media-waves", "reading", "Persists in waves"),
        ("model=cholera-education&preset=fig3", "advice", "No one lever brings R0 below 1"),
        ("model=cholera-education&preset=fig3&days=40000", "caution", "Cases return from 10−41"),
        ("model=cholera-education&campaign=u,30,90,0.8", "advice", "without the campaigns"),
        ("model=leptospirosis-rodent&preset=rainy-season", "reading", "periodic threshold is 1.029"),
        ("model=sir", "reading", "burn out"),
    ],
)
def test_the_page_says(link, region, expected):
    assert expected in page(link)[region]


@pytest.mark.parametrize(("r0", "text"), [(1.52759, "1.528"), (0.99996, "0.999960"), (0.000194, "0.00019")])
def test_r0_is_never_rounded_onto_one_or_zero(r0, text):
    assert r0_text(r0) == text


@pytest.mark.parametrize(
    ("start", "flows", "expected"),
    [
        ("S=990 R=0", "S => I: 3e-4*S*I; S -> R: 0.001*S", "grow at first. They fade in the end, as R_0 falls to 0."),
        ("S=990 R=0", "S => I: 3e-4*S*I; -> S: 0.1; S -> R: 0.001*S", "rise at first"),
        ("S=290 R=700", "S => I: 3e-4*S*I", "R(t) is below it"),
        ("S=990 R=0", "S => I: 5e-4*exp(-0.05*t)*S*I; R -> S: 0.01*R", "Rates change with time"),
    ],
)
def test_the_verdict_does_not_contradict_the_curves(start, flows, expected):
    workspace = Workspace(own(f"I*=10 {start}", "", f"I -> R: 0.1*I; {flows}"))
    assert expected in page(write_link(workspace))["reading"]
