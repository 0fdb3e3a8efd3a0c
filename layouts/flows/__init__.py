"""The live flow diagram. The server says what is in it, and assets/js/flows/ lays it out and keeps it up to date."""

from weakref import WeakKeyDictionary

from layouts.flows.network import network_of
from layouts.markup import Tree, el, note
from layouts.records import Json
from models.frame import Frame
from models.model import Model

ALWAYS_DRAWN_STATES = 12
MOST_STATES = 24
MOST_ARROWS = 80
_trees: WeakKeyDictionary[Model, Tree] = WeakKeyDictionary()


def live_flows(frame: Frame) -> Tree:
    model = frame.scenario.model
    if model not in _trees:
        _trees[model] = _diagram(model)
    return _trees[model]


def drawn_network(model: Model) -> Json | None:
    """None for a model that is too large to draw."""
    if len(model.states) > MOST_STATES:
        return None
    network = network_of(model)
    return network if len(model.states) <= ALWAYS_DRAWN_STATES or len(network["arrows"]) <= MOST_ARROWS else None


def _diagram(model: Model) -> Tree:
    if network := drawn_network(model):
        return el("flows", network=network)
    size = f"{len(model.states)} compartments and {len(model.file.flows):,} flows"
    return el(
        "div.flow-area.undrawn", note(f"With {size}, this model is too large to draw. Equations lists its flows.")
    )
