"""Of all that can sustain itself in a model, what is the disease."""

from enum import IntEnum
from typing import NamedTuple

from models.deadline import check_deadline
from models.importing.flows.exits import Exits
from models.importing.flows.facts import States, union
from models.importing.flows.fingerprints import PRIME
from models.importing.flows.siphons import Link, Network, reached


class Kind(IntEnum):
    """Only the highest kind that a model has is proposed."""

    NONE = 0
    GROWTH = 1
    """It grows from no state: a host population, or a disease whose susceptibles have no equation."""
    FEEDING = 2
    """It grows at the cost of a state, but not head for head: a predator, or a disease in other units."""
    OPINION = 3
    """It recruits from a state, and its members at most go back: awareness, or a harmless SIS disease."""
    DISEASE = 4


class Contagions(NamedTuple):
    strains: list[States]
    """For each, the states that it cannot persist without."""
    opinions: States
    """What recruits by contact too, but was not taken for a disease. A harmless strain has the very same equations."""


def find_contagions(network: Network, exits: Exits) -> Contagions:
    siphons = {states: _kind(states, network, exits) for states in network.minimal_siphons()}
    loops = {states: _kind(states, network, exits) for states in _loops(network)}
    kinds = siphons | {
        loop: kind for loop, kind in loops.items() if not any(loop & one and siphons[one] >= kind for one in siphons)
    }
    best = max([*kinds.values(), Kind.GROWTH])
    strains = [states for states, kind in kinds.items() if kind == best]
    everything = union(strains)
    if best >= Kind.OPINION:
        mutants = union(link.target for link in network.out_of(everything) if link.is_spontaneous)
        lesser = [one for one, kind in kinds.items() if Kind.OPINION <= kind < best and one & mutants & ~everything]
        # What recruits only from the infected, as those who stifle a rumour do, is their end and no mutant.
        strains += [one for one in lesser if any(link.source & ~everything for link in _entries(one, network))]
        kept = [one for one in strains if not _is_awareness(one, everything & ~one, kinds[one], network, exits)]
    else:
        kept = [one for one in strains if not _is_bystander(one, everything & ~one, network)]
    kept = kept or strains
    opinions = [one for one, kind in siphons.items() if kind >= Kind.OPINION and not one & union(kept)]
    return Contagions(kept, union(opinions))


def _entries(states: States, network: Network) -> list[Link]:
    """The flows from outside that the states themselves drive."""
    return [link for link in network.into(states) if not link.source & states and link.drivers & states]


def _kind(states: States, network: Network, exits: Exits) -> Kind:
    check_deadline()
    entries = _entries(states, network)
    leaving = [link for link in network.out_of(states) if not link.target & states]
    gained = sum(link.facts.fingerprint for link in network.into(states) if not link.source & states)
    # An enzyme's forms are a siphon too, but their total never changes.
    if not entries or (gained - sum(link.facts.fingerprint for link in leaving)) % PRIME == 0:
        return Kind.NONE
    wasted = {way for x in network.out_of(~states) if not x.target and not x.is_spontaneous for way in x.ways}
    sources = union(entry.source for entry in entries if not entry.ways & wasted)
    if not sources and any(entry.ways & wasted for entry in entries):
        return Kind.FEEDING
    if not sources:
        # A share that spreads by imitation has no exit, or one that stops at its ceiling.
        return Kind.GROWTH if any(not link.facts.subtracts & link.source for link in leaving) else Kind.NONE
    inside = [link for link in network.out_of(states) if link.target & states]
    has_stages = all(link.is_spontaneous for link in inside) and any(
        not link.target & union(entry.target for entry in entries) for link in inside
    )
    has_vector = sources & ~network.population(sources & -sources)
    ends = [link for link in leaving if link.is_spontaneous and not link.target & sources]
    is_harmless = all(exits.is_common(link, sources) for link in ends)
    return Kind.OPINION if is_harmless and not has_stages and not has_vector else Kind.DISEASE


def _is_awareness(states: States, others: States, kind: Kind, network: Network, exits: Exits) -> bool:
    """The aware can catch the disease, or are alerted by it, and come to no harm."""
    sources = union(link.source for link in _entries(states, network)) & ~others
    can_catch = any(link.source & states for link in _entries(others, network))
    if kind == Kind.OPINION:
        return can_catch or any(link.drivers & others & network.population(states) for link in network.into(states))
    goes_back = any(link.target & sources for link in network.out_of(states))
    return can_catch and goes_back and exits.of(states, only_deaths=True) <= exits.of(sources)


def _is_bystander(states: States, others: States, network: Network) -> bool:
    """Immunity and caution grow on the infection and hold it back. A host population is the N in another's N − I."""
    on_others = [bool(way & others) for link in _entries(states, network) for way in link.ways]
    theirs = _entries(others, network)
    holds_back = any(link.facts.subtracts & states for link in theirs)
    is_host = any(link.drivers & states and link.facts.subtracts & link.target for link in theirs)
    return all(on_others) or (any(on_others) and holds_back) or is_host


def _loops(network: Network) -> list[States]:
    """Chains from one new case to the next. They are no siphons if cases also arrive, as by import or mutation."""
    steps = [(link.drivers | (link.source if link.is_spontaneous else 0), link.target) for link in network.links]
    loops: list[States] = []
    for link in network.moves:
        if link.drivers and not link.target & union(loops):
            check_deadline()
            ahead = [(before & ~link.source, after & ~link.source) for before, after in steps]
            later = reached(link.target, ahead)
            earlier = reached(link.drivers & later, [(after, before) for before, after in ahead])
            if later & earlier:
                loops.append(later & earlier)
    return loops
