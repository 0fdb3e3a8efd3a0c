"""The model and preset pickers, and the tabs."""

from layouts.markup import Tree, button, el, flat, labelled, menu
from models.library import catalog
from models.scenario import Scenario
from models.workspace import VIEWS, Workspace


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
    )


def tabs(workspace: Workspace) -> Tree:
    counts = {"compare": len(workspace.pins), "campaigns": len(workspace.scenario.schedule.campaigns)}
    buttons = []
    for view in VIEWS:
        is_open = view == workspace.display.view
        label = view.title() + (f" ({counts[view]})" if counts.get(view) else "")
        state = {"aria_selected": str(is_open).lower(), "tabindex": "0" if is_open else "-1", "aria_controls": "view"}
        buttons.append(button(label, "display", {"view": view}, "plain", role="tab", id=f"tab-{view}", **state))
    return el("div.tabs", *buttons, role="tablist", aria_label="Views")
