"""The diagram of a model's equilibria, with its rates held at t = 0."""

from scipy.special import expit

from models.analysis.arclength import Curve
from models.analysis.continuation import SEED_LOGITS, add_branches
from models.analysis.diagram import Axis, Diagram
from models.analysis.search import Effort, search
from models.scenario import Scenario


def steady_diagram(scenario: Scenario, axis: Axis) -> Diagram:
    rows = scenario.varied({axis.name: axis.at(expit(SEED_LOGITS))})
    seeds = [
        (SEED_LOGITS[row], state)
        for found in search(scenario, rows, Effort.CAREFUL)
        for row, state in zip(found.row_of, found.states, strict=True)
    ]
    diagram = Diagram(axis, [], [], [])
    add_branches(diagram, seeds, lambda state, logit: Curve(scenario, axis, state > 0, logit))
    return diagram
