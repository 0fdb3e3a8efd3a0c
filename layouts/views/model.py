"""The Model view: the model file, open for editing."""

from collections.abc import Iterator

from layouts.markup import Tree, button, el, file_button, note, problem, rich
from layouts.views.parts import Part, card
from models import limits
from models.scenario import Scenario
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
    dropped = _dropped(workspace.scenario)
    editing = el("div.fills.editing", tools, problem("source"), problem(":file"), dropped, editor)
    yield Part("view", el("div", el("section.part", editing, note(words)), guide))


def _dropped(scenario: Scenario) -> Tree:
    """What a change of the file does not carry over, if the user has any such thing."""
    record, is_first_preset = scenario.record(), scenario.preset == next(iter(scenario.model.presets))
    kinds = {"set": "changed values", "days": "horizon", "campaigns": "campaigns", "seasons": "seasons"}
    lost = ([] if is_first_preset else ["choice of preset"]) + [name for key, name in kinds.items() if record.get(key)]
    if not lost:
        return None
    listed = " and ".join(filter(None, [", ".join(lost[:-1]), lost[-1]]))
    return el("p.note.warning", f"Applying or opening a file drops your {listed}. The browser’s Back undoes that.")
