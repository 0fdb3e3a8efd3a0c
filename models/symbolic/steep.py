"""Rewrite steep switches, such as exp(z) / (1 + exp(z)), so that neither they nor their derivatives overflow.

A part that holds an exponential or a high power is carried as top ÷ bottom × exp(scale), and the scales cancel before
any exp is taken. They come from the operations `shift` and `size`. The result is the same whatever those two give, so
they count as constants in a derivative, and reading them as 0 and 1 gives back what was written.
"""

from collections.abc import Sequence
from typing import NamedTuple

from models.deadline import check_deadline
from models.symbolic.graph import LARGEST_LOG, ONE, ZERO, Graph, Node

_MILD_POWER = 10
_SMALLEST_SIZE = 1e-150
# Inside another exp or a min, anything beyond exp of this acts alike.
_HIGHEST_SCALE = 300


class _Scaled(NamedTuple):
    top: Node
    bottom: Node = ONE
    """Kept apart for (K/I)^n, where it may be zero."""
    scale: Node = ZERO


def tamed(graph: Graph, outputs: Sequence[Node]) -> list[Node]:
    """Equal nodes that stay finite. An output with no steep switch is returned as it is."""
    taming = _Taming(graph, outputs)
    return [taming.values[node] for node in outputs]


def overflowing(graph: Graph, outputs: Sequence[Node]) -> list[Node]:
    """The tamed outputs in which a number that is too large for a float has not cancelled."""
    found: set[Node] = set()
    for node in graph.needed(outputs):
        operands = graph.operands(node)
        is_huge = graph.nodes[node][0] == "exp" and (graph.value(operands[0]) or 0) > LARGEST_LOG
        if is_huge or not found.isdisjoint(operands):
            found.add(node)
    return [node for node in outputs if node in found]


