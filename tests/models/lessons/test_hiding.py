"""What stays hidden while a question is open."""

import pytest

from layouts.lesson_panel import lesson_panel
from models.lessons import hidden_parts, lessons
from models.lessons.hiding import PARTS, telling_parts
from models.lessons.lesson_file import Step
from models.scenario import read_scenario
from models.workspace import VIEWS, Display, Workspace
from tests.support import words


def hidden(lesson, step, **display):
    display = {"view": lessons()[lesson].steps[step - 1].view} | display
    return hidden_parts(Display(lesson=lesson, step=step, **display))


def test_nothing_is_hidden_without_a_question():
    assert hidden_parts(Display(view="threshold")) == []
    assert hidden("crossing", 4) == []


@pytest.mark.parametrize(
    ("lesson", "step", "shown"),
    [
        ("first-outbreak", 2, "r0 figures leading trail levels view"),
        ("first-outbreak", 3, "r0 leading trail levels view"),
        ("first-outbreak", 5, "outcome r0 figures leading levels view"),
        ("crossing", 1, "figures view"),
        ("crossing", 3, "outcome r0 figures leading levels view"),
        ("eigenvalues", 1, "figures view"),
        ("eigenvalues", 3, "figures leading view"),
        ("reactive-coverage", 1, "figures view"),
        ("education-or-water", 2, "figures"),
        ("education-or-water", 3, "figures view"),
        ("not-enough", 1, "r0 figures view"),
        ("no-r0", 1, "r0 figures view"),
    ],
)
def test_what_an_open_question_leaves(lesson, step, shown):
    assert [part for part in PARTS if part not in hidden(lesson, step)] == shown.split()


@pytest.mark.parametrize(
    ("step", "answer", "is_closed"),
    [
        (1, "1", True),
        (1, "2", True),
        (1, "4", False),
        (1, "", False),
        (3, "0.38", True),
        (3, "0.3", False),
        (3, "x", False),
        (3, "", False),
    ],
)
def test_only_a_choice_or_the_right_number_closes_a_question(step, answer, is_closed):
    assert hidden("crossing", step, answer=answer) == ([] if is_closed else hidden("crossing", step))
    asked = lessons()["crossing"].steps[step - 1]
    display = Display(lesson="crossing", step=step, answer=answer)
    said = words(lesson_panel(Workspace(read_scenario(asked.scene), display=display)))
    assert (asked.explanation[-30:-5] in said) == is_closed


def test_another_view_is_no_way_round():
    for lesson, step in (("crossing", 1), ("crossing", 3), ("eigenvalues", 1), ("not-enough", 1)):
        assert "view" in hidden(lesson, step, view="threshold")
    assert "view" not in hidden("education-or-water", 2, view=VIEWS[0])


@pytest.mark.parametrize(
    ("measure", "source"),
    [
        ("r0", "r0"),
        ("peak", "figures"),
        (" endemic : I", "levels"),
        ("growth: free", "leading"),
        ("hopf: b", "view"),
        ("threshold: beta", "view"),
        ("value: beta", "view"),
    ],
)
def test_a_hosts_number_can_be_read_off_the_screen(measure, source):
    step = Step(title="Read", scene={}, ask="?", view="threshold", measure=measure, then={"beta": 1})
    assert {source, "marks"} & {*telling_parts(step, step.view)} == {"marks"}


def test_a_step_opens_the_first_view_unless_it_names_one():
    assert lessons()["first-outbreak"].steps[0].view == VIEWS[0]
