"""The Equilibria view: every state of rest in numbers."""

from collections.abc import Iterator

from layouts.markup import Tree, el, note, rich, table
from layouts.naming import equilibrium_name, symbol_and_label
from layouts.strains import HEAD, MEANING, strain_rows
from layouts.views.parts import Part, card
from models.analysis.equilibria import Rest
from models.analysis.phase import kind_of
from models.analysis.rest import find_rest
from models.analysis.scope import holds_for
from models.analysis.strains import find_strains
from models.numbers import rounded, rounded_complex
from models.scenario import Scenario
from models.workspace import Workspace


def view(workspace: Workspace) -> Iterator[Part]:
    meaning = note(
        "An equilibrium is a state in which nothing changes. It is stable if every small nudge fades, "
        "which is so when all its eigenvalues lie left of zero."
    )
    found = equilibria_table(workspace.scenario, find_rest(workspace.scenario))
    yield Part("view", card("Where it can come to rest", *found, meaning))


def equilibria_table(scenario: Scenario, rest: Rest) -> list[Tree]:
    model, found = scenario.model, rest.equilibria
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
    return [
        rest.doubt and el("p.warning", f"This analysis is in doubt. {rest.doubt}"),
        table("Equilibria", head, rows),
        note(f"{closed if is_closed else ''} {holds_for(scenario)}".strip()),
        *_strains(scenario, rest),
    ]


def _strains(scenario: Scenario, rest: Rest) -> list[Tree]:
    rows = strain_rows(scenario.model, find_strains(scenario, rest))
    return (
        [table("Strains", HEAD, [[rich(cell) for cell in row] for row in rows], "words"), note(MEANING)] if rows else []
    )
