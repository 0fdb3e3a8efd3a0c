"""SBML has no horizon, so one is found from a rough run."""

import math
import warnings
from contextlib import suppress

import numpy as np
from scipy.integrate import LSODA

from models.arrays import Array
from models.deadline import check_deadline
from models.errors import InputError
from models.model import Model
from models.model_file import ModelFile
from models.model_writer import write_model_file
from models.scenario import Scenario, preset_scenario

_LONGEST = 10_000
_MOST_STEPS = 600
"""A count and not a time, so that a file always gets the same horizon."""


def suggest_horizon(file: ModelFile) -> float:
    """Twice the time in which the typical state makes most of its move, and long enough to show the pulses."""
    with suppress(InputError, ArithmeticError, ValueError), warnings.catch_warnings(action="ignore"):
        scenario = preset_scenario(Model(write_model_file(file)))
        times, states = _rough_run(scenario)
        moved = np.abs(np.diff(states, axis=0)).cumsum(axis=0)
        settled = [times[1:][np.searchsorted(each, 0.8 * each[-1])] for each in moved.T if len(each) and each[-1] > 0]
        firsts = [pulse.times(scenario.parameters, 1000)[:3] for pulse in scenario.model.pulses]
        wanted = max([2 * float(np.median(settled or [0])), *(1.5 * time for each in firsts for time in each)])
        if wanted > 0:
            decade = 10.0 ** math.floor(math.log10(wanted := min(max(wanted, 0.01), _LONGEST / 2)))
            return next(float(f"{step * decade:g}") for step in (1, 1.5, 2, 3, 5, 10) if step * decade >= wanted)
    return file.horizon


def _rough_run(scenario: Scenario) -> tuple[Array, Array]:
    change, parameters, start = scenario.model.equations.change, scenario.parameters, scenario.start
    least = 1e-3 * min(start[start > 0], default=1.0)
    solver = LSODA(lambda t, x: change.at(np.maximum(x, 0), parameters, t), 0, start, _LONGEST, rtol=1e-3, atol=least)
    times, states = [0.0], [start]
    while solver.status == "running" and len(times) < _MOST_STEPS and np.isfinite(solver.y).all():
        check_deadline()
        times.append(solver.t)
        states.append(solver.y)
        solver.step()
    return np.array(times), np.array(states)
