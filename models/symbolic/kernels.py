"""Turn graph nodes into Python functions.

The source is written from the graph alone: operators from a fixed table, floats, and names made from node numbers.
No character of a model file reaches it.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from types import CodeType
from typing import Any

import numpy as np

from models.arrays import Array
from models.symbolic.graph import ZERO, Graph, Node
from models.symbolic.operations import ON_ARRAYS, OPERATIONS

# Plain floats beat NumPy's per-call overhead up to about this many rows.
_FEW_ROWS = 14
_DEEPEST_INLINE = 12


def statements(graph: Graph, outputs: Sequence[Node]) -> tuple[list[tuple[Node, str]], list[str]]:
    """The assignments that the outputs need, in order, and the source of each output."""
    order = graph.needed(outputs)
    uses = Counter([*outputs, *(operand for node in order for operand in graph.operands(node))])
    feeds_changing = {operand for node in order if graph.changes_in_time[node] for operand in graph.operands(node)}
    source: dict[Node, str] = {}
    depth: dict[Node, int] = {}
    lines = []
    for node in order:
        kind, index = graph.nodes[node][:2]
        operands = graph.operands(node)
        depth[node] = max((depth[operand] + 1 for operand in operands), default=0)
        if not operands:
            source[node] = f"({index!r})" if kind == "number" else f"{kind}{index:d}"
            continue
        parts = [source[operand] for operand in operands]
        source[node] = f"{kind}({','.join(parts)})" if kind.isalnum() else f"({kind.join(parts)})"
        is_hoistable = not graph.changes_in_time[node] and node in feeds_changing
        if uses[node] > 1 or depth[node] > _DEEPEST_INLINE or is_hoistable:
            lines.append((node, f"v{node}={source[node]}"))
            source[node], depth[node] = f"v{node}", 0
    return lines, [source[output] for output in outputs]


def unpack(prefix: str, count: int) -> str:
    return "[" + ",".join(f"{prefix}{index}" for index in range(count)) + "]"


def define(code: CodeType, functions: Mapping[str, Any]) -> Callable[..., Any]:
    namespace = {"__builtins__": {}, **functions}
    exec(code, namespace)
    return namespace["function"]


class Kernel:
    """Evaluates outputs for rows of states and parameters. Undefined arithmetic gives NaN or infinity."""

    def __init__(self, graph: Graph, outputs: Sequence[Node], states: int, parameters: int) -> None:
        self.outputs, self.states, self._size = list(outputs), states, len(outputs)
        self._columns = np.array([column for column, node in enumerate(outputs) if node != ZERO], dtype=int)
        lines, results = statements(graph, [outputs[column] for column in self._columns])
        body = [f"{unpack('x', states)}=x", f"{unpack('p', parameters)}=p", *(line for _, line in lines)]
        source = "\n ".join(["def function(x,p,t0):", *body, f"return [{','.join(results)}]"])
        code = compile(source, "<model>", "exec")
        self._on_floats, self._on_arrays = define(code, OPERATIONS), define(code, ON_ARRAYS)

    def __call__(self, states: Array, parameters: Array, time: float | Array = 0.0) -> Array:
        """`states` has one row a point; `parameters` is one row for all points, or one row each."""
        if len(states) <= _FEW_ROWS and isinstance(time, float) and states.dtype == parameters.dtype == float:
            rows = parameters.tolist() if parameters.ndim == 2 else [parameters.tolist()] * len(states)
            try:
                values = [self._on_floats(x, p, time) for x, p in zip(states.tolist(), rows, strict=True)]
            except (ArithmeticError, ValueError):
                pass
            else:
                result = np.zeros((len(states), self._size))
                result[:, self._columns] = values or math.nan
                return result
        result = np.zeros((self._size, len(states)), dtype=np.result_type(states, parameters))
        with np.errstate(all="ignore"):
            columns = self._on_arrays(np.ascontiguousarray(states.T), parameters.T, np.asarray(time))
        for column, values in zip(self._columns, columns, strict=True):
            result[column] = values
        return result.T

    def limit(self, states: Array, parameters: Array, time: float | Array = 0.0) -> Array:
        """Where a state at zero makes 0 × ∞, as in the slope of I / (1 + √I), take the limit from above."""
        values = self(states, parameters, time)
        if (is_undefined := np.isnan(values) & np.asarray(states.any(axis=1))[:, None]).any():
            near, nearer = (
                self(np.where(states == 0, tiny, states), parameters, time)[is_undefined] for tiny in (1e-80, 1e-150)
            )
            nearer[np.abs(nearer) < (1 - 1e-6) * np.abs(near)] = 0
            grows = np.abs(nearer) > (1 + 1e-6) * np.abs(near) + 1e-30
            values[is_undefined] = np.where(grows, np.copysign(np.inf, nearer.real), nearer)
        return values

    def at(self, state: Array, parameters: Array, time: float = 0.0) -> Array:
        return self(state[None], parameters, time)[0]
