"""A scenario's bifurcation diagram over one parameter."""

from dataclasses import replace

from models.analysis.diagram import Axis, Diagram
from models.analysis.forced.diagram import forced_diagram
from models.analysis.forced.forcing import forced_rates
from models.analysis.scope import left_out
from models.analysis.steady_diagram import steady_diagram
from models.scenario import Scenario


def trace_diagram(scenario: Scenario, axis: Axis) -> Diagram:
    forcing = forced_rates(scenario)
    diagram = forced_diagram(forcing, axis) if forcing else steady_diagram(scenario, axis)
    diagram.lost_at.extend(diagram.loose_ends())
    return replace(diagram, note=f"{diagram.note} {left_out(scenario)}".strip())
