"""What the editor's text means, as it is typed."""

from collections.abc import Iterator

from layouts.editor.preview import sketch, typeset_equations
from layouts.editor.questions import blanks, marks, ready, running, unfinished, warnings
from layouts.markup import Tree, rich, to_json
from models.analysis.defined import check_defined
from models.analysis.outlook import rest_of
from models.analysis.search import Effort
from models.deadline import DeadlineError, deadline
from models.errors import InputError
from models.importing.edit import Answers, Edit, read_edit
from models.importing.text.remarks import NO_START
from models.scenario import preset_scenario
from models.schema import Record, read_record

_BRIEF_SECONDS, _PATIENT_SECONDS = 0.15, 8
"""For R0. The next keystroke's preview waits for it, so a slow one is asked for again once typing has paused."""


class Typed(Record):
    text: str
    answers: Answers = Answers()
    is_running: bool = False
    """Whether this is the model on the page."""
    was_proposed: bool = False
    """Whether the marks in this model file are a proposal that nobody has confirmed."""
    is_patient: bool = False


def preview(request: object) -> Iterator[bytes]:
    """What the text says comes first, and then its R0. `source` is there only if the model can be run."""
    asked = read_record(Typed, request)
    try:
        edit = read_edit(asked.text, asked.answers)
    except InputError as error:
        yield to_json({"mistake": {"message": str(error), "span": error.span and error.span._asdict()}})
        return
    converted, model = edit.converted, edit.converted.model
    is_proposed = asked.was_proposed or (edit.is_proposed and not asked.is_running)
    yield to_json(
        {
            "kind": converted.kind,
            "source": converted.source if edit.is_complete else None,
            "structure": edit.structure,
            # The boxes ask for the start.
            "notes": [note for note in converted.notes if not note.startswith(NO_START)],
            "warnings": warnings(edit),
            "equations": typeset_equations(model),
            "sketch": sketch(edit),
            "blanks": blanks(edit),
            "marks": marks(edit, is_proposed, is_folded=converted.kind == "toml" and not asked.was_proposed),
            "status": None if edit.is_complete else unfinished(edit),
        }
    )
    if edit.is_complete:
        yield to_json({"status": running(model)} if asked.is_running else _with_r0(edit, asked.is_patient))


def _with_r0(edit: Edit, is_patient: bool) -> dict[str, Tree]:
    scenario = preset_scenario(edit.converted.model)
    try:
        with deadline(_PATIENT_SECONDS if is_patient else _BRIEF_SECONDS):
            check_defined(scenario)
            return {"status": ready(scenario.model, rest_of(scenario, Effort.THOROUGH))}
    except InputError as error:
        return {"status": rich(str(error), "p.problem")}
    except DeadlineError:
        words = "R_0 is slow to find here. Apply to see it." if is_patient else "Working out R_0…"
        return {"status": rich(words, "p"), "isSlow": not is_patient}
