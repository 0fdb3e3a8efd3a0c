"""The Overview: the flow diagram and every compartment, and beneath them the model in words and its equilibria."""

from collections.abc import Iterator

from layouts.flows import live_flows
from layouts.markup import Tree, el, note, rich
from layouts.views.equilibria import equilibria_table
from layouts.views.parts import Part, card
from models.analysis.rest import find_rest
from models.frame import Frame
from models.numbers import rounded
from models.workspace import Workspace


def live_part(frame: Frame, compartments: Tree) -> Tree:
    """What follows a drag. It comes with the release, which has the curves."""
    span = f"{rounded(frame.scenario.horizon)} {frame.scenario.model.time_unit}s"
    caption = el("h3", "The other compartments ", el("span.span", f"over {span}"))
    return el("div.overview", live_flows(frame), compartments and caption, compartments)


def view(workspace: Workspace) -> Iterator[Part]:
    scenario, model = workspace.scenario, workspace.scenario.model
    preset = model.presets[scenario.preset]
    about = card(
        model.name,
        rich(model.file.description, "p"),
        preset.description and el("p", el("b", f"{preset.label or scenario.preset}. "), rich(preset.description)),
        rich("R_0 is the number of new cases that one case causes while nobody else is infected.", "p"),
        note(model.file.citation),
    )
    resting = card("Where it can come to rest", *equilibria_table(scenario, find_rest(scenario)))
    yield Part("view", el("div", about, resting))