class _Taming:
    def __init__(self, graph: Graph, outputs: Sequence[Node]) -> None:
        self.graph, self.apply = graph, graph.apply
        self.steep: set[Node] = set()
        self.unbounded: set[Node] = set()
        """The steep nodes that no division has brought back down."""
        self.values: dict[Node, Node] = {}
        self.scaled: dict[Node, _Scaled] = {}
        order = graph.needed(outputs)
        rewritten = {node for node in order if self._classify(node)}
        wanted = self.steep.intersection(
            graph.needed([*rewritten, *(operand for node in order for operand in self._saturating(node))])
        )
        for node in order:
            check_deadline()
            if node in wanted:
                self.scaled[node] = self._scale(node)
            self.values[node] = self._rewrite(node) if node in rewritten else self._copy(node)

    def _classify(self, node: Node) -> bool:
        """Note whether a node is steep, and say whether it is one in which scales cancel."""
        kind, operands = self.graph.nodes[node][0], self.graph.operands(node)
        is_steep = [operand in self.steep for operand in operands]
        is_unbounded = not self.unbounded.isdisjoint(operands)
        if kind == "log":
            return is_steep[0]
        if kind == "exp" or (kind == "pow" and not is_steep[0] and self._is_high_power(node)):
            cancels, is_unbounded = False, True
        elif kind in ("+", "-", "*") and any(is_steep):
            cancels = kind == "*" and all(is_steep) and is_unbounded and not self.unbounded.issuperset(operands)
        elif kind == "/" and any(is_steep):
            cancels = is_steep[1]
            # Dividing by a lone exponential bounds nothing.
            is_unbounded &= not cancels or self.graph.nodes[operands[1]][0] == "exp"
        elif kind in ("pow", "sqrt") and is_steep[0]:
            cancels = True
            is_unbounded &= kind == "sqrt" or not self._is_negated(operands[1])
        else:
            return False
        self.steep.add(node)
        if is_unbounded:
            self.unbounded.add(node)
        return cancels

    def _is_high_power(self, node: Node) -> bool:
        base, exponent = self.graph.operands(node)
        power = self.graph.value(exponent)
        return power is None or abs(power) > _MILD_POWER or self._is_reciprocal(base)

    def _is_reciprocal(self, node: Node) -> bool:
        changing = [self.graph.changes_in_time[operand] for operand in self.graph.operands(node)]
        return self.graph.nodes[node][0] == "/" and changing == [False, True]

    def _saturating(self, node: Node) -> list[Node]:
        """The operands that may overflow although the node does not, as in exp(−exp(z)) or min(1, exp(z))."""
        kind, operands = self.graph.nodes[node][0], self.graph.operands(node)
        chosen = operands if kind in ("exp", "min") else operands[1:] if kind == "pow" else ()
        return [operand for operand in chosen if operand in self.unbounded]

    def _operands(self, node: Node) -> list[Node]:
        capped = self._saturating(node)
        return [self._capped(each) if each in capped else self.values[each] for each in self.graph.operands(node)]

    def _capped(self, node: Node) -> Node:
        top, bottom, scale = self.scaled[node]
        excess = self.apply("shift", self.apply("-", scale, self.graph.number(_HIGHEST_SCALE)), ZERO)
        return self._plain(_Scaled(top, bottom, self.apply("-", scale, excess)))

    def _copy(self, node: Node) -> Node:
        operands = self._operands(node)
        return self.apply(self.graph.nodes[node][0], *operands) if operands else node

    def _rewrite(self, node: Node) -> Node:
        if self.graph.nodes[node][0] != "log":
            return self._plain(self.scaled[node])
        top, bottom, scale = self.scaled[self.graph.operands(node)[0]]
        return self.apply("+", self.apply("log", self.apply("/", top, bottom)), scale)

    def _plain(self, part: _Scaled) -> Node:
        return self.apply("/", self.apply("*", part.top, self.apply("exp", part.scale)), part.bottom)

    def _scale(self, node: Node) -> _Scaled:
        apply, kind, operands = self.apply, self.graph.nodes[node][0], self.graph.operands(node)
        if kind == "exp":
            return _Scaled(ONE, ONE, self._operands(node)[0])
        first, last = (self.scaled.get(each) or _Scaled(self.values[each]) for each in (operands[0], operands[-1]))
        if kind == "sqrt":
            return self._power(first, self.graph.number(0.5))
        if kind == "pow":
            if operands[0] not in self.steep and self._is_reciprocal(operands[0]):
                first = _Scaled(*self._operands(operands[0]))
            return self._power(first, self._operands(node)[1])
        if kind == "*":
            tops, bottoms = apply("*", first.top, last.top), apply("*", first.bottom, last.bottom)
            return _Scaled(tops, bottoms, apply("+", first.scale, last.scale))
        left, right = apply("*", first.top, last.bottom), apply("*", last.top, first.bottom)
        if kind == "/":
            return _Scaled(apply("/", left, right), ONE, apply("-", first.scale, last.scale))
        bottom = apply("*", first.bottom, last.bottom)
        if left == ZERO or first.scale == last.scale:
            return _Scaled(apply(kind, left, right), bottom, last.scale)
        scale = apply("shift", first.scale, last.scale)
        left = apply("*", left, apply("exp", apply("-", first.scale, scale)))
        right = apply("*", right, apply("exp", apply("-", last.scale, scale)))
        return _Scaled(apply(kind, left, right), bottom, scale)

    def _power(self, base: _Scaled, exponent: Node) -> _Scaled:
        apply, graph = self.apply, self.graph
        if self._is_negated(exponent):
            base, exponent = _Scaled(base.bottom, base.top, apply("-", ZERO, base.scale)), apply("-", ZERO, exponent)
        power = graph.value(exponent)
        if power is not None and power <= _MILD_POWER:
            top, bottom = (ONE if each == ONE else apply("pow", each, exponent) for each in base[:2])
            return _Scaled(top, bottom, apply("*", exponent, base.scale))
        sizes = [apply("size", each, graph.number(_SMALLEST_SIZE)) for each in base[:2]]
        units = [apply("/", each, size) for each, size in zip(base[:2], sizes, strict=True)]
        top, bottom = (ONE if unit == ONE else apply("pow", unit, exponent) for unit in units)
        logs = apply("-", apply("log", sizes[0]), apply("log", sizes[1]))
        return _Scaled(top, bottom, apply("*", exponent, apply("+", base.scale, logs)))

    def _is_negated(self, node: Node) -> bool:
        return self.graph.nodes[node][:2] == ("-", ZERO) or (self.graph.value(node) or 0) < 0
