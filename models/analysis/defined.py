"""Whether every rate has a value at the start."""

import numpy as np

from models.errors import SolverError
from models.scenario import Scenario


def check_defined(scenario: Scenario) -> None:
    """Name the flow that has no value at the start, and the zeros that may be why."""
    model = scenario.model
    rates = model.equations.rates.at(scenario.start, scenario.parameters)
    for index in np.flatnonzero(~np.isfinite(rates)):
        graph, node = model.equations.graph, [model.equations.rate_nodes[index]]
        used = [model.parameters[i] for i in sorted(graph.leaves(node, "p"))]
        used += [model.states[i] for i in sorted(graph.leaves(node, "x"))]
        zeros = [name for name in used if scenario.values[name] == 0]
        flow = f"the rate of flow {index + 1}, {model.file.flows[index].rate[:80]},"
        if zeros:
            raise SolverError(f"With {model.titled(zeros[0])} at 0, {flow} divides by zero or is undefined.", zeros[0])
        raise SolverError(f"At these values {flow} is undefined or too large.")
