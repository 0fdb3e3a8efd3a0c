"""The diagram of a model's equilibria, with its rates held at t = 0, checked against single values."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.special import expit
from scipy.special import logit as to_logit

from models.analysis.arclength import Curve
from models.analysis.basis import Basis
from models.analysis.continuation import SEED_LOGITS, add_branches
from models.analysis.diagram import Axis, Diagram
from models.analysis.equilibria import Equilibrium, Rest
from models.analysis.faces import is_full, typical_sizes
from models.analysis.rest import find_rest
from models.analysis.search import Effort, search
from models.analysis.stability import MARGINAL
from models.analysis.thresholds import find_thresholds
from models.arrays import Array
from models.errors import InputError
from models.numbers import rounded
from models.scenario import Scenario
from models.schedule import Schedule

_CHECKED_LOGITS = (-1.71, 0.13, 1.83)
_ADRIFT = "Without infection the model has no single state of rest, so the diagram cannot show where a disease invades."
_DRAINS = "R0 is taken at the start. The branches show the long run, once the susceptible have drained."


def steady_diagram(scenario: Scenario, axis: Axis) -> Diagram:
    seeds = _seeds(scenario, axis, SEED_LOGITS)
    rests = _rests_along(scenario, axis)
    seeds += [
        (logit, np.where(each.present, each.state, 0)) for logit, rest in rests.items() for each in rest.equilibria
    ]

    def curve_at(state: Array, logit: float) -> Curve:
        (row,) = scenario.varied({axis.name: axis.at(expit(np.array([logit])))})
        return Curve(scenario, axis, state > 0, logit, is_full(scenario.model.equations, state, row))

    diagram = Diagram(axis, [], [], [])
    add_branches(diagram, seeds, curve_at)
    if loose := diagram.loose_ends():
        # A branch between two close points can slip between the seeds.
        near = to_logit(axis.share(np.array(loose)))[:, None] + [-0.03, -1e-3, 1e-3, 0.03]
        diagram = Diagram(axis, [], [], [])
        add_branches(diagram, seeds + _seeds(scenario, axis, near.ravel()), curve_at)
    notes = [_DRAINS] if any(rest.basis is Basis.START for rest in rests.values()) else []
    if any(rest.basis in (Basis.SHARES, Basis.RUN) for rest in rests.values()):
        crossings = [
            rounded(at, 6) for at in find_thresholds(scenario, [axis.name])[axis.name] if axis.low <= at <= axis.high
        ]
        notes.append(
            _ADRIFT + (f" R0 = 1 at {scenario.model.symbol(axis.name)} = {', '.join(crossings)}." if crossings else "")
        )
    for logit, rest in rests.items():
        value = float(axis.at(expit(logit)))
        if rest.doubt or not all(_is_drawn(scenario, diagram, value, each) for each in rest.equilibria):
            diagram.lost_at.append(value)
            notes.append(f"The diagram is in doubt at {scenario.model.symbol(axis.name)} = {rounded(value)}.")
    return replace(diagram, note=" ".join(notes))


def _seeds(scenario: Scenario, axis: Axis, logits: Array) -> list[tuple[float, Array]]:
    return [
        (logits[row], state)
        for found in search(scenario, scenario.varied({axis.name: axis.at(expit(logits))}), Effort.CAREFUL)
        for row, state in zip(found.row_of, found.states, strict=True)
    ]


def _rests_along(scenario: Scenario, axis: Axis) -> dict[float, Rest]:
    """What the full analysis, with its long run, finds at a few values."""
    rests = {}
    for logit in _CHECKED_LOGITS:
        with suppress(InputError):
            there = scenario.scheduled(Schedule()).changed({axis.name: float(axis.at(expit(logit)))})
            rests[logit] = find_rest(there)
    return {logit: rest for logit, rest in rests.items() if rest.basis is not Basis.PERIODIC}


def _is_drawn(scenario: Scenario, diagram: Diagram, value: float, each: Equilibrium) -> bool:
    """Whether some branch passes through the equilibrium, and has its stability."""
    state, slack = np.where(each.present, each.state, 0), 1e-3 * typical_sizes(scenario)
    for branch in diagram.branches:
        values, states = branch.values, branch.states
        for place in np.flatnonzero((values[:-1] - value) * (values[1:] - value) <= 0):
            ends = states[place : place + 2]
            passes = ((0.95 * ends.min(axis=0) - slack <= state) & (state <= 1.05 * ends.max(axis=0) + slack)).all()
            if passes and branch.is_stable == each.is_stable:
                return True
    return each.verdict == MARGINAL
