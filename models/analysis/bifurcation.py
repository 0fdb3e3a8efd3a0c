"""A scenario's bifurcation diagram over one parameter."""

from models.analysis.diagram import Axis, Diagram
from models.analysis.steady_diagram import steady_diagram
from models.scenario import Scenario


def trace_diagram(scenario: Scenario, axis: Axis) -> Diagram:
    return steady_diagram(scenario, axis)
