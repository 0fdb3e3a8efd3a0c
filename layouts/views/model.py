"""The Model view: the model file, open for editing."""

from collections.abc import Iterator

from layouts.markup import button, el, file_button, note, problem, rich
from layouts.views.parts import Part, card
from models import limits
from models.workspace import Workspace

_GUIDE = (
    "`[states]` lists the compartments. Mark each infected one with `infected = true`.",
    "`[parameters]` gives each a `value`; `min` and `max` are its slider’s ends.",
    '`[derived]` names expressions, such as `N = "S + I + R"`.',
    "Each `[[flows]]` entry has `from`, `to` and the whole `rate`. Leave out `from` for births, and `to` for deaths.",
    "Mark new infections with `infection = true`: R_0 comes from those.",
    "Rates may use `+ - * / ^`, `exp log sqrt sin cos min max`, `t` and `pi`.",
    "For a short start, pick a template such as SIR under Model, at the top.",
    f"A model may have {limits.STATES} states and {limits.FLOWS} flows.",
)


def view(workspace: Workspace) -> Iterator[Part]:
    model = workspace.scenario.model
    editor = el(
        "textarea.source",
        value=model.source,
        data_keep=f"source.{model.id or ''}",
        aria_label="Model file",
        spellcheck="false",
        wrap="off",
    )
    tools = el(
        "div.row",
        button("Apply", "apply-source", kind="primary"),
        button("Discard edits", "discard-source"),
        file_button("Open a model file", "open", ".toml,.txt"),
        button("Download", "export", "model"),
    )
    words = "Applying makes a copy of your own. It lives in the page’s address, not on the server."
    guide = card("The format in brief", el("ul.findings", *(rich(line, "li") for line in _GUIDE)))
    editing = card("Edit the model", tools, problem("source"), problem(":file"), editor, note(words))
    yield Part("view", el("div.columns.uneven", editing, guide))
