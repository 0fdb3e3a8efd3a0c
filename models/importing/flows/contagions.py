"""Of all that can sustain itself in a model, what is the disease."""

from enum import IntEnum

from models.deadline import check_deadline
from models.importing.flows.exits import Exits
from models.importing.flows.facts import PRIME, States, union
from models.importing.flows.siphons import Link, Network, reached


class Kind(IntEnum):
    """Only the highest kind that a model has is proposed."""

    NONE = 0
    GROWTH = 1
    """It grows from no state: a host population, or a disease whose susceptibles have no equation."""
    FEEDING = 2
    """It grows at the cost of a state, but not head for head: a predator, or a disease in other units."""
    OPINION = 3
    """It recruits from a state, and its members only ever go back: awareness, or a harmless SIS disease."""
    DISEASE = 4


def find_strains(network: Network, exits: Exits) -> list[States]:
    """For each strain, the states that it cannot persist without."""
    ranks = {siphon: (_kind(siphon, network, exits), True) for siphon in network.minimal_siphons()}
    if (Kind.DISEASE, True) not in ranks.values():
        ranks = {loop: (_kind(loop, network, exits), False) for loop in _loops(network)} | ranks
    best = max(ranks.values(), default=(Kind.NONE, True))
    strains = [states for states, rank in ranks.items() if rank == best and rank[0] != Kind.NONE]
    if best[0] == Kind.OPINION:
        # The aware can catch the disease.
        chosen = [one for one in strains if not _entries(union(strains) & ~one, network, one)]
    elif best[0] == Kind.DISEASE:
        chosen = strains
    else:
        # An immune response lives on the infection.
        others = {one: union(strains) & ~one for one in strains}
        chosen = [one for one in strains if not all(link.drivers & others[one] for link in _entries(one, network))]
    return chosen or strains


def _entries(states: States, network: Network, sources: States = 0) -> list[Link]:
    """The flows from outside that the states themselves drive."""
    links = [link for link in network.into(states) if not link.source & states and link.drivers & states]
    return [link for link in links if link.source & sources or not sources]


def _kind(states: States, network: Network, exits: Exits) -> Kind:
    check_deadline()
    entries = _entries(states, network)
    leaving = [link for link in network.out_of(states) if not link.target & states]
    gained = sum(link.facts.fingerprint for link in network.into(states) if not link.source & states)
    # An enzyme's forms are a siphon too, but their total never changes.
    if not entries or (gained - sum(link.facts.fingerprint for link in leaving)) % PRIME == 0:
        return Kind.NONE
    losses = [link for link in network.links if link.source and not link.target and not link.source & states]
    costly = [entry for entry in entries if any(way & ~states and way in x.ways for x in losses for way in entry.ways)]
    if sources := union(entry.source for entry in entries if entry not in costly):
        others = [link for link in leaving if link.is_spontaneous and not link.target & sources]
        is_harmless = all(exits.is_common(link, sources) for link in others)
        return Kind.OPINION if is_harmless and any(link.target & sources for link in leaving) else Kind.DISEASE
    if costly:
        return Kind.FEEDING
    # A share that spreads by imitation has no exit, or one that stops at its ceiling.
    return Kind.GROWTH if any(not link.facts.subtracts & link.source for link in leaving) else Kind.NONE


def _loops(network: Network) -> list[States]:
    """Chains from a new case to the next. Where cases also arrive from outside, these are no siphons."""
    steps = [(link.source if link.source and link.is_spontaneous else 0, link.target) for link in network.links] + [
        (link.drivers, link.target) for link in network.links
    ]
    loops: list[States] = []
    for link in network.moves:
        if link.drivers and not link.target & union(loops):
            check_deadline()
            ahead = [(before & ~link.source, after & ~link.source) for before, after in steps]
            after_it = reached(link.target, ahead)
            before_it = reached(link.drivers & after_it, [(after, before) for before, after in ahead])
            if loop := after_it & before_it:
                loops.append(loop)
    return loops
