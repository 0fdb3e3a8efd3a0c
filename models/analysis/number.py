"""R0 for many rows of parameters, as thresholds, maps and fits need it."""

from models.analysis.baseline import steady_r0_over
from models.analysis.forced.forcing import forced_rates
from models.analysis.forced.search import periodic_r0_over
from models.arrays import Array
from models.scenario import Scenario


def r0_over(scenario: Scenario, rows: Array) -> Array:
    """NaN where there is none. If the scenario's rates repeat, it is the periodic threshold."""
    forcing = forced_rates(scenario)
    return periodic_r0_over(forcing, rows) if forcing else steady_r0_over(scenario, rows)
