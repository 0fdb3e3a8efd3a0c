"""The infected who do not transmit: in hospital, in quarantine, or in a host that is a dead end."""

from models.deadline import check_deadline
from models.importing.flows.exits import Exits
from models.importing.flows.facts import States, members, union
from models.importing.flows.siphons import Link, Network, reached


def with_stages(core: States, network: Network, exits: Exits) -> States:
    """`core` is what transmits. The recovered and the dead are left out."""
    caught = [link for link in network.moves if link.drivers & core and not link.is_spontaneous]
    spills = [link for link in network.into(~network.population(core)) if _is_spillover(link, core, network)]
    spilled = union(link.target for link in spills)
    susceptible = union(link.source for link in caught if link.target & (core | spilled)) & ~core
    # Such as travellers in quarantine, who start the outbreak and are never replaced.
    arrivals = union(link.source for link in network.into(core) if link.is_spontaneous)
    infected = core | arrivals & ~susceptible & ~union(link.target for link in network.links)
    steps = network.steps(~susceptible)
    later = reached(infected | spilled | union(link.target for link in caught), steps)
    for state in members(later & ~infected & ~susceptible):
        check_deadline()
        bit = 1 << state
        peers = network.population(bit) & susceptible
        onward = [x for x in network.out_of(bit) if x.target & ~susceptible and not reached(x.target, steps) & bit]
        if (bit & spilled and network.out_of(bit)) or _is_ill(bit, onward, peers, exits):
            infected |= bit
    # A state that fills without infection would leave the model with no R0.
    while fed := union(x.target for x in network.into(infected & ~core) if any(not w & infected for w in x.ways)):
        infected &= ~fed
    return infected


def _is_spillover(link: Link, core: States, network: Network) -> bool:
    """An infection in another population. Unlike an immune response or caution, it does not act back."""
    if not link.drivers & core or (link.is_spontaneous if link.source else not link.facts.subtracts & link.target):
        return False
    hosts = network.population(link.target)
    if link.source:
        return not any(each.drivers & hosts for each in network.links if (each.source | each.target) & core)
    return not any(each.facts.reads & hosts for each in network.links if (each.source | each.target) & ~hosts)


def _is_ill(state: States, onward: list[Link], peers: States, exits: Exits) -> bool:
    """The ill have yet to recover, or die faster than their peers. The recovered only lose their immunity."""
    if any(not exits.is_common(link, peers) for link in onward):
        return True
    deaths = exits.of(state, only_deaths=True)
    return any(deaths > exits.of(1 << peer, only_deaths=True) for peer in members(peers))
