"""The open view, and sampling, as streams of parts."""

import hashlib
from collections.abc import Iterator

from pydantic import Field

from hosting.recent import Recent
from layouts import dialogs, lesson_panel
from layouts.markup import to_json
from layouts.views import BY_NAME
from layouts.views.parts import Part, Reusable, guarded
from layouts.views.sampling import sampling_result
from models.schema import Label, Record, read_record
from models.workspace import read_workspace

_recent_parts = Recent(16 * 2**20)


class Asked(Record):
    workspace: dict[str, object]
    held: list[Label] = Field(default=[], max_length=10)
    """The keys of the parts that the page has."""


class Dialog(Record):
    link: str


def view(request: object) -> Iterator[bytes]:
    asked = read_record(Asked, request)
    workspace = read_workspace(asked.workspace)
    unfinished = []
    for part in BY_NAME[workspace.display.view](workspace):
        if isinstance(part, Part):
            yield _line(part)
        else:
            unfinished.append(_reused(part, asked.held))
            yield next(unfinished[-1])
    # Each is drawn before any is filled in.
    for lines in reversed(unfinished):
        yield from lines


def _line(part: Part, key: str | None = None) -> bytes:
    return to_json({"slot": part.slot, "tree": part.tree, "draft": part.is_draft, "key": key})


def _reused(reusable: Reusable, held: list[str]) -> Iterator[bytes]:
    """From the page's own copy, or from one made for somebody else in the class, or else anew."""
    key = hashlib.sha256(to_json([reusable.slot, reusable.inputs])).hexdigest()
    if key in held:
        yield to_json({"slot": reusable.slot, "key": key})
    elif line := _recent_parts.get(key):
        yield line
    else:
        for part in guarded(reusable.slot, reusable.trees):
            is_whole = not part.is_draft and not part.has_failed
            line = _line(part, key if is_whole else None)
            if is_whole:
                _recent_parts.put(key, line)
            yield line


def sampling(request: object) -> Iterator[bytes]:
    for step in sampling_result(read_workspace(read_record(Asked, request).workspace)):
        yield to_json({"progress": step} if isinstance(step, float) else {"tree": step})


def dialog_trees(request: object) -> Iterator[bytes]:
    link = read_record(Dialog, request).link
    yield to_json({"share": dialogs.share(link), "export": dialogs.export(), "lessons": lesson_panel.lesson_list()})
