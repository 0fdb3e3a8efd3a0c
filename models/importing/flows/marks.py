"""A proposal of the infected states and the new infections, from the flows alone and never from names."""

from collections.abc import Sequence
from functools import cached_property

from models.deadline import check_deadline
from models.importing.flows.contagions import find_strains
from models.importing.flows.exits import Exits
from models.importing.flows.facts import States, members, union
from models.importing.flows.siphons import Link, Network, reached
from models.model_file import ModelFile


class Proposal:
    def __init__(self, file: ModelFile) -> None:
        self.network = Network(file)
        self.exits = Exits(self.network)

    @cached_property
    def strains(self) -> list[States]:
        return find_strains(self.network, self.exits)

    def infected(self) -> list[str]:
        """Nothing, if no flow would then be an infection."""
        states = self._with_stages(union(self.strains))
        is_found = any(self._is_infection(link, states) for link in self.network.links)
        return [self.network.names.states[state] for state in members(states if is_found else 0)]

    def infections(self, infected: Sequence[str]) -> list[int]:
        network = self.network
        states = union(1 << network.names.states.index(name) for name in infected)
        found = [link for link in network.links if self._is_infection(link, states)]
        # Failing those: a constant force of infection, or whatever the infected add to the first of them.
        found = found or [link for link in network.into(states) if link.source & ~states]
        found = found or [link for link in network.into(states & -states) if link.drivers & states and not link.source]
        return [place for place, link in enumerate(network.links) if link in found]

    def _with_stages(self, core: States) -> States:
        """With the stages that do not transmit: latent arrivals, hospital, quarantine, a host that is a dead end."""
        network = self.network
        caught = [link for link in network.moves if link.drivers & core and not link.is_spontaneous]
        susceptible = union(link.source for link in caught if link.target & core) & ~core
        arrivals = union(link.source for link in network.into(core) if link.is_spontaneous)
        infected = core | arrivals & ~susceptible & ~union(link.target for link in network.links)
        joined = [(link.source | link.target,) * 2 for link in network.moves]
        hosts = reached(core, joined)
        spilled = union(link.target for link in caught if not link.target & hosts)
        susceptible |= union(link.source for link in caught if link.target & spilled)
        after = reached(infected | union(link.target for link in caught), self._steps(~susceptible))
        healthy = network.filled(network.supplied, network.all & ~after & ~union(link.target for link in caught))
        healthy = (healthy | susceptible & ~union(link.target for link in network.out_of(after))) & ~infected
        for state in members(after & ~infected & ~susceptible):
            check_deadline()
            bit = 1 << state
            if (bit & spilled and network.out_of(bit)) or self._is_ill(bit, susceptible, healthy, joined):
                infected |= bit
        # A state that fills without infection would leave the model with no R0.
        while fed := union(x.target for x in network.into(infected & ~core) if any(not w & infected for w in x.ways)):
            infected &= ~fed
        return infected

    def _steps(self, within: States) -> list[tuple[States, States]]:
        return [(link.source & within, link.target & within) for link in self.network.moves if link.is_spontaneous]

    def _is_ill(self, state: States, susceptible: States, healthy: States, joined: list[tuple[States, States]]) -> bool:
        """The ill have yet to recover, or die faster than others. The recovered only lose their immunity."""
        peers = reached(state, joined) & susceptible
        steps = self._steps(~susceptible)
        for link in self.network.out_of(state):
            moves_on = link.target & ~(susceptible & healthy) and not reached(link.target, steps) & state
            if moves_on and not self.exits.is_common(link, peers):
                return True
        deaths = self.exits.of(state, only_deaths=True)
        return any(deaths > self.exits.of(1 << peer, only_deaths=True) for peer in members(peers))

    def _is_infection(self, link: Link, infected: States) -> bool:
        if not link.target & infected or not (link.drivers | link.source) & infected:
            return False
        if link.source & ~infected:
            return True
        if self._uses_up(link, ~infected):
            return True
        if link.source:
            is_second_strain = (link.target & s and link.drivers & s and not link.source & s for s in self.strains)
            return not link.is_spontaneous and any(is_second_strain)
        return self._is_transmission(link, infected)

    def _uses_up(self, link: Link, states: States) -> bool:
        """Whether one of the states loses members by the same meeting."""
        meetings = {way for way in link.ways if way & states and way.bit_count() > 1}
        return any(not other.target and meetings & other.ways for other in self.network.out_of(link.drivers & states))

    def _is_transmission(self, link: Link, infected: States) -> bool:
        """For an inflow from no state, which could also be shedding, a burst or growth in the environment."""
        network, drivers = self.network, link.drivers & infected
        if any(way & infected and way & ~infected for way in link.ways) and not self._uses_up(link, infected):
            return not any(way & ~infected == 0 for way in link.ways) and self._has_hosts(link, infected)
        course = reached(link.target, self._steps(infected))
        if not drivers & course:
            return bool(link.facts.subtracts & course)
        is_shed = any(not each.source and each.drivers & infected & ~course for each in network.into(link.target))
        return not is_shed or any(each.source or each.facts.subtracts & course for each in self._others(link, course))

    def _others(self, link: Link, course: States) -> list[Link]:
        return [each for each in self.network.into(link.target) if each.source or each.drivers & ~course]

    def _has_hosts(self, link: Link, infected: States) -> bool:
        """Whether an uninfected state that the flow needs is there without infection, as media are not."""
        return any(
            not (inflows := self.network.into(1 << state)) or any(not w & infected for x in inflows for w in x.ways)
            for state in members(link.drivers & ~infected)
        )
