"""The drivers of a model: the largest parts of its rates that depend on t, but on no state.

With each driver read as one more parameter, the model no longer uses t. Given the drivers' values at a moment it is
the model at that moment, and given their means it is a steady model with the same faces and totals.
"""

from copy import copy
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from models.arrays import Array
from models.deadline import check_deadline
from models.model import Model
from models.model_file import Parameter
from models.sliders import slider_for
from models.symbolic.calculus import substituted
from models.symbolic.cues import steps_of
from models.symbolic.graph import ONE, Graph, Node
from models.symbolic.kernels import Kernel
from models.symbolic.operations import JUMPS

_ANY_NUMBER = Parameter(value=0, min=-1)
_SLIVER = 1e-10
"""Of a period. A jump gets a slice this thin, so that the slices beside it are smooth up to their edges."""
_known: WeakKeyDictionary[Model, "Drivers"] = WeakKeyDictionary()


class Drivers:
    def __init__(self, model: Model) -> None:
        equations, graph = model.equations, model.equations.graph
        rates = _without_divisors(graph, equations.rate_nodes)
        with_state, of_time = _sorts(graph, rates)
        read = {operand for node in with_state for operand in graph.operands(node)} | set(rates)
        self.nodes = sorted(of_time & read)
        self.names = tuple(f"driver {number}" for number in range(len(self.nodes)))
        self.model = _driven(model, rates, self.nodes, self.names)
        self._size, self._values = equations.size, equations.kernel(self.nodes)
        kinks = [node for node in sorted(of_time) if graph.nodes[node][0] in ("min", "max", *JUMPS)]
        gaps = [_gap(graph, node) for node in kinks]
        self._gaps = [equations.kernel([gap]) for gap in gaps]
        self._has_jumps = model.has_jumps
        self.moving_kinks = sorted(graph.leaves(gaps, "p"))
        """The parameters that can move a kink."""

    def at(self, rows: Array, times: Array) -> Array:
        """By driver, row and time. `times` has a row for each row of parameters."""
        return self.under(np.repeat(rows.T[..., None], times.shape[1], axis=2), times)

    def under(self, parameters: Array, times: Array) -> Array:
        """The same, for parameters that are given by row and time."""
        return self._evaluate(self._values, parameters, times)

    def kinks(self, rows: Array, periods: Array, samples: int) -> Array:
        """The phases at which a min or a max changes sides, and those on each side of a jump, padded with ones."""
        if not self._gaps:
            return np.ones((len(rows), 0))
        keys = np.column_stack([rows[:, self.moving_kinks], periods])
        _, firsts, kinds = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        rows, periods = rows[firsts], periods[firsts]
        even, found = np.tile(np.linspace(0, 1, samples + 1), (len(rows), 1)), np.ones((len(rows), 0))
        if self._has_jumps:
            found = np.tile([_SLIVER, 1 - _SLIVER], (len(rows), 1))
        # Inner kinks come first, and join the grid: a pulse that is shorter than its steps has one at its tip.
        for gap in self._gaps:
            check_deadline()
            roots = self._roots(gap, rows, periods, np.sort(np.hstack([even, found])))
            if self._has_jumps:
                # A root within the sliver of a known jump is that jump.
                roots[(np.abs(roots[..., None] - found[:, None]) < 2 * _SLIVER).any(axis=2)] = np.inf
                roots = np.minimum(np.hstack([roots - _SLIVER, roots + _SLIVER]), 1)
            found = np.sort(np.hstack([found, roots]))[:, : samples // 4]
        return found[:, : (found < 1).sum(axis=1).max()][kinds.ravel()]

    @np.errstate(all="ignore")
    def _roots(self, gap: Kernel, rows: Array, periods: Array, grid: Array) -> Array:
        def heights(chosen: Array, phases: Array) -> Array:
            parameters = np.repeat(rows[chosen].T[..., None], phases.shape[1], axis=2)
            return self._evaluate(gap, parameters, phases * periods[chosen, None])[0]

        sampled = heights(np.arange(len(rows)), grid)
        crosses = np.diff(sampled > 0)
        row, step = np.nonzero(crosses)
        ends, values = (each[row[:, None], step[:, None] + np.arange(2)] for each in (grid, sampled))
        for _ in range(6):
            root = ends[:, 0] - values[:, 0] * np.diff(ends)[:, 0] / np.diff(values)[:, 0]
            value = heights(row, root[:, None])[:, 0]
            side = ((value > 0) == (values[:, 1] > 0))[:, None] == [False, True]
            ends[side], values[side] = root, value
        roots = np.ones((len(rows), crosses.sum(axis=1).max()))
        roots[row, np.arange(len(row)) - np.searchsorted(row, row)] = np.where(np.isfinite(root), root, 1)
        return roots

    def _evaluate(self, kernel: Kernel, parameters: Array, times: Array) -> Array:
        states = np.zeros((self._size, times.size)).T
        values = kernel(states, parameters.reshape(len(parameters), times.size).T, times.ravel())
        return values.T.reshape(values.shape[1], *times.shape)


def drivers_of(model: Model) -> Drivers:
    if model not in _known:
        _known[model] = Drivers(model)
    return _known[model]


def _gap(graph: Graph, node: Node) -> Node:
    """What changes sign where the node turns or jumps."""
    if graph.nodes[node][0] in ("floor", "mod"):
        return graph.apply("sin", graph.apply("*", graph.number(np.pi), steps_of(graph, node)))
    return graph.apply("-", *graph.operands(node))


def _sorts(graph: Graph, rates: list[Node]) -> tuple[set[Node], set[Node]]:
    """The nodes that depend on a state, and the others that depend on t."""
    with_state = graph.reading(rates, "x")
    return with_state, graph.reading(rates, "t") - with_state


def _without_divisors(graph: Graph, rates: list[Node]) -> list[Node]:
    """Dividing by a driver becomes multiplying by its inverse, whose mean gives the rate's own."""
    with_state, of_time = _sorts(graph, rates)
    new: dict[Node, Node] = {}
    for node in sorted(with_state):
        if operands := [new.get(each, each) for each in graph.operands(node)]:
            kind = graph.nodes[node][0]
            if kind == "/" and operands[1] in of_time:
                kind, operands[1] = "*", graph.apply("/", ONE, operands[1])
            new[node] = graph.apply(kind, *operands)
    return [new.get(rate, rate) for rate in rates]


def _driven(model: Model, rates: list[Node], drivers: list[Node], names: tuple[str, ...]) -> Model:
    driven, equations, graph = copy(model), model.equations, model.equations.graph
    if not drivers:
        return driven
    new = {node: graph.leaf("p", index) for index, node in enumerate(drivers, len(model.parameters))}
    rates = substituted(graph, rates, new)
    driven.equations = replace(
        equations,
        transfers=[replace(each, rate=rate) for each, rate in zip(equations.transfers, rates, strict=True)],
        may_be_negative=[*equations.may_be_negative, *[True] * len(names)],
    )
    driven.parameters = model.parameters + names
    driven.sliders = model.sliders | dict.fromkeys(names, slider_for(_ANY_NUMBER))
    driven.file = model.file.model_copy(
        update={"parameters": model.file.parameters | dict.fromkeys(names, _ANY_NUMBER)}
    )
    for name, attribute in vars(Model).items():
        if isinstance(attribute, cached_property):
            vars(driven).pop(name, None)
    return driven
