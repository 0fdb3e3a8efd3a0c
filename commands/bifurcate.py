from argparse import Namespace

from commands.common import as_json, as_table
from commands.opening import scenario_of, settable_name
from layouts.records import diagram_record
from models.analysis.bifurcation import trace_diagram
from models.analysis.diagram import axis_of


def run(arguments: Namespace) -> str:
    scenario = scenario_of(arguments)
    name = settable_name(scenario.model, arguments.parameter)
    diagram = trace_diagram(scenario, axis_of(scenario, name, arguments.low, arguments.high))
    if arguments.json:
        return as_json(diagram_record(scenario.model, diagram))
    points = [
        [each.kind, f"{each.value:.9g}", each.direction.word if each.direction else ""] for each in diagram.points
    ]
    branches = [
        [
            "endemic" if b.is_endemic else "no cases",
            "stable" if b.is_stable else "unstable",
            f"{b.values.min():.5g}",
            f"{b.values.max():.5g}",
        ]
        for b in diagram.branches
    ]
    parts = [
        as_table([["Point", name, "Direction"], *points]) if points else "There is no bifurcation in this range.",
        as_table([["Branch", "Verdict", "From", "To"], *branches]),
        *(f"Bistable from {low:.6g} to {high:.6g}." for low, high in diagram.bistable()),
        *(f"A branch could not be followed past {value:.6g}." for value in diagram.lost_at),
        *([diagram.note] if diagram.note else []),
    ]
    return "\n\n".join(parts)
