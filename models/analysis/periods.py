"""The time after which a model's rates repeat."""

import numpy as np

from models.arrays import Array
from models.deadline import check_deadline
from models.scenario import Scenario

_MOMENTS = np.geomspace(1e-4, 3, 40)
_MOST_TRIED = 200


def find_periods(scenario: Scenario, rows: Array, starts: Array, horizons: Array) -> Array:
    """For each row, a year for seasons, or the first likely period over which rates that use t repeat, or NaN."""
    model, rates = scenario.model, scenario.model.equations.rates
    if not model.equations.uses_time:
        return np.full(len(rows), model.year if scenario.schedule.seasons else np.nan)
    states, times = starts + 0.01 * starts.max(axis=1, keepdims=True), horizons[:, None] * _MOMENTS

    def rates_after(chosen: Array, delays: Array) -> Array:
        each = np.repeat(chosen, len(_MOMENTS))
        values = rates(states[each], rows[each], (times[chosen] + delays[:, None]).ravel())
        return values.reshape(len(chosen), -1)

    now, periods = rates_after(np.arange(len(rows)), np.zeros(len(rows))), np.full(len(rows), np.nan)
    for likely in _likely_periods(scenario, rows).T[: 1 if scenario.schedule.seasons else None]:
        check_deadline()
        if len(tried := np.flatnonzero(np.isnan(periods) & (likely / model.year > 1e-3) & (likely / model.year < 100))):
            repeats = tried[np.isclose(now[tried], rates_after(tried, likely[tried]), rtol=1e-9, atol=0).all(axis=1)]
            periods[repeats] = likely[repeats]
    return periods


def _likely_periods(scenario: Scenario, rows: Array) -> Array:
    """A year, then each number of the model read as a period, as an angular frequency and as a frequency."""
    equations = scenario.model.equations
    numbers = [value for node in equations.graph.needed(equations.rate_nodes) if (value := equations.graph.value(node))]
    known = np.abs(np.hstack([rows, np.tile(numbers, (len(rows), 1))]))
    known[known == 0] = np.nan
    likely = np.hstack([np.full((len(rows), 1), scenario.model.year), known, 2 * np.pi / known, 1 / known])
    likely[np.cumsum(~np.isnan(likely), axis=1) > _MOST_TRIED] = np.nan
    return likely[:, ~np.isnan(likely).all(axis=0)]
