"""An edit as it was understood: its equations, and its diagram."""

from layouts.flows import drawn_network
from layouts.formulas import MathML, equation
from layouts.markup import Tree, el, note
from layouts.records import Json
from models.importing.edit import Edit
from models.model import Model
from models.scenario import preset_scenario

_MOST_CHARACTERS = 2500
"""Of rates. The browser would be slow to typeset more at each keystroke."""


def typeset_equations(model: Model) -> Tree:
    typeset, lines, room = MathML(model), [], _MOST_CHARACTERS
    for name in model.observables:
        if name in model.derived:
            room -= len(model.file.derived[name].expression)
        else:
            room -= sum(len(flow.rate) for flow in model.file.flows if name in (flow.source, flow.target))
        if room < 0:
            break
        if name in model.derived:
            lines.append(equation(typeset.name(name), typeset(model.derived[name])))
        else:
            lines.append(equation(typeset.derivative(name), *typeset.change(name)))
    left = len(model.observables) - len(lines)
    return el("div", *lines, note(f"{left} more. The Equations view has all of an applied model’s.") if left else None)


def sketch(edit: Edit) -> Json:
    """The diagram's boxes show the start, once that is known."""
    model = edit.converted.model
    starts = preset_scenario(model).start.tolist() if edit.is_complete else None
    return {"network": drawn_network(model), "starts": starts}
