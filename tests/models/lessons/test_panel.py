"""What the panel tells a student who has tried a task."""

import pytest

from layouts.lesson_panel import lesson_panel
from models.lessons import lessons
from models.scenario import read_scenario
from models.workspace import Display, Workspace
from tests.support import words


def panel(lesson, step, answer=None, **changes):
    scenario = read_scenario(lessons()[lesson].steps[step - 1].scene).changed(changes)
    return lesson_panel(Workspace(scenario, display=Display(lesson=lesson, step=step, answer=answer)))


def said(tree, kind):
    if isinstance(tree, str):
        return []
    if tree[1].get("class") == kind:
        return [words(tree)]
    return [each for child in tree[2:] for each in said(child, kind)]


@pytest.mark.parametrize("answer", [None, "9", "1", "3"])
def test_any_choice_shows_the_right_one(answer):
    right = ["It falls to about a quarter"] if answer in ("1", "3") else []
    assert said(panel("first-outbreak", 3, answer), "choice right") == right


@pytest.mark.parametrize(
    ("lesson", "step", "changes", "feedback"),
    [
        ("crossing", 4, {}, []),
        ("crossing", 4, {"alpha": 0.06}, []),
        ("crossing", 4, {"alpha": 0.1}, ["Not yet: α must be below 0.05."]),
        ("crossing", 4, {"mu": 1}, ["Not yet: μ must be below 0.25."]),
        ("first-outbreak", 4, {"gamma": 0}, ["Not yet: γ must be above 0."]),
        ("not-enough", 2, {}, []),
    ],
)
def test_a_result_reached_outside_the_limits_names_the_limit(lesson, step, changes, feedback):
    assert said(panel(lesson, step, **changes), "feedback wrong") == feedback


@pytest.mark.parametrize(
    ("lesson", "step", "result"),
    [
        ("first-outbreak", 2, "is 931."),
        ("first-outbreak", 3, "goes from 304 to 69.7."),
        ("crossing", 1, "goes from 1.528 to 1.274."),
        ("eigenvalues", 1, "is 0.109."),
        ("reactive-coverage", 1, "stays at 1.528."),
    ],
)
def test_feedback_has_the_digits_of_the_page(lesson, step, result):
    assert result in words(panel(lesson, step, "1"))


def test_a_number_read_after_a_slider_has_moved_is_explained():
    """The rats' eigenvalue is γ_A − 0.6."""
    assert "a slider has moved" in words(panel("eigenvalues", 3, "0.8", gamma_A=1.4))
    assert "was 0.254 before a slider moved" in words(panel("eigenvalues", 3, "0.254", gamma_A=1.4))
    assert "more than 5% off" in words(panel("eigenvalues", 3, "0.8"))
    # A threshold stays where it is while its own slider searches for it.
    assert "more than 5% off" in words(panel("crossing", 3, "9", mu=0.5))


def test_an_equation_stays_on_one_line():
    assert " = " not in words(panel("education-or-water", 2))
