"""A proposal of the infected states and the new infections, from the flows alone and never from names."""

from collections.abc import Sequence
from functools import cached_property

from models.deadline import check_deadline
from models.importing.flows.contagions import Contagions, find_contagions
from models.importing.flows.exits import Exits
from models.importing.flows.facts import States, members, union
from models.importing.flows.siphons import Link, Network, reached
from models.importing.flows.stages import with_stages
from models.model_file import ModelFile


class Proposal:
    def __init__(self, file: ModelFile) -> None:
        self.file, self.network = file, Network(file)
        self.exits = Exits(self.network)

    @cached_property
    def contagions(self) -> Contagions:
        return find_contagions(self.network, self.exits)

    def infected(self) -> list[str]:
        """Nothing, if no flow would then be an infection."""
        states = with_stages(union(self.contagions.strains), self.network, self.exits)
        states &= ~self._stuck(states)
        return [self.network.names.states[state] for state in members(states if self._found(states) else 0)]

    def doubtful(self, infected: Sequence[str]) -> list[str]:
        """The other states that could be a second disease."""
        names = [self.network.names.states[state] for state in members(self.contagions.opinions)]
        return [name for name in names if name not in infected]

    def infections(self, infected: Sequence[str]) -> list[int]:
        """The places of the flows, from 0."""
        network = self.network
        states = union(1 << network.names.states.index(name) for name in infected)
        found, entering = self._found(states), [link for link in network.into(states) if link.source & ~states]
        # A reservoir outside the model infects along the same route.
        routes = {(link.source, link.target) for link in found}
        found += [link for link in entering if (link.source, link.target) in routes or not routes]
        found = found or [link for link in network.into(states & -states) if link.drivers & states and not link.source]
        return [place for place, link in enumerate(network.links) if link in found]

    def _stuck(self, infected: States) -> States:
        """Such as the recovered while relapse is set to 0: nobody leaves or is infected, and R0 would be undefined."""
        now = Network(self.file, with_values=True)
        running = [link for link in now.links if link.ways]
        ends = union(link.source for link in running if not link.target & infected)
        stuck = infected & ~reached(ends, [(link.target, link.source) for link in running])
        acting = union(link.drivers for link in running if link.target & infected)
        return stuck & ~acting & ~union(link.target for link in self._found(infected))

    def _found(self, infected: States) -> list[Link]:
        return [link for link in self.network.into(infected) if self._is_infection(link, infected)]

    def _is_infection(self, link: Link, infected: States) -> bool:
        check_deadline()
        if not (link.drivers | link.source) & infected:
            return False
        if link.source & ~infected or self._uses_up(link, ~infected):
            return True
        if not link.source:
            return self._is_transmission(link, infected)
        # A second strain is a new infection. The same strain again only hastens progression.
        return not link.is_spontaneous and any(
            link.target & strain and link.drivers & strain and not link.source & strain
            for strain in self.contagions.strains
        )

    def _uses_up(self, link: Link, states: States) -> bool:
        """Whether one of the states loses members by the same meeting."""
        meetings = {way for way in link.ways if way & states and way.bit_count() > 1}
        return any(not other.target and meetings & other.ways for other in self.network.out_of(link.drivers & states))

    def _is_transmission(self, link: Link, infected: States) -> bool:
        """For an inflow from no state, which could also be shedding, a burst or growth in the environment."""
        network = self.network
        if all(way & ~infected for way in link.ways):
            return not self._uses_up(link, infected) and self._has_hosts(link, infected)
        course = reached(link.target, network.steps(infected))
        if not link.drivers & course:
            return bool(link.facts.subtracts & course)
        # It gives rise to its own cause, as an infected birth does, unless other states shed into it.
        others = [each for each in network.into(link.target) if each.source or each.drivers & infected & ~course]
        return not others or any(
            each.source or each.facts.subtracts & course or self._uses_up(each, ~infected) for each in others
        )

    def _has_hosts(self, link: Link, infected: States) -> bool:
        """Whether an uninfected state that the flow needs is there without infection, as media coverage is not."""
        inflows = [self.network.into(1 << state) for state in members(link.drivers & ~infected)]
        return any(not some or any(not way & infected for each in some for way in each.ways) for some in inflows)
