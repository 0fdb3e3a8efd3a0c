"""Expressions as one shared graph of operations, so that work stays proportional to the text.

SymPy expands and evaluates as it builds, which no limit on the text can bound. Here a repeated part is one node.
"""

import math
from collections.abc import Iterable
from functools import reduce
from threading import RLock
from typing import Any

from models import limits
from models.errors import InputError
from models.symbolic.operations import OPERATIONS

Node = int
ZERO, ONE = 0, 1
LARGEST_LOG = 700


class Graph:
    """Nodes are numbered so that operands come first. Leaves are `number`, `x` (state), `p` (parameter) and `t`."""

    def __init__(self, keeps_extremes: bool = True) -> None:
        self._keeps_extremes = keeps_extremes
        """Whether a power of numbers that no float holds, such as 2000^100, stays an `exp` for steep.py to cancel."""
        self.nodes: list[tuple[Any, ...]] = []
        self.changes_in_time: list[bool] = []
        self._numbers: dict[tuple[Any, ...], Node] = {}
        self._lock = RLock()
        self.number(0.0)
        self.number(1.0)

    def number(self, value: float) -> Node:
        return self._intern(("number", float(value)), False)

    def leaf(self, kind: str, index: int = 0) -> Node:
        return self._intern((kind, index), kind != "p")

    def operands(self, node: Node) -> tuple[Node, ...]:
        return self.nodes[node][1:] if self.nodes[node][0] in OPERATIONS else ()

    def value(self, node: Node) -> float | None:
        return self.nodes[node][1] if self.nodes[node][0] == "number" else None

    def apply(self, operation: str, *operands: Node) -> Node:
        first, last = operands[0], operands[-1]
        if self.nodes[first][0] == self.nodes[last][0] == "number":
            values = [self.nodes[operand][1] for operand in operands]
            if self._keeps_extremes and LARGEST_LOG < abs(power := _log_of_power(operation, values)) < math.inf:
                return self._intern(("exp", self.number(power)), False)
            return self.number(_fold(operation, values))
        if operation == "/" and last == ZERO:
            raise InputError("the expression divides by zero")
        if (operation == "*" and ZERO in operands) or (operation == "/" and first == ZERO):
            return ZERO
        if (operation in ("+", "-") and last == ZERO) or (operation in ("*", "/", "pow") and last == ONE):
            return first
        if (operation, first) in (("+", ZERO), ("*", ONE)):
            return last
        return self._intern((operation, *operands), self.changes_in_time[first] or self.changes_in_time[last])

    def total(self, nodes: Iterable[Node]) -> Node:
        return reduce(lambda left, right: self.apply("+", left, right), nodes, ZERO)

    def needed(self, outputs: Iterable[Node]) -> list[Node]:
        """Every node that the outputs are made of, operands first."""
        seen = set(outputs)
        waiting = list(seen)
        while waiting:
            for operand in self.operands(waiting.pop()):
                if operand not in seen:
                    seen.add(operand)
                    waiting.append(operand)
        return sorted(seen)

    def reading(self, outputs: Iterable[Node], leaf: str) -> set[Node]:
        """The parts of the outputs that depend on a leaf of this kind."""
        found: set[Node] = set()
        for node in self.needed(outputs):
            if self.nodes[node][0] == leaf or found.intersection(self.operands(node)):
                found.add(node)
        return found

    def leaves(self, outputs: Iterable[Node], kind: str) -> set[int]:
        return {self.nodes[node][1] for node in self.needed(outputs) if self.nodes[node][0] == kind}

    def _intern(self, key: tuple[Any, ...], changes_in_time: bool) -> Node:
        with self._lock:
            if key not in self._numbers:
                if len(self.nodes) >= limits.OPERATIONS:
                    raise InputError(f"the equations and their derivatives need over {limits.OPERATIONS:,} operations")
                self._numbers[key] = len(self.nodes)
                self.nodes.append(key)
                self.changes_in_time.append(changes_in_time)
            return self._numbers[key]


def _log_of_power(operation: str, values: list[float]) -> float:
    if operation == "pow" and values[0] > 0:
        return values[1] * math.log(values[0])
    return values[0] if operation == "exp" else 0.0


def _fold(operation: str, values: list[float]) -> float:
    try:
        result = OPERATIONS[operation](*values)
    except ZeroDivisionError:
        raise InputError("the expression divides by zero") from None
    except ValueError:
        raise InputError(f"`{operation}` is undefined for {', '.join(f'{value:g}' for value in values)}") from None
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise InputError("the result is too large")
    return result
