"""The open view, and sampling, as streams of parts."""

from collections.abc import Iterator

from layouts import dialogs, lesson_panel
from layouts.markup import to_json
from layouts.views import BY_NAME
from layouts.views.sampling import sampling_result
from models.schema import Record, read_record
from models.workspace import read_workspace


class Asked(Record):
    workspace: dict[str, object]


class Dialog(Record):
    link: str


def view(request: object) -> Iterator[bytes]:
    workspace = read_workspace(read_record(Asked, request).workspace)
    for part in BY_NAME[workspace.display.view](workspace):
        yield to_json({"slot": part.slot, "tree": part.tree, "draft": part.is_draft})


def sampling(request: object) -> Iterator[bytes]:
    for step in sampling_result(read_workspace(read_record(Asked, request).workspace)):
        yield to_json({"progress": step} if isinstance(step, float) else {"tree": step})


def dialog_trees(request: object) -> Iterator[bytes]:
    link = read_record(Dialog, request).link
    yield to_json({"share": dialogs.share(link), "export": dialogs.export(), "lessons": lesson_panel.lesson_list()})
