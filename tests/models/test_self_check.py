"""A long run mends or flags an analysis that is wrong, and the verdict heeds it."""

from dataclasses import replace

import pytest

from layouts.live.verdict import outcome
from models.analysis import self_check, steady_diagram
from models.analysis.diagram import axis_of
from models.analysis.equilibria import Ending
from models.analysis.outlook import rest_of
from models.analysis.rest import find_rest
from models.analysis.search import Effort
from models.frame import compute_frame
from tests.support import VACCINATION, case, own, scenario

SIS = "S=90 I*=10", "b=0.4 g=0.1", "-> S: 1; S ->: 0.01*S; S => I: b*S*I/100; I ->: g*I"


def without(rest, unwanted):
    return replace(rest, equilibria=[each for each in rest.equilibria if not unwanted(each)])


def test_a_missing_state_is_found_from_the_run():
    sis = own(*SIS)
    mended = self_check.checked(sis, without(rest_of(sis, Effort.THOROUGH), lambda each: each.is_endemic))
    assert (mended.lasting.level, mended.is_complete, mended.doubt) == (pytest.approx(7.5), True, "")


def test_a_state_that_cannot_be_found_is_doubted(monkeypatch):
    sis = own(*SIS)
    spoiled = without(rest_of(sis, Effort.THOROUGH), lambda each: each.is_endemic)
    monkeypatch.setattr(self_check, "find_rests", lambda *_: {0: spoiled})
    doubted = self_check.checked(sis, spoiled)
    assert (doubted.is_complete, "did not find" in doubted.doubt) == (False, True)
    assert outcome(replace(compute_frame(sis, Effort.QUICK), rest=doubted)).word == "in doubt"


def test_a_false_stability_does_not_add_up():
    sis = own(*SIS)
    rest = rest_of(sis, Effort.THOROUGH)
    spoiled = replace(rest, equilibria=[replace(each, verdict="stable") for each in rest.equilibria])
    assert not self_check.checked(sis, spoiled).is_complete


def test_a_missing_saddle_does_not_add_up():
    bistable = own(*VACCINATION)
    rest = rest_of(bistable, Effort.THOROUGH)
    assert self_check.checked(bistable, rest).is_complete
    assert not self_check.checked(bistable, without(rest, lambda each: not each.is_stable)).is_complete


def test_a_diagram_that_disagrees_with_single_values_says_so(monkeypatch):
    add_branches = steady_diagram.add_branches

    def spoiled(diagram, *more):
        add_branches(diagram, *more)
        diagram.branches[:] = [replace(each, is_stable=True) for each in diagram.branches]

    monkeypatch.setattr(steady_diagram, "add_branches", spoiled)
    sis = own(*SIS)
    found = steady_diagram.steady_diagram(sis, axis_of(sis, "b", 0.2, 1))
    assert ("in doubt at b" in found.note, len(found.lost_at)) == (True, 3)


@pytest.mark.parametrize(
    ("chosen", "ending", "words"),
    [
        (case("06"), Ending.DIES_OUT, "the outbreak burns out"),
        (case("15"), Ending.SETTLES, "it depends on the start: it can die out, or settle at 984"),
        (case("16", lam=0.024), Ending.SETTLES, "it depends on the start: it can settle at 1.15, or at"),
        (case("18"), Ending.GROWS, "there is no steady level"),
        (case("03", al=0.9, A=0, U=0.99), Ending.SETTLES, "the disease persists, settling at 0.667"),
        (scenario("sirs-media", "media-waves"), Ending.WAVES, "cases persist in waves"),
    ],
)
def test_the_verdict(chosen, ending, words):
    told = outcome(compute_frame(chosen, Effort.THOROUGH))
    assert (find_rest(chosen).ending, "".join(told.long)[: len(words)]) == (ending, words)
