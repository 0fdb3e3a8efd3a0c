"""The Equations view: equations, R0's formula, the flows and the parameters."""

from collections.abc import Iterator

from layouts.formulas import MathML, equation, math
from layouts.markup import Tree, el, note, rich, slot, table
from layouts.naming import symbol_and_label
from layouts.views.parts import Part, card, guarded
from models.analysis.rest import find_rest
from models.model import Model
from models.numbers import rounded
from models.scenario import Scenario
from models.workspace import Workspace


def view(workspace: Workspace) -> Iterator[Part]:
    scenario, model = workspace.scenario, workspace.scenario.model
    cards = (
        card("Equations", equations(model), note(model.file.citation)),
        card("R_0", slot("formula")),
        card("Flows", _flow_table(model)),
        card("Parameters", parameter_table(scenario)),
    )
    yield Part("view", el("div", *cards))
    yield from guarded("formula", _formula(scenario))


def _flow_table(model: Model) -> Tree:
    def end(state: str | None) -> Tree:
        return symbol_and_label(model, state) if state else el("span.note", "outside")

    typeset = MathML(model)
    rows = [
        [
            f"{number}",
            flow.label or ("Infection" if flow.infection else ""),
            end(flow.source),
            end(flow.target),
            math(typeset(rate)),
        ]
        for number, (flow, rate) in enumerate(zip(model.file.flows, model.rates, strict=True), 1)
    ]
    return table("Flows", ["Flow", "Meaning", "From", "To", "Rate"], rows, "words")


def _lines(*lines: Tree) -> Tree:
    return el("div.scroller", *lines, role="group", aria_label="Formulas", tabindex="0")


def equations(model: Model) -> Tree:
    typeset = MathML(model)
    changes = (equation(typeset.derivative(state), *typeset.change(state)) for state in model.states)
    derived = (equation(typeset.name(name), typeset(part)) for name, part in model.derived.items())
    pulses = (el("div.equation", el("span", *map(math, [when, *moves]))) for when, moves in typeset.pulses())
    return _lines(*changes, *derived, *pulses)


def parameter_table(scenario: Scenario) -> Tree:
    model = scenario.model
    rows = [
        [symbol_and_label(model, name), rounded(scenario.values[name], 6), each.unit, each.description]
        for name, each in model.file.parameters.items()
    ]
    return table("Parameters", ["Parameter", "Value", "Unit", "Meaning"], rows, "words")


def _formula(scenario: Scenario) -> Iterator[tuple[Tree, bool]]:
    # SymPy is slow to load, and only this part needs it.
    from models.analysis.r0_formula import r0_formula

    rest = find_rest(scenario)
    formula = r0_formula(scenario, rest)
    if formula is None:
        too_long = "" if rest.r0 is None else " Its formula is too long to show, so it is found numerically."
        yield rich(rest.r0_note + too_long, "p"), False
        return
    typeset = MathML(scenario.model, starred=True)
    lines = [
        equation(typeset.name(name), el("mn", rounded(part, 6)) if isinstance(part, float) else typeset(part))
        for name, part in [("R_0", formula.r0), *formula.terms.items(), *formula.resting.items()]
    ]
    star = " A star marks a state’s value there." if formula.resting else ""
    matrix = " That matrix is K." if formula.terms else ""
    yield el("div", _lines(*lines), note(rest.r0_note + star + matrix)), False
