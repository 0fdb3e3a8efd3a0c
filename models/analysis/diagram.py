"""What a bifurcation diagram holds: the branches over a range of one parameter, and the points between them."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from models.analysis.direction import Direction
from models.arrays import Array
from models.errors import InputError
from models.numbers import read_number
from models.scenario import Scenario
from models.schema import located


@dataclass(frozen=True)
class Axis:
    """A range of one parameter."""

    name: str
    low: float
    high: float
    is_log: bool

    def at(self, share: Array) -> Array:
        if self.is_log:
            return self.low * (self.high / self.low) ** share
        return self.low + (self.high - self.low) * share

    def share(self, values: Array) -> Array:
        if self.is_log:
            return np.log(values / self.low) / math.log(self.high / self.low)
        return (values - self.low) / (self.high - self.low)

    def spaced(self, count: int) -> Array:
        return np.clip(self.at(np.linspace(0, 1, count)), self.low, self.high)


@dataclass(frozen=True)
class Branch:
    """A stretch of equilibria with one verdict."""

    values: Array
    states: Array
    leading: Array
    is_stable: bool
    is_endemic: bool
    lowest: Array | None = None
    highest: Array | None = None
    """Of each state over its cycle, where rates repeat. `states` are then the means."""


@dataclass(frozen=True)
class Point:
    kind: str
    value: float
    state: Array
    direction: Direction | None


@dataclass(frozen=True)
class Diagram:
    axis: Axis
    branches: list[Branch]
    points: list[Point]
    lost_at: list[float]
    """Values beyond which a branch could not be followed."""
    note: str = ""
    """What the diagram holds for, where that is not the whole scenario."""
    period: float | None = None
    """Set if the branches are cycles."""

    def loose_ends(self) -> list[float]:
        """Where something invades a stable endemic branch, but no branch that it would make leaves."""
        ends = [(each, float(end)) for each in self.branches for end in each.values[[0, -1]]]
        loose = []
        for point in self.points:
            meeting = [each for each, end in ends if abs(end - point.value) <= 1e-3 * abs(point.value)]
            if (
                point.kind == "transcritical"
                and len(meeting) < 3
                and any(e.is_stable and e.is_endemic for e in meeting)
            ):
                loose.append(point.value)
        return loose

    def bistable(self) -> list[tuple[float, float]]:
        stable = [(each.values.min(), each.values.max()) for each in self.branches if each.is_stable]
        ranges: list[tuple[float, float]] = []
        for low, high in pairwise(sorted({float(end) for ends in stable for end in ends})):
            if high - low > 1e-5 * abs(high) and sum(left <= low and high <= right for left, right in stable) > 1:
                joins = ranges and low - ranges[-1][1] <= 1e-5 * abs(low)
                ranges.append((ranges.pop()[0] if joins else low, high))
        return ranges


def axis_of(scenario: Scenario, name: str, low: object = None, high: object = None) -> Axis:
    """The slider's range, unless another is given."""
    model = scenario.model
    model.parameter_index(name)
    slider = model.sliders[name]
    with located(f"The range of {model.titled(name)}"):
        left, right = (
            default if given is None else slider.check(read_number(given))
            for given, default in zip((low, high), slider.span(scenario.values[name]), strict=True)
        )
        if not right - left > 1e-9 * abs(right):
            raise InputError("its start must be below its end")
    return Axis(name, left, right, left > 0 and right / left > 30)
