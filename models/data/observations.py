"""From a table and the user's choices to observations of a model."""

from collections.abc import Mapping
from typing import Any

from models.analysis.observation import Observations, observations_of
from models.data.series import read_series
from models.data.table import Table
from models.model import Model


def read_observations(model: Model, table: Table, choices: Mapping[str, Any]) -> tuple[Observations, list[str]]:
    """The observations, and notes on how they were read."""
    doubts = {key: choices.get(key) or None for key in ("dates", "decimal", "repeats")}
    series = read_series(table, choices.get("time", ""), choices.get("column", ""), **doubts)
    arrays = series.times, series.values, series.previous
    data, notes = observations_of(model, choices.get("observe", ""), *arrays, series.origin is not None)
    origin = [f"Time 0 is {series.origin}."] if series.origin else []
    return data, [f"{len(data.times):,} points.", *origin, *table.notes, *series.notes, *notes]
