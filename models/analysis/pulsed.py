"""What a pulse does to the solver's point, with nothing lost from a state in a deep trough."""

import numpy as np

from models.analysis.coordinates import Point
from models.errors import SolverError
from models.pulses import Firing
from models.scenario import Scenario

_DEEP, _STILL_DEEP = -250.0, -200.0


def after_pulse(scenario: Scenario, firing: Firing, point: Point) -> Point:
    model, changed = scenario.model, firing.pulse.states
    moment = f"{model.time_unit} {firing.time:.4g}"
    for index in firing.pulse.parameters:
        name = model.parameters[index]
        if not model.sliders[name].lowest <= firing.after[index] <= min(model.sliders[name].highest, 1e50):
            what = f"sets {model.titled(name)} to {firing.after[index]:g}, which it cannot be"
            raise SolverError(f"At these values pulse {firing.pulse.number} {what}, at {moment}.")
    parameters = scenario.schedule.on_top(model, firing.before, firing.time)
    # So far down a move is linear in the small states, and they can be lifted together and lowered again.
    is_deep = np.isfinite(point.logs) & (point.logs < _DEEP)
    lift = _DEEP - point.logs[is_deep].max() if is_deep.any() else 0.0
    before = np.where(is_deep, np.exp(point.logs + lift), point.states)
    values = firing.pulse.values.at(before, parameters, firing.time)[: len(changed)]
    states, logs, depths = point.states.copy(), point.logs.copy(), point.depths.copy()
    for state, value in zip(changed, values.tolist(), strict=True):
        if not -1e-9 * before[state] <= value < 1e50:
            fault = "takes more from {} than it holds" if value < 0 else "leaves {} undefined or too large"
            what = fault.format(model.titled(model.states[state]))
            raise SolverError(f"At these values pulse {firing.pulse.number} {what}, at {moment}.")
        if value != before[state]:
            log = np.log(max(value, 0))
            is_lifted = log < _STILL_DEEP
            logs[state], depths[state] = log - lift if is_lifted else log, np.nan
            states[state] = np.exp(logs[state]) if is_lifted else value
    return Point(states, logs, depths)
