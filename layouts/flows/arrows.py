"""The diagram's arrows: which flows share one, what it is called, and what drives it."""

from collections import Counter
from dataclasses import dataclass

from layouts.flows.reads import Reads, reads_of
from layouts.records import Json
from models.model import Model

MOST_SIDE_BY_SIDE = 3
MOST_STUBS = 2
MOST_PAIRS_SET_APART = 48
MOST_SYMBOLS = 3
MOST_DOTTED_LINES = 8


@dataclass(frozen=True)
class _Flow:
    index: int
    ends: tuple[int | None, int | None]
    label: str
    is_infection: bool
    reads: Reads
    drivers: set[int]


def groups_of(model: Model) -> list[int]:
    """The number of each state's group."""
    numbers = {state: number for number, group in enumerate(model.groups) for state in group.states}
    return [numbers[state] for state in range(len(model.states))]


def arrows_of(model: Model) -> list[Json]:
    groups = groups_of(model)
    flows = [_flow(model, groups, index, reads) for index, reads in enumerate(reads_of(model))]
    bundles = _bundles(model, flows)
    drivers = [sorted({state for flow in bundle for state in flow.drivers}) for bundle in bundles]
    arrows = [_arrow(model, *each) for each in zip(bundles, drivers, _dotted(drivers), strict=True)]
    return arrows + _pulse_arrows(model)


def _pulse_arrows(model: Model) -> list[Json]:
    """One for each pair of ends that pulses move something between. It has no flows, and so no rate."""
    reads: dict[tuple[int | None, int | None], set[int]] = {}
    for pulse in model.pulses:
        if pulse.ends != (None, None):
            nodes = [*pulse.timing.outputs, *pulse.values.outputs]
            reads.setdefault(pulse.ends, set()).update(model.equations.graph.leaves(nodes, "p"))
    plain = {"label": "Pulse", "isSymbols": False, "isInfection": False, "flows": [], "drivers": [], "isDotted": False}
    return [{"from": ends[0], "to": ends[1], "parameters": sorted(used), **plain} for ends, used in reads.items()]


def _flow(model: Model, groups: list[int], index: int, reads: Reads) -> _Flow:
    """Its drivers are the states of other groups that it reads, without those that only swell a total such as N."""
    transfer = model.equations.transfers[index]
    ends = transfer.source, transfer.target
    own = {groups[end] for end in ends if end is not None}
    foreign = {state for state in reads.states if groups[state] not in own}
    names = set(model.rates[index].names())
    named = {state for state in foreign if model.states[state] in names}
    drivers = named | foreign.intersection(model.equations.infected if transfer.infection else ()) or foreign
    return _Flow(index, ends, model.file.flows[index].label, transfer.infection, reads, drivers)


def _bundles(model: Model, flows: list[_Flow]) -> list[list[_Flow]]:
    """Flows with the same ends share an arrow if they read alike, or are too many to set apart."""
    by_ends: dict[tuple[int | None, int | None], dict[str, list[_Flow]]] = {}
    for flow in flows:
        by_ends.setdefault(flow.ends, {}).setdefault(_label(model, [flow]), []).append(flow)
    bundles: list[list[_Flow]] = []
    for ends, by_label in by_ends.items():
        most = MOST_STUBS if None in ends else MOST_SIDE_BY_SIDE
        if len(by_label) <= most and len(by_ends) <= MOST_PAIRS_SET_APART:
            bundles += by_label.values()
        else:
            bundles.append([flow for alike in by_label.values() for flow in alike])
    return bundles


def _dotted(drivers: list[list[int]]) -> list[bool]:
    """Which arrows get dotted lines. Where all drive all, as between age groups, those would only hide the rest."""
    uses = Counter(state for states in drivers for state in states)
    dotted, room = [], MOST_DOTTED_LINES
    for states in drivers:
        is_mixing = len(states) > 1 and all(uses[state] > 1 for state in states)
        dotted.append(0 < len(states) <= room and not is_mixing)
        room -= len(states) if dotted[-1] else 0
    return dotted


def _parameters(flows: list[_Flow]) -> list[int]:
    return sorted({parameter for flow in flows for parameter in flow.reads.parameters})


def _words(flows: list[_Flow]) -> str:
    labels = {flow.label for flow in flows}
    if len(labels) == 1 and flows[0].label:
        return flows[0].label
    if all(flow.is_infection for flow in flows):
        return "Infection"
    return f"{len(flows)} flows" if len(labels) > 1 else ""


def _label(model: Model, flows: list[_Flow]) -> str:
    """Words if there are any, or else the symbols of the parameters."""
    if words := _words(flows):
        return words
    parameters = _parameters(flows)
    symbols = ", ".join(model.symbol(model.parameters[index]) for index in parameters[:MOST_SYMBOLS])
    return symbols + ("…" if len(parameters) > MOST_SYMBOLS else "")


def _arrow(model: Model, flows: list[_Flow], drivers: list[int], is_dotted: bool) -> Json:
    label, parts = _label(model, flows), [_label(model, [flow]) for flow in flows]
    is_infection = any(flow.is_infection for flow in flows)
    if is_infection and drivers and not is_dotted and _words(flows):
        label += " (groups\N{NO-BREAK SPACE}mix)"
    return {
        "from": flows[0].ends[0],
        "to": flows[0].ends[1],
        "label": label,
        "isSymbols": not _words(flows),
        "isInfection": is_infection,
        "flows": [flow.index for flow in flows],
        "parameters": _parameters(flows),
        "drivers": drivers,
        "isDotted": is_dotted,
        **({"parts": parts} if len(set(parts)) > 1 else {}),
    }
