"""Everything that follows from the flows, compiled when first needed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from models.arrays import Array
from models.errors import InputError
from models.symbolic.calculus import TINY, Linear, gradients, per_head, signed_parts, substituted
from models.symbolic.ceilings import Ceiling, find_ceilings, with_state
from models.symbolic.conditions import just_infected, ramps_in
from models.symbolic.graph import ZERO, Graph, Node
from models.symbolic.kernels import Kernel
from models.symbolic.leaks import with_hidden_leak
from models.symbolic.operations import SWITCHES


@dataclass(frozen=True)
class Transfer:
    source: int | None
    target: int | None
    rate: Node
    infection: bool


@dataclass(eq=False)
class Equations:
    graph: Graph
    transfers: list[Transfer]
    starts: list[Node]
    derived: list[Node]
    infected: list[int]
    may_be_negative: list[bool]

    @cached_property
    def size(self) -> int:
        return len(self.starts)

    def kernel(self, outputs: Sequence[Node]) -> Kernel:
        return Kernel(self.graph, outputs, self.size, len(self.may_be_negative))

    @cached_property
    def rate_nodes(self) -> list[Node]:
        return [transfer.rate for transfer in self.transfers]

    @cached_property
    def change_nodes(self) -> list[Node]:
        return [self._net(state, self.rate_nodes) for state in range(self.size)]

    @cached_property
    def uses_time(self) -> bool:
        return bool(self.graph.leaves(self.rate_nodes, "t"))

    @cached_property
    def ramps(self) -> list[Node]:
        """The rates' comparisons of states."""
        return ramps_in(self.graph, self.rate_nodes)

    @cached_property
    def rises(self) -> Kernel:
        """The ramps, carried on below 0 and above 1."""
        return self.kernel([self.graph.operands(ramp)[0] for ramp in self.ramps])

    @cached_property
    def influential(self) -> Array:
        """Whether any rate depends on each state."""
        return self.mask(self.graph.leaves(self.rate_nodes, "x"))

    @cached_property
    def is_infected(self) -> Array:
        return self.mask(self.infected)

    @cached_property
    def is_transferred_to(self) -> Array:
        return self.mask(transfer.target for transfer in self.transfers if transfer.source is not None)

    @cached_property
    def is_fragile(self) -> Array:
        """States that can regrow from almost nothing: the infected, those that breed, and those that recruit."""
        inflows = [transfer for transfer in self.transfers if transfer.source is None]
        breeds = self.mask(each.target for each in inflows if each.target in self.graph.leaves([each.rate], "x"))
        return self.is_infected | breeds | self._recruits()

    def _recruits(self) -> Array:
        """Whether each state draws from another at a rate that needs its own group's presence, as by word of mouth."""
        random, recruits = np.random.default_rng(0), np.zeros(self.size, dtype=bool)
        points, rows = (10 ** random.uniform(-1, 1, (24, count)) for count in (self.size, len(self.may_be_negative)))
        rates = self.rates(points, rows)
        for flow, each in enumerate(self.transfers):
            if each.source is None or each.target is None or each.infection:
                continue
            # A rate that changes sign runs both ways.
            for state, sign in ((each.target, 1), (each.source, -1)):
                if not recruits[state] and state in self.graph.leaves([each.rate], "x"):
                    alone = np.where(self.mask([each.source, each.target]), 1, 1e-9) * points
                    sizes = np.abs(
                        [
                            self.rates(with_state(alone, state, share * points[:, state]), rows)[:, flow]
                            for share in (1e-5, 2e-5)
                        ]
                    )
                    recruits[state] = (sign * rates[:, flow] > 0).any() and (sizes[1] > 1.5 * sizes[0]).any()
        return recruits

    @cached_property
    def ceilings(self) -> list[Ceiling]:
        healthy = np.flatnonzero(self.influential & ~self.is_infected).tolist()
        found = find_ceilings(self.graph, self.change, healthy, self.may_be_negative)
        return [with_hidden_leak(self.graph, self.change_nodes, len(self.may_be_negative), each) for each in found]

    @cached_property
    def _ceiling_parts(self) -> Kernel:
        return self.kernel([*(each.level for each in self.ceilings), *(each.at_level for each in self.ceilings)])

    def ceiling_levels(self, rows: Array) -> tuple[Array, Array]:
        """For each row of parameters, each state's ceiling or infinity, and whether the state would stay there."""
        levels = np.full((len(rows), self.size), np.inf, dtype=rows.dtype)
        sticks = np.zeros(levels.shape, dtype=bool)
        if states := [each.state for each in self.ceilings]:
            anywhere = np.tile(np.linspace(0.31, 0.73, self.size), (len(rows), 1))
            heights, at_level = np.split(self._ceiling_parts(anywhere, rows), 2, axis=1)
            levels[:, states] = np.where(heights.real > 0, heights, np.inf)
            sticks[:, states] = (at_level.real == 0) & (heights.real > 0)
        return levels, sticks

    def mask(self, states: Iterable[int | None]) -> Array:
        mask = np.zeros(self.size, dtype=bool)
        mask[[state for state in states if state is not None]] = True
        return mask

    @cached_property
    def start(self) -> Kernel:
        return self.kernel(self.starts)

    @cached_property
    def observe(self) -> Kernel:
        """The states, then the derived quantities."""
        return self.kernel([*(self.graph.leaf("x", state) for state in range(self.size)), *self.derived])

    @cached_property
    def rates(self) -> Kernel:
        return self.kernel(self.rate_nodes)

    @cached_property
    def change(self) -> Kernel:
        return self.kernel(self.change_nodes)

    def jacobian(self, states: Array, parameters: Array) -> Array:
        return self._jacobian.limit(states, parameters).reshape(-1, self.size, self.size)

    @cached_property
    def _jacobian(self) -> Kernel:
        rows = gradients(self.graph, self._just_infected(self.change_nodes), range(self.size))
        return self.kernel([row.get(state, ZERO) for row in rows for state in range(self.size)])

    def _just_infected(self, nodes: Sequence[Node]) -> list[Node]:
        return just_infected(self.graph, nodes, self.infected, self.starts)

    def _gains_then_losses(self, nodes: Sequence[Node]) -> list[Node]:
        parts = signed_parts(self.graph, nodes, {index for index, may in enumerate(self.may_be_negative) if may})
        return [part[side] for side in (0, 1) for part in parts]

    @cached_property
    def _gain_and_loss_nodes(self) -> list[Node]:
        return self._gains_then_losses(self.change_nodes)

    @cached_property
    def has_switches(self) -> bool:
        """Whether some rate may jump within a narrow range of a state."""
        graph = self.graph
        steep = [node for node in graph.needed(self.rate_nodes) if graph.nodes[node][0] in (*SWITCHES, "pow")]
        return bool(graph.leaves(steep, "x"))

    @cached_property
    def uninfected(self) -> "Equations":
        """The same, with every infected state at zero. In a large model, most of the work then drops out."""
        try:
            rates = substituted(
                self.graph, self.rate_nodes, {self.graph.leaf("x", state): ZERO for state in self.infected}
            )
        except InputError:
            return self
        lighter = replace(
            self, transfers=[replace(each, rate=rate) for each, rate in zip(self.transfers, rates, strict=True)]
        )
        vars(lighter).update(ceilings=self.ceilings)
        return lighter

    @cached_property
    def is_linear(self) -> bool:
        """If so, no face has two equilibria."""
        return not self.graph.leaves(self._jacobian.outputs, "x")

    @cached_property
    def reversible_infections(self) -> Kernel:
        """The rates of the infections that some values could make negative."""
        rates = [each.rate for each in self.transfers if each.infection]
        losses = self._gains_then_losses(rates)[len(rates) :]
        return self.kernel([rate for rate, loss in zip(rates, losses, strict=True) if loss != ZERO])

    @cached_property
    def gain_and_loss(self) -> Kernel:
        """Each state's gain, then each state's loss."""
        return self.kernel(self._gain_and_loss_nodes)

    @cached_property
    def switches(self) -> Kernel:
        """The parts that depend on parameters alone. Which are zero decides which states can be present."""
        graph = self.graph
        nodes = self._gain_and_loss_nodes
        changing = [node for node in graph.needed(nodes) if graph.changes_in_time[node]]
        parts = {operand for node in changing for operand in graph.operands(node)} | set(nodes)
        return self.kernel(sorted(node for node in parts if not graph.changes_in_time[node]))

    @cached_property
    def balance(self) -> Kernel:
        """For each state a row: the slopes of log(gain / loss) in the log of each state, then its value."""
        return self._balance(self._gain_and_loss_nodes)

    @cached_property
    def ceiling_balance(self) -> Kernel:
        """The same for each ceiling's quotient, which has only the roots below the ceiling."""
        return self._balance(self._gains_then_losses([each.quotient for each in self.ceilings]))

    def _balance(self, gains_then_losses: list[Node]) -> Kernel:
        graph, apply, count = self.graph, self.graph.apply, len(gains_then_losses) // 2
        slopes = gradients(graph, gains_then_losses, range(self.size))
        totals = [apply("+", node, graph.number(TINY)) for node in gains_then_losses]

        def share(row: int, state: int) -> Node:
            return apply("/", apply("*", slopes[row].get(state, ZERO), graph.leaf("x", state)), totals[row])

        outputs = []
        for row in range(count):
            outputs += [apply("-", share(row, state), share(count + row, state)) for state in range(self.size)]
            outputs.append(apply("log", apply("/", totals[row], totals[count + row])))
        return self.kernel(outputs)

    @cached_property
    def infection_targets(self) -> list[int]:
        """Places, among the infected states, at which new infections arrive."""
        targets = {transfer.target for transfer in self.transfers if transfer.infection}
        return [place for place, state in enumerate(self.infected) if state in targets]

    @cached_property
    def next_generation(self) -> Kernel:
        """F and V as derivatives, for use where infection is absent."""
        return self._infection_matrices(gradients)

    @cached_property
    def effective_generation(self) -> Kernel:
        """F and V per infected individual, for use during an epidemic."""
        return self._infection_matrices(per_head)

    @cached_property
    def infection_slopes(self) -> Kernel:
        """For each infection flow, its derivative in each infected state."""
        rates = self._just_infected([each.rate for each in self.transfers if each.infection])
        rows = gradients(self.graph, rates, self.infected)
        return self.kernel([row.get(state, ZERO) for row in rows for state in self.infected])

    def _infection_matrices(self, linearise: Callable[[Graph, Sequence[Node], set[int]], list[Linear]]) -> Kernel:
        infected = set(self.infected)
        rates = [each.rate if {each.source, each.target} & infected else ZERO for each in self.transfers]
        rows = linearise(self.graph, self._just_infected(rates), infected)
        columns = [[row.get(state, ZERO) for row in rows] for state in self.infected]
        new: list[Node] = []
        moves: list[Node] = []
        for state in self.infected:
            arrivals, others = self._ends[state][0], self._ends[state][1]
            for column in columns:
                new.append(self.graph.total(column[flow] for flow in arrivals if self.transfers[flow].infection))
                moved_in = self.graph.total(column[flow] for flow in arrivals if not self.transfers[flow].infection)
                moves.append(self.graph.apply("-", self.graph.total(column[flow] for flow in others), moved_in))
        return self.kernel(new + moves)

    @cached_property
    def _ends(self) -> list[tuple[list[int], list[int]]]:
        """For each state, the flows into it and the flows out of it."""
        numbered = list(enumerate(self.transfers))
        return [
            ([i for i, each in numbered if each.target == state], [i for i, each in numbered if each.source == state])
            for state in range(self.size)
        ]

    def _net(self, state: int, rates: Sequence[Node]) -> Node:
        arriving, leaving = (self.graph.total(rates[flow] for flow in flows) for flows in self._ends[state])
        return self.graph.apply("-", arriving, leaving)
