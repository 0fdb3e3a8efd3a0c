"""R0 for many rows of parameters, as thresholds, maps and fits need it."""

from models.analysis.baseline import steady_r0_over
from models.arrays import Array
from models.scenario import Scenario


def r0_over(scenario: Scenario, rows: Array) -> Array:
    """NaN where there is none."""
    return steady_r0_over(scenario, rows)
