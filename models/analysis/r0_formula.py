"""R0 as a formula, where SymPy can find a short one quickly. It is shown only if it gives the computed number."""

import math
from dataclasses import dataclass
from typing import Any

import sympy

from models.analysis.equilibria import Rest
from models.deadline import check_deadline
from models.scenario import Scenario
from models.symbolic.expression import Expression
from models.symbolic.graph import Graph, Node
from models.symbolic.parser import parse

_MOST_INFECTED, _LARGEST_TREE, _LONGEST = 4, 600, 70
_OPERATIONS = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
    "pow": lambda a, b: a**b,
    **{name: getattr(sympy, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tanh")},
}
# With these values a switch that was rewritten against overflow is what the file says.
_SCALES = {"shift": sympy.S.Zero, "size": sympy.S.One}


class _TooLongError(Exception):
    pass


@dataclass(frozen=True)
class R0Formula:
    r0: Expression
    terms: dict[str, Expression]
    """Entries of the next-generation matrix that `r0` names."""
    resting: dict[str, Expression | float]
    """The disease-free value of each state that the formulas name."""


def r0_formula(scenario: Scenario, rest: Rest) -> R0Formula | None:
    if not rest.r0 or rest.disease_free is None or len(scenario.model.equations.infected) > _MOST_INFECTED:
        return None
    try:
        return _Algebra(scenario, rest.disease_free.state.tolist()).formula(rest.r0)
    except (_TooLongError, ValueError, TypeError, ZeroDivisionError):
        return None


class _Algebra:
    """Symbols are numbered, so that no user's text reaches SymPy."""

    def __init__(self, scenario: Scenario, state: list[float]) -> None:
        self.model, self.equations = scenario.model, scenario.model.equations
        self.symbols = {name: sympy.Symbol(f"s{i:04}", positive=True) for i, name in enumerate(scenario.values)}
        self.names = {str(symbol): name for name, symbol in self.symbols.items()}
        values = scenario.values | dict(zip(self.model.states, state, strict=True))
        self.values = {self.symbols[name]: value for name, value in values.items()}
        self.states = [self.symbols[name] if values[name] > 0 else sympy.S.Zero for name in self.model.states]

    def formula(self, r0: float) -> R0Formula | None:
        count, targets = len(self.equations.infected), self.equations.infection_targets
        entries = self._convert(self.equations.graph, self.equations.next_generation.outputs)
        new, moves = sympy.Matrix(count, count, entries[: count**2]), sympy.Matrix(count, count, entries[count**2 :])
        matrix = (new * moves.inv(method="LU")).extract(targets, targets).applyfunc(self._tidy)
        terms: dict[str, Any] = {}
        if matrix.is_lower or matrix.is_upper:
            radius = max(matrix.diagonal(), key=lambda entry: float(entry.subs(self.values)))
        elif matrix.shape[0] != 2:
            return None
        elif matrix[0, 0] == matrix[1, 1] == 0:
            radius = sympy.Pow(matrix[0, 1] * matrix[1, 0], sympy.S.Half, evaluate=False)
        else:
            terms = {f"K_{i + 1}{j + 1}": matrix[i, j] for i in (0, 1) for j in (0, 1) if matrix[i, j] != 0}
            a, b, c, d = matrix
            radius = (a + d + sympy.sqrt((a - d) ** 2 + 4 * b * c)) / 2
        if not math.isclose(float(radius.subs(self.values)), r0, rel_tol=1e-8):
            return None
        resting = self._resting(radius.free_symbols)
        if not terms:
            return R0Formula(self._read(radius), {}, resting)
        total, gap = ("K_11+K_22", "(K_11-K_22)") if len(terms) == 4 else (min({"K_11", "K_22"} & {*terms}),) * 2
        quadratic = parse(f"({total}+sqrt({gap}^2+4*K_12*K_21))/2")
        return R0Formula(quadratic, {name: self._read(entry) for name, entry in terms.items()}, resting)

    def _resting(self, needed: set[Any]) -> dict[str, Expression | float]:
        """Solve one linear equation after another. A state that will not yield is given as a number."""
        unknown = [state for state in self.states if state != 0]
        solved: dict[Any, Any] = {}
        try:
            changes = self._convert(self.equations.graph, self.equations.change_nodes)
        except _TooLongError:
            changes = []
        waiting = {state: change for state, change in zip(self.states, changes, strict=False) if state != 0}
        for state in sorted(waiting, key=lambda each: len(waiting[each].free_symbols & {*unknown}))[:6]:
            check_deadline()
            top = sympy.fraction(sympy.cancel(waiting[state].subs(solved)))[0]
            slope = top.diff(state)
            if slope != 0 and not slope.has(state):
                value = sympy.factor(-top.subs(state, 0) / slope)
                solved = {key: sympy.factor(old.subs(state, value)) for key, old in solved.items()} | {state: value}
        result: dict[str, Expression | float] = {}
        for state in (each for each in unknown if each in needed):
            value, number = solved.get(state), self.values[state]
            is_closed = value is not None and not value.has(*unknown) and sympy.count_ops(value) <= _LONGEST
            is_right = is_closed and math.isclose(float(solved[state].subs(self.values)), number, rel_tol=1e-8)
            result[self.names[str(state)]] = self._read(value) if is_right else number
        return result

    def _convert(self, graph: Graph, outputs: list[Node]) -> list[Any]:
        """`size` bounds what expanding could make of a node."""
        found: dict[Node, Any] = {}
        size: dict[Node, float] = {}
        for node in graph.needed(outputs):
            kind, index = graph.nodes[node][:2]
            operands = graph.operands(node)
            if kind in _SCALES:
                found[node], size[node] = _SCALES[kind], 0
                continue
            size[node] = 1 + sum(size[operand] for operand in operands)
            size[node] *= max(1, abs(graph.value(operands[1]) or 1)) ** 2 if kind == "pow" else 1
            if size[node] > _LARGEST_TREE or kind not in (*_OPERATIONS, "number", "x", "p"):
                raise _TooLongError
            if operands:
                found[node] = _OPERATIONS[kind](*(found[operand] for operand in operands))
            elif kind == "number":
                found[node] = sympy.Rational(repr(index))
            else:
                found[node] = self.states[index] if kind == "x" else self.symbols[self.model.parameters[index]]
        return [found[output] for output in outputs]

    def _tidy(self, entry: Any) -> Any:
        check_deadline()
        if sympy.count_ops(entry) > 4 * _LONGEST:
            raise _TooLongError
        shortest = min(entry, sympy.factor(entry), key=sympy.count_ops)
        # SymPy writes (1 − u)β as −(u − 1)β.
        factors = sympy.Mul.make_args(shortest)
        return sympy.Mul(*(-each if each.subs(self.values).is_negative else each for each in factors))

    def _read(self, formula: Any) -> Expression:
        if sympy.count_ops(formula) > _LONGEST:
            raise _TooLongError
        names = {symbol: Expression("name", name) for symbol, name in self.names.items()}
        return parse(sympy.sstr(formula).replace("E", "exp(1)")).replaced(names)
