"""CSV. Headers are the model's names, which the grammar keeps to letters, digits and `_`, so none is a formula."""

import math

import numpy as np

from layouts.naming import equilibrium_name
from models.analysis.equilibria import find_rest
from models.analysis.integrate import FINE, integrate
from models.scenario import Scenario


def curves_csv(scenario: Scenario, points: int | None = None) -> str:
    """Without `points`, one row for each unit of time, or as near as keeps the file handy."""
    whole = scenario.horizon == round(scenario.horizon) and 20 <= scenario.horizon <= 50_000
    times = np.linspace(0, scenario.horizon, points or (round(scenario.horizon) + 1 if whole else 1001))
    rows = np.column_stack([times, integrate(scenario, times, FINE).states]).tolist()
    lines = [",".join(f"{value:.10g}" for value in row) for row in rows]
    return "\n".join([",".join(["t", *scenario.model.states]), *lines]) + "\n"


def equilibria_csv(scenario: Scenario) -> str:
    rest, states = find_rest(scenario), scenario.model.states
    parts = [f"eigenvalue_{number}_{part}" for number in range(1, len(states) + 1) for part in ("re", "im")]
    lines = [",".join(["equilibrium", "verdict", *states, *parts])]
    for each in rest.equilibria:
        numbers = [*each.state, *(part for value in each.all_eigenvalues for part in (value.real, value.imag))]
        cells = ["" if math.isnan(value) else f"{value + 0.0:.10g}" for value in numbers]
        lines.append(",".join([equilibrium_name(rest, each), each.verdict, *cells]))
    return "\n".join(lines) + "\n"
