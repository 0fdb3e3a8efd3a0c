"""The Equilibria view: every state of rest in numbers, beside a word on the model."""

from collections.abc import Iterator

from layouts.markup import Tree, el, note, rich, table
from layouts.naming import equilibrium_name, symbol_and_label
from layouts.views.parts import Part, card, columns
from models.analysis.equilibria import Rest
from models.analysis.phase import kind_of
from models.analysis.rest import find_rest
from models.model import Model
from models.numbers import rounded, rounded_complex
from models.workspace import Workspace


def view(workspace: Workspace) -> Iterator[Part]:
    scenario, model = workspace.scenario, workspace.scenario.model
    rest, preset = find_rest(scenario), model.presets[scenario.preset]
    about = card(
        model.name,
        rich(model.file.description, "p"),
        preset.description and el("p", el("b", f"{preset.label or scenario.preset}. "), rich(preset.description)),
        rich(
            "An equilibrium is a state in which nothing changes. It is stable if every small nudge fades, "
            "which is so when all its eigenvalues lie left of zero. R_0 is the number of new cases that one case "
            "causes while nobody else is infected.",
            "p",
        ),
        note(model.file.citation),
    )
    yield Part("view", columns(card("Where it can come to rest", *equilibria_table(model, rest)), about))


def equilibria_table(model: Model, rest: Rest) -> list[Tree]:
    found = rest.equilibria
    if not found:
        return [note("No equilibrium was found at these values.")]
    rows: list[list[Tree]] = [["Kind", *map(kind_of, found)]]
    for index, name in enumerate(model.states):
        rows.append([symbol_and_label(model, name), *(rounded(each.state[index], 6) for each in found)])
    spectra = [[rounded_complex(value, 4) for value in each.all_eigenvalues if value.imag >= 0] for each in found]
    rows.append(["Eigenvalues", *(el("div", *(el("div", value) for value in values)) for values in spectra)])
    is_closed = any(each.structural_zeros for each in found)
    closed = "A conserved total keeps its starting value. It adds an eigenvalue of 0, which the verdict leaves out."
    head = ["Equilibrium", *(equilibrium_name(rest, each) for each in found)]
    return [table("Equilibria", head, rows), note(closed if is_closed else "")]
