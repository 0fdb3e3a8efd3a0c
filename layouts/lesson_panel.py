"""The open lesson step, and the list of lessons."""

from layouts.markup import Tree, box, button, el, rich
from models.lessons import current_step, lessons
from models.lessons.lesson_file import Step
from models.lessons.marking import Mark, mark_action, mark_answer
from models.numbers import rounded
from models.workspace import Workspace


def lesson_list() -> Tree:
    items = (
        el("li", button(lesson.title, "lesson", [name, 1], "link"), rich(lesson.summary, "p.note"))
        for name, lesson in lessons().items()
    )
    return el("ol.lessons", *items)


def lesson_panel(workspace: Workspace) -> Tree:
    display = workspace.display
    if display.lesson is None:
        return None
    lesson, step = current_step(display)
    is_done, task = _action(step, workspace) if step.goals else _question(step, display.answer)
    later = list(lessons())[list(lessons()).index(display.lesson) + 1 :]
    is_on_spectrum = any(each.startswith("growth") for each in (step.measure, *(goal.measure for goal in step.goals)))
    kind = "primary" if is_done else "plain"
    if display.step < len(lesson.steps):
        onward = button("Next" if is_done else "Skip", "lesson", [display.lesson, display.step + 1], kind, key="on")
    else:
        onward = button(
            "Next lesson" if later else "Finish", "lesson", [later[0], 1] if later else None, kind, key="on"
        )
    return el(
        "section.lesson.on-spectrum" if is_on_spectrum else "section.lesson",
        el(
            "header",
            rich(f"{lesson.title} · {display.step} of {len(lesson.steps)}"),
            button("×", "lesson", None, "close", aria_label="Leave the lesson"),
        ),
        rich(step.title, "h2", tabindex="-1"),
        rich(step.text, "p"),
        step.view != "equilibria" and button(f"Go to the {step.view.title()} view ↓", "show-view", step.view, "link"),
        rich(step.ask, "p.ask"),
        el("div", *task, key=f"{display.lesson} {display.step}"),
        el("footer", display.step > 1 and button("Back", "lesson", [display.lesson, display.step - 1]), onward),
        aria_label="Lesson",
    )


def _feedback(mark: Mark | None, words: str = "") -> Tree:
    if mark is None:
        return el("p", role="status")
    return rich(words, "p.feedback.right" if mark.is_right else "p.feedback.wrong", role="status")


def _action(step: Step, workspace: Workspace) -> tuple[bool, list[Tree]]:
    is_same_model = workspace.scenario.model.id == step.scene.get("model")
    mark = mark_action(step, workspace.scenario) if is_same_model else Mark(False)
    if mark.is_right:
        return True, [_feedback(mark, f"Done. {step.explanation}")]
    return False, [_feedback(None), step.solution and button("Show me", "set", step.solution, "link")]


def _question(step: Step, answer: str | None) -> tuple[bool, list[Tree]]:
    mark = None if answer is None else mark_answer(step, answer)
    if step.choices:
        pressed = {str(number): choice.text for number, choice in enumerate(step.choices, 1)}
        inputs = [
            button(words, "display", {"answer": number}, "choice", aria_pressed=str(number == answer).lower())
            for number, words in pressed.items()
        ]
    else:
        entry = box(answer or "", name="answer", aria_label="Your answer")
        inputs = [el("form.row", entry, el("button.plain", "Check", type="submit"), data_submit="answer")]
    if mark is None:
        return False, [*inputs, _feedback(None)]
    if mark.problem or not (mark.is_right or step.choices):
        return False, [*inputs, _feedback(mark, f"Not yet: {mark.problem or 'that is more than 5% off'}.")]
    before, after = ("almost 0" if 0 < abs(value) < 1e-7 else rounded(value, 4) for value in (mark.before, mark.after))
    result = (
        f"is {after}" if not step.then else f"stays at {after}" if before == after else f"goes from {before} to {after}"
    )
    words = f"{'Right' if mark.is_right else 'Not quite'}. {step.quantity} {result}. {step.explanation}"
    return True, [
        *inputs,
        _feedback(mark, words),
        step.then and button("Show it on the charts", "set", step.then, "link"),
    ]
