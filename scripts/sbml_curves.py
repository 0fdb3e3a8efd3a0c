"""An SBML file's curves, opened and solved as `epiheed simulate` does it."""

from pathlib import Path

import numpy as np

from models.analysis.integrate import FINE, integrate
from models.arrays import Array
from models.importing.convert import convert
from models.scenario import Scenario, preset_scenario
from models.text import decode_text


def opened(path: Path) -> tuple[Scenario, tuple[str, ...]]:
    """With the notes on what was assumed or left out."""
    converted = convert(decode_text(path.read_bytes()))
    return preset_scenario(converted.model), converted.notes


def curves(scenario: Scenario, times: Array) -> dict[str, Array]:
    """Of the states, the derived quantities and the parameters."""
    model, from_zero = scenario.model, np.union1d([0.0], times)
    scenario = scenario.lasting(times[-1])
    states = integrate(scenario, from_zero, FINE).states[-len(times) :]
    parameters = scenario.schedule.along(model, scenario.parameters, times) * np.ones((len(times), 1))
    values = np.hstack([model.equations.observe(states, parameters, times), parameters])
    return dict(zip((*model.observables, *model.parameters), values.T, strict=True))
