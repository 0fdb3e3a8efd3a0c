"""The Model view: equations, arrows or a model file, open for editing. assets/js/editor/ fills its slots."""

from collections.abc import Iterator

from layouts.markup import Tree, button, el, file_button, note, problem, rich, slot
from layouts.views.parts import Part, card
from models import limits
from models.library import OPENING
from models.scenario import Scenario
from models.workspace import Workspace

EXAMPLES = {
    "Equations": """# Paste a paper's equations over these.
dS/dt = Lambda - beta*S*I/N - mu*S
dI/dt = beta*S*I/N - (gamma + mu)*I
dR/dt = gamma*I - mu*R
N = S + I + R

beta = 0.3
gamma = 1/7
mu = 0.01
Lambda = 10
S(0) = 990
I(0) = 10
""",
    "Arrows": """# One flow a line, with its whole rate.
S -> E: beta*S*I/N
E -> I: sigma*E
I -> R: gamma*I
R -> S: omega*R
N = S + E + I + R

beta = 0.5
sigma = 1/4
gamma = 1/7
omega = 1/90
S(0) = 990
I(0) = 10
horizon: 365
""",
}
_GUIDE = {
    "Equations": "`dS/dt = -beta*S*I/N` or `S' = …`, one a line. Greek letters, `S(t)` and LaTeX can stay as pasted.",
    "Or arrows": "`S -> I: beta*S*I/N` gives the whole rate, not a rate per head. `-> S` is births, and `S ->` deaths.",
    "The rest": "`beta = 0.3`, `N = S + I + R`, `S(0) = 990`, and if you like `infected: E, I` and `horizon: 365`.",
    "In rates": "`+ - * / ^`, `t`, `pi`, `exp log ln log10 sqrt`, `sin cos tanh`, `abs floor min max mod`, "
    "`< <= > >= == !=`, `and`, `or`, and `if(t > 30, a, b)`.",
    "Model file": "`[states]`, `[parameters]`, `[derived]` and `[[flows]]` also hold labels, units and the sliders’ "
    "`min` and `max`. For a short one, pick SIR under Model, at the top.",
    "Pulses": "`pulse every 365: S -> V: 0.6*S` vaccinates once a year, and `pulse at 30: -> I: 5` imports cases. "
    "A model file has `[[pulses]]`, with `at`, `every`, `from`, `to`, and `share` or `amount`.",
    "SBML": "Drop a file from BioModels anywhere on the page. Export, at the top, writes one.",
    "Limits": f"{limits.STATES} states and {limits.FLOWS:,} flows.",
}


def view(workspace: Workspace) -> Iterator[Part]:
    model = workspace.scenario.model
    examples = (
        button(name, "edit", {"text": text}, "link", aria_label=f"Example with {name.lower()}")
        for name, text in EXAMPLES.items()
    )
    tools = el(
        "div.row",
        button("Apply", "apply-source", kind="primary", title="Run this model (Ctrl+Enter)"),
        button("Discard edits", "discard-source"),
        file_button("Open a model file", "open", ".toml,.txt,.tex,.xml,.sbml"),
        button("Download", "export", "model"),
        el("p.examples", el("span.note", "Examples"), *examples),
        button("?", "guide", aria_label="What you can write", title="What you can write"),
    )
    editor = el("editor", *map(slot, ("equations", "mistake", "blanks", "notes")), source=model.source, model=model.id)
    asked = el("div.asked.marks", slot("marks"), _dropped(workspace.scenario))
    editing = el("div.editing", tools, problem("source"), problem(":file"), editor, asked, slot("status"))
    words = "Applying makes a copy of your own. It lives in the page’s address, not on the server."
    entries = (part for title, line in _GUIDE.items() for part in (el("dt", title), rich(line, "dd")))
    guide = card("What you can write", el("dl.guide", *entries))
    yield Part("view", el("div", el("section.part", editing, slot("file"), note(words)), guide))


def _dropped(scenario: Scenario) -> Tree:
    """What a change of the file does not carry over, if the user has any such thing."""
    record, model = scenario.record(), scenario.model
    is_given = scenario.preset == next(iter(model.presets)) or {"model": model.id, "preset": scenario.preset} == OPENING
    kinds = {"set": "changed values", "days": "horizon", "campaigns": "campaigns", "seasons": "seasons"}
    lost = ([] if is_given else ["choice of preset"]) + [name for key, name in kinds.items() if record.get(key)]
    if not lost:
        return None
    listed = " and ".join(filter(None, [", ".join(lost[:-1]), lost[-1]]))
    return el("p.note.warning", f"Applying or opening a file drops your {listed}. The browser’s Back undoes that.")
