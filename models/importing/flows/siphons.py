"""The model as a Petri net, and its minimal siphons: the sets of states that stay empty once empty."""

from dataclasses import dataclass
from functools import cached_property

from models.deadline import check_deadline
from models.errors import InputError
from models.importing.flows.facts import Facts, Names, States, members, union
from models.model_file import ModelFile
from models.symbolic.expression import Expression
from models.symbolic.parser import parse


@dataclass(frozen=True, eq=False)
class Link:
    """A flow. An end that it lacks is the empty set."""

    source: States
    target: States
    rate: Expression
    facts: Facts

    @cached_property
    def ways(self) -> frozenset[States]:
        return frozenset(way | self.source for way in self.facts.ways)

    @cached_property
    def drivers(self) -> States:
        """The states, other than its source, whose presence can set it going."""
        return union(self.ways) & ~self.source

    @property
    def is_move(self) -> bool:
        return bool(self.source and self.target)

    @property
    def is_spontaneous(self) -> bool:
        return self.source in self.ways


class Network:
    def __init__(self, file: ModelFile, with_values: bool = False) -> None:
        self.names = names = Names(file, with_values)
        self.all = (1 << len(names.states)) - 1
        bits: dict[str | None, States] = {name: 1 << index for index, name in enumerate(names.states)}
        self.links = []
        for flow in file.flows:
            try:
                rate = parse(flow.rate)
            except InputError:
                rate = Expression("number", "0")  # `Model` reports it.
            self.links.append(Link(bits.get(flow.source, 0), bits.get(flow.target, 0), rate, names.facts(rate)))
        self.moves = [link for link in self.links if link.is_move]
        self._fills: list[list[tuple[States, States]]] = [[] for _ in names.states]
        for way, target in {(way, link.target) for link in self.links if link.target for way in link.ways}:
            for state in members(way):
                self._fills[state].append((way, target))
        self.supplied = self.filled(0, union(link.target for link in self.links if 0 in link.ways))
        """The states that fill even if all are empty."""

    def into(self, states: States) -> list[Link]:
        return [link for link in self.links if link.target & states]

    def out_of(self, states: States) -> list[Link]:
        return [link for link in self.links if link.source & states]

    def steps(self, within: States) -> list[tuple[States, States]]:
        """The moves among these states that need no other state."""
        return [(link.source & within, link.target & within) for link in self.moves if link.is_spontaneous]

    def population(self, states: States) -> States:
        """With all that moves join them to."""
        return union(each for each in self._populations if each & states)

    @cached_property
    def _populations(self) -> list[States]:
        joins = [(link.source | link.target,) * 2 for link in self.moves]
        found: list[States] = []
        while rest := self.all & ~union(found):
            found.append(reached(rest & -rest, joins))
        return found

    def filled(self, present: States, added: States, stop: States = 0) -> States:
        """What is present in the end. Reaching a state of `stop` is known to fill everything."""
        waiting, present = added & ~present, present | added
        while waiting:
            state = next(members(waiting))
            waiting &= waiting - 1
            for way, target in self._fills[state]:
                if not target & present and not way & ~present:
                    if target & stop:
                        return self.all
                    present, waiting = present | target, waiting | target
        return present

    def minimal_siphons(self) -> list[States]:
        """A family of disjoint ones, and those that overlap one of these."""
        found: list[States] = []
        while siphon := self._minimal_without(union(found)):
            found.append(siphon)
        for siphon in list(found):
            for state in members(siphon):
                if other := self._minimal_without(union(found) & ~siphon | 1 << state):
                    found.append(other)
        return found

    def _minimal_without(self, states: States) -> States:
        check_deadline()
        present, vital = self.filled(self.supplied, states), 0
        for state in members(self.all & ~present):
            if (more := self.filled(present, 1 << state, vital)) == self.all:
                vital |= 1 << state
            else:
                present = more
        return self.all & ~present


def reached(start: States, steps: list[tuple[States, States]]) -> States:
    """The start, and wherever steps lead from any of their first states."""
    before_pass = -1
    while start != before_pass:
        before_pass = start
        # Both ways, so that a long chain takes one pass in whichever order it is listed.
        for before, after in (*steps, *reversed(steps)):
            if before & start:
                start |= after
    return start
