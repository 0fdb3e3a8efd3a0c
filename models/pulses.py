"""Pulses: sudden changes of states and parameters at given times. assets/js/solver/pulses.js does the same."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from models import limits
from models.arrays import Array
from models.errors import InputError, quoted, unknown
from models.model_file import ModelFile, Pulse
from models.schema import located
from models.symbolic.expression import Expression
from models.symbolic.graph import ZERO, Graph, Node
from models.symbolic.kernels import Kernel
from models.symbolic.lowering import lowered
from models.symbolic.parser import parse

_NEVER = "1e300"
_ROUNDING = 1e-9
"""Of the interval. A repeat that only rounding puts after `until` still comes."""


@dataclass(frozen=True, eq=False)
class CompiledPulse:
    number: int
    changes: dict[str, Expression]
    """The new value of each state or parameter that it changes, the states first."""
    states: list[int]
    parameters: list[int]
    ends: tuple[int | None, int | None]
    """The states that it moves from and to, if it is a move."""
    repeats: bool
    timing: Kernel
    """`every`, which is 0 if it does not repeat; `until`; and then each `at`."""
    values: Kernel
    """Those of `changes`."""

    def times(self, parameters: Array, end: float) -> Array:
        """From 0 to `end`, both included."""
        every, until, *firsts = self.timing.at(np.zeros(self.timing.states), parameters).tolist()
        # From a first time far in the past, rounding would lose the repeats.
        if not np.isfinite([every, until, *firsts]).all() or (self.repeats and not every > max(0, -1e-9 * min(firsts))):
            raise InputError(f"At these values pulse {self.number} has no valid times.")
        times = np.array([first for first in firsts if not every and first <= until])
        for first in firsts if every else ():
            skipped = max(0.0, -first / every)
            last = min((until - first) / every + _ROUNDING, (end - first) / every + 1)
            if not last - skipped <= limits.FIRINGS:
                raise _too_many()
            if last >= skipped:
                times = np.append(times, first + every * np.arange(math.floor(skipped), math.floor(last) + 1.0))
        return np.unique(times[(times >= 0) & (times <= end)])


@dataclass(frozen=True)
class Firing:
    time: float
    pulse: CompiledPulse
    before: Array
    after: Array
    """The parameters, without campaigns and seasons."""


def find_firings(pulses: Sequence[CompiledPulse], parameters: Array, end: float) -> list[Firing]:
    """In order of time, and at one time in the file's order."""
    moments = [(time, pulse) for pulse in pulses for time in pulse.times(parameters, end).tolist()]
    if len(moments) > limits.FIRINGS:
        raise _too_many()
    firings = []
    for time, pulse in sorted(moments, key=lambda moment: moment[0]):
        before = parameters
        if pulse.parameters:
            parameters = before.copy()
            values = pulse.values.at(np.ones(pulse.values.states), before, time)
            parameters[pulse.parameters] = values[len(pulse.states) :]
        firings.append(Firing(time, pulse, before, parameters))
    return firings


def _too_many() -> InputError:
    return InputError(f"The pulses come over {limits.FIRINGS:,} times. Try fewer, or a shorter horizon.")


def read_pulses(file: ModelFile, graph: Graph, names: Mapping[str, Node]) -> tuple[CompiledPulse, ...]:
    pulses = []
    for number, record in enumerate(file.pulses, 1):
        with located(f"pulse {number}"):
            pulses.append(_read_pulse(number, record, file, graph, names))
    return tuple(pulses)


def _read_pulse(number: int, record: Pulse, file: ModelFile, graph: Graph, names: Mapping[str, Node]) -> CompiledPulse:
    written = _changes(record, file)
    changes = {name: written[name] for name in (*file.states, *file.parameters) if name in written}
    values = {name: lowered(graph, expression, names) for name, expression in changes.items()}
    for name, node in values.items():
        if name in file.parameters and graph.leaves([node], "x"):
            raise InputError(f"the parameter {quoted(name)} cannot be set from a state; make it a state itself")
    texts = "0" if record.every is None else record.every, _NEVER if record.until is None else record.until, *record.at
    every, *_ = timing = [lowered(graph, parse(text), names) for text in texts]
    if any(graph.changes_in_time[node] for node in timing):
        raise InputError("`at`, `every` and `until` may use parameters, but not states or `t`")
    if record.every is not None and (every == ZERO or (graph.value(every) or 0) < 0):
        raise InputError("`every` must be above 0")
    counts = len(file.states), len(file.parameters)
    states, parameters = (
        [index for index, name in enumerate(table) if name in changes] for table in (file.states, file.parameters)
    )
    kernels = Kernel(graph, timing, *counts), Kernel(graph, list(values.values()), *counts)
    source, target = (None if end is None else list(file.states).index(end) for end in (record.source, record.target))
    return CompiledPulse(number, changes, states, parameters, (source, target), record.every is not None, *kernels)


def _changes(record: Pulse, file: ModelFile) -> dict[str, Expression]:
    """A move is a short way to set its two ends."""
    ends = {end: sign for end, sign in ((record.source, "-"), (record.target, "+")) if end is not None}
    if record.set and not ends and record.share is None and record.amount is None:
        for name in record.set.keys() - file.states.keys() - file.parameters.keys():
            raise InputError(unknown("state or parameter", name, [*file.states, *file.parameters]))
        return {name: parse(text) for name, text in record.set.items()}
    if record.set or (record.share is None) == (record.amount is None):
        raise InputError("it needs one of `share`, `amount` and `set`; `from` and `to` go with the first two")
    if record.source == record.target:
        raise InputError("it needs `from`, `to`, or both, and they must differ")
    for end in ends.keys() - file.states.keys():
        raise InputError(unknown("state", end, file.states))
    moved = parse(record.amount if record.amount is not None else str(record.share))
    if record.share is not None:
        if record.source is None:
            raise InputError("a `share` is of the state named in `from`; to bring some in from outside, give `amount`")
        moved = Expression("product", "**", (moved, Expression("name", record.source)))
    return {end: Expression("sum", f"+{sign}", (Expression("name", end), moved)) for end, sign in ends.items()}
