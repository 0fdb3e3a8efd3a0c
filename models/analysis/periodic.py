"""The periodic threshold of a scenario with seasons, or with rates that repeat."""

import math
from dataclasses import dataclass

import numpy as np

from models.analysis.equilibria import Rest
from models.analysis.forced.forcing import forcing_of
from models.analysis.forced.orbits import Orbits
from models.analysis.forced.search import disease_free_cycles
from models.analysis.forced.seeds import Rows
from models.analysis.forced.threshold import Invasion
from models.arrays import Array
from models.scenario import Scenario


@dataclass(frozen=True)
class Periodic:
    period: float
    r0: float
    log_multiplier: float
    """The log of the factor by which a little infection grows in one period."""


def periodic_threshold(scenario: Scenario, rest: Rest) -> Periodic | None:
    """Campaigns end, so they have no part in it."""
    if rest.r0 is None:
        return None
    return periodic_thresholds(scenario, scenario.parameters[None], scenario.start[None]).get(0)


def periodic_thresholds(scenario: Scenario, rows: Array, starts: Array) -> dict[int, Periodic]:
    """By the row's number, where there is one. There is none if the seasons and the rates share no period."""
    forcing = forcing_of(scenario)
    if forcing is None or not forcing.has_all_seasons:
        return {}
    batches = disease_free_cycles(Rows(forcing, rows, starts))
    return {place: each for cycles, _ in batches for place, each in thresholds_along(cycles).items()}


def thresholds_along(cycles: Orbits) -> dict[int, Periodic]:
    invasion = Invasion(cycles)
    numbers = np.column_stack([cycles.periods, invasion.threshold(), invasion.growth()]).tolist()
    return {
        place: Periodic(period, r0, growth)
        for place, (period, r0, growth) in zip(cycles.places.tolist(), numbers, strict=True)
        if not math.isnan(r0)
    }
