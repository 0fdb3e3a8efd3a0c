"""Which parameters are rates, and of what kind. assets/js/pace.js words the time that each means."""

import re
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from models.arrays import Array
from models.errors import InputError
from models.model import Model
from models.scenario import preset_scenario
from models.units import is_scaled

_OF_ITS_SOURCE = re.compile("capita|head|fraction|proportion|share|probability", re.IGNORECASE)
_paces: WeakKeyDictionary[Model, dict[str, "Pace"]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Pace:
    time_unit: str
    is_interval: bool = False
    """Whether one over it is the time between events, rather than how long a stay lasts."""
    each: str = ""
    """What it is multiplied by, as in "per programme per day"."""
    is_plain: bool = True
    """Whether its unit is one over time, and so needs no other mention."""


def paces(model: Model) -> dict[str, Pace]:
    if model not in _paces:
        found = {name: _pace(model, name) for name in model.parameters}
        _paces[model] = {name: pace for name, pace in found.items() if pace}
    return _paces[model]


def _pace(model: Model, name: str) -> Pace | None:
    unit, time = model.quantity(name).unit.strip(), re.escape(model.time_unit)
    if not unit:
        return Pace(model.time_unit) if _is_per_head(model, name) else None
    match = re.fullmatch(rf"(.*?) ?(?:(?:\bper |\ba |1? ?/ ?){time}s?|\b{time}s?(?:\^?-1|⁻¹))", unit, re.IGNORECASE)
    if not match:
        return None
    counted, *factors = re.split(r" ?(?:\bper |/ ?)", match[1])
    counted = counted.strip("1 ")
    if len(factors) > 1 or is_scaled(match[1]):
        return None
    if _OF_ITS_SOURCE.fullmatch(counted + "".join(factors)):
        return Pace(model.time_unit, is_plain=False) if _is_per_head(model, name) else None
    if counted or factors:
        return Pace(model.time_unit, bool(counted), "".join(factors), is_plain=False)
    index, equations = model.parameter_index(name), model.equations
    infects = index in equations.graph.leaves([each.rate for each in equations.transfers if each.infection], "p")
    if not infects or _is_per_head(model, name):
        return Pace(model.time_unit)
    return None if _is_per_pair(model, name) else Pace(model.time_unit, is_interval=True)


@np.errstate(all="ignore")
def _is_per_pair(model: Model, name: str) -> bool:
    """As in β S I with counts: a rate of 1 would infect more than everybody, so one over it is no waiting time."""
    try:
        scenario = preset_scenario(model)
    except InputError:
        return False
    state = np.maximum(scenario.start, 0.1 * scenario.start.max())
    return bool((_gains(model, name, state, scenario.parameters, 1) > state.sum()).any())


@np.errstate(all="ignore")
def _is_per_head(model: Model, name: str) -> bool:
    """Whether some flow gains exactly its source's size for each unit of the parameter, as in (γ + μ) I."""
    random = np.random.default_rng(0)
    state, values = random.uniform(0.1, 0.3, len(model.states)), random.uniform(0.1, 0.4, len(model.parameters))
    sources = [np.nan if each.source is None else state[each.source] for each in model.equations.transfers]
    return bool(np.isclose(_gains(model, name, state, values, 0.5), sources, rtol=1e-9).any())


def _gains(model: Model, name: str, state: Array, values: Array, step: float) -> Array:
    """What each flow gains for each unit of a step in the parameter."""
    rows = np.tile(values, (2, 1))
    rows[1, model.parameter_index(name)] += step
    lower, higher = model.equations.rates(np.tile(state, (2, 1)), rows)
    return np.asarray((higher - lower) / step)
