"""Which parameters are rates, and of what kind. assets/js/pace.js words the time that each means."""

import re
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from models.model import Model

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
    if len(factors) > 1:
        return None
    if counted.strip("1 ") or factors:
        return Pace(model.time_unit, bool(counted.strip("1 ")), "".join(factors), is_plain=False)
    index, equations = model.parameter_index(name), model.equations
    infects = index in equations.graph.leaves([each.rate for each in equations.transfers if each.infection], "p")
    return Pace(model.time_unit, is_interval=infects and not _is_per_head(model, name))


@np.errstate(all="ignore")
def _is_per_head(model: Model, name: str) -> bool:
    """Whether some flow gains exactly its source's size for each unit of the parameter, as in (γ + μ) I."""
    random = np.random.default_rng(0)
    state, values = random.uniform(0.1, 0.3, len(model.states)), random.uniform(0.1, 0.4, len(model.parameters))
    rows = np.tile(values, (2, 1))
    rows[1, model.parameter_index(name)] += 0.5
    lower, higher = model.equations.rates(np.tile(state, (2, 1)), rows)
    sources = [np.nan if each.source is None else state[each.source] for each in model.equations.transfers]
    return bool(np.isclose((higher - lower) / 0.5, sources, rtol=1e-9).any())
