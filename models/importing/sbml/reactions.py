"""Reactions and rate rules as each state's change, and as flows."""

from collections.abc import Iterator, Mapping

from models.deadline import check_deadline
from models.importing.flows import split_into_flows
from models.importing.sbml import algebra
from models.importing.sbml.algebra import ONE, ZERO
from models.importing.sbml.system import Reaction, System
from models.model_file import Flow, ModelFile
from models.symbolic.expression import Expression
from models.symbolic.parser import parse


def changes_of(system: System, reactions: list[Reaction]) -> dict[str, Expression]:
    """Of each state, in what its id means: an amount or a concentration."""
    terms: dict[str, list[Expression]] = {
        name: [symbol.rate] if symbol.rate else []
        for name, symbol in system.symbols.items()
        if symbol.reacts or symbol.rate
    }
    for reaction in reactions:
        check_deadline()
        for name, (sign, rate) in _effects(system, reaction).items():
            terms[name].append(rate if sign > 0 else algebra.negated(rate))
    return {name: algebra.total(*each) for name, each in terms.items()}


def flows_of(system: System, file: ModelFile) -> list[Flow]:
    """A reaction from one state to another is that flow. The rest are pooled, to pair what leaves with what enters."""
    written = [_as_written(system, reaction) for reaction in system.reactions]
    pooled = [reaction for reaction, flow in zip(system.reactions, written, strict=True) if flow is None]
    changes = dict.fromkeys(file.states, ZERO) | changes_of(system, pooled)
    split = split_into_flows(changes, file) if any(change != ZERO for change in changes.values()) else []
    placed = [(index, flow) for index, flow in enumerate(written) if flow]
    for flow in split:
        origins = [index for index in _origins(flow, system.reactions) if written[index] is None]
        words = system.reactions[origins[0]].words if len(origins) == 1 else {}
        placed.append((origins[0] if origins else len(written), flow.model_copy(update=words)))
    # A model file needs a flow, even if only pulses change anything.
    idle = Flow.model_validate({"to": next(iter(file.states)), "rate": "0"})
    return [flow for _, flow in sorted(placed, key=lambda each: each[0])] or [idle]


def _effects(system: System, reaction: Reaction) -> dict[str, tuple[int, Expression]]:
    effects = {}
    for name, count in reaction.stoichiometry.items():
        sign = -1 if (count.kind, count.text) == ("sum", "-") else 1
        rate = algebra.cancelled(reaction.rate, system.symbols[name].size or ONE)
        effects[name] = sign, algebra.product(count if sign > 0 else algebra.negated(count), rate)
    return effects


def _as_written(system: System, reaction: Reaction) -> Flow | None:
    effects = _effects(system, reaction)
    ends: Mapping[int, str] = {sign: name for name, (sign, _) in effects.items()}
    rates = {rate for _, rate in effects.values()}
    if len(ends) != len(effects) or len(rates) != 1:
        return None
    rate = rates.pop()
    if not reaction.exported and (len(ends) != 2 or _runs_both_ways(rate)):
        return None
    return Flow.model_validate({"from": ends.get(-1), "to": ends.get(1), "rate": str(rate), **reaction.words})


def _runs_both_ways(rate: Expression) -> bool:
    return rate.kind == "sum" and "-" in rate.text


def _origins(flow: Flow, reactions: list[Reaction]) -> Iterator[int]:
    """The reactions that could have given this flow."""
    ends, names = {flow.source, flow.target} - {None}, set(parse(flow.rate).names())
    for index, reaction in enumerate(reactions):
        if not ends.isdisjoint(reaction.stoichiometry) and names <= set(reaction.rate.names()):
            yield index
