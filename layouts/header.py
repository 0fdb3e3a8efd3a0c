"""The model and preset pickers, the line on the model, and the tabs."""

from layouts.markup import Tree, button, el, flat, labelled, menu, rich
from models.library import catalog
from models.model import Model
from models.scenario import Scenario
from models.workspace import VIEW_GROUPS, Workspace

_LONGEST_STORY = 190


def pickers(scenario: Scenario) -> Tree:
    model = scenario.model
    groups: dict[str, list[Tree]] = {} if model.id else {"Yours": [el("option", f"{model.name} (yours)", value="")]}
    for name, each in catalog().items():
        title = "Published models" if each.file.citation else "Templates"
        groups.setdefault(title, []).append(el("option", each.name, value=name))
    options = (el("optgroup", *members, label=title) for title, members in groups.items())
    presets = {
        name: (preset.label or name) + (" (ours)" if preset.origin == "ours" else "")
        for name, preset in model.presets.items()
    }
    description = flat(model.presets[scenario.preset].description)
    return el(
        "div.pickers",
        labelled("Model", el("select", *options, value=model.id or "", data_pick="model")),
        labelled("Preset", menu(presets, scenario.preset, data_pick="preset", title=description)),
        el(
            "button.link.new-model",
            el("span.long", "Paste equations"),
            el("span.short", "New"),
            type="button",
            data_action="new-model",
            title="Make a model from a paper’s equations, or open its SBML",
        ),
    )


def tabs(workspace: Workspace) -> Tree:
    """The groups, and the views of the open one."""
    opened = workspace.display.view
    counts = {"compare": len(workspace.pins), "campaigns": len(workspace.scenario.schedule.campaigns)}
    groups, views = [], []
    for name, members in VIEW_GROUPS.items():
        first, listed = opened if opened in members else members[0], ", ".join(map(str.title, members))
        groups.append(
            button(name, "display", {"view": first}, title=listed, aria_current=str(opened in members).lower())
        )
    for view in next(members for members in VIEW_GROUPS.values() if opened in members):
        label = view.title() + (f" ({counts[view]})" if counts.get(view) else "")
        is_open = view == opened
        state = {"aria_selected": str(is_open).lower(), "tabindex": "0" if is_open else "-1", "aria_controls": "panel"}
        views.append(button(label, "display", {"view": view}, role="tab", id=f"tab-{view}", **state))
    return el(
        "div.tabs",
        el("nav.groups", *groups, aria_label="Groups of views"),
        el("div.members", *views, role="tablist", aria_label="Views"),
    )


def story(scenario: Scenario) -> Tree:
    """One line on what the model is about."""
    model = scenario.model
    words = model.file.description or _outline(model)
    # A whole abstract would push R0 out of sight.
    if len(words) > _LONGEST_STORY:
        words = words[:_LONGEST_STORY].rsplit(" ", 1)[0] + "…"
    return rich(words, "p.story", title=flat(model.file.description) or None)


def _outline(model: Model) -> str:
    """For a model that does not describe itself."""
    infected = ", ".join(model.titled(model.states[index]) for index in model.equations.infected[:3])
    more = " and others" if len(model.equations.infected) > 3 else ""
    size = f"{model.name}: {len(model.states)} compartment{'' if len(model.states) == 1 else 's'}"
    return f"{size}, with the infected in {infected}{more}." if infected else f"{size}."
