"""A model's boxes and arrows as plain data. assets/js/flows/layout.js describes them."""

from collections import Counter

import numpy as np
from scipy.sparse.csgraph import connected_components

from layouts.flows.arrows import arrows_of, groups_of
from layouts.naming import colour
from layouts.records import Json
from models.model import Model


def network_of(model: Model) -> Json:
    scales = _scales(model)
    return {"boxes": [_box(model, state, scale) for state, scale in enumerate(scales)], "arrows": arrows_of(model)}


def _box(model: Model, state: int, scale: int) -> Json:
    name, equations = model.states[state], model.equations
    about = model.file.states[name]
    is_ambiguous = Counter(each.label for each in model.file.states.values())[about.label] > 1
    return {
        "label": f"{about.label} ({about.group})" if about.label and about.group and is_ambiguous else about.label,
        "symbol": model.symbol(name),
        "unit": about.unit,
        "colour": colour(model, name),
        "group": groups_of(model)[state],
        "scale": scale,
        "parameters": sorted(equations.graph.leaves([equations.starts[state]], "p")),
    }


def _scales(model: Model) -> list[int]:
    """States that count the same thing share a scale: those of one group or one unit, or with a flow between them."""
    groups = np.array(groups_of(model))
    units = np.array([state.unit for state in model.file.states.values()])
    joined = (groups[:, None] == groups) | ((units[:, None] == units) & (units != ""))
    for each in model.equations.transfers:
        if each.source is not None and each.target is not None:
            joined[each.source, each.target] = True
    return [int(scale) for scale in connected_components(joined, directed=False)[1]]
