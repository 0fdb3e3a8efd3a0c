"""A parameter's valid domain and its slider, with sensible defaults for a bare value."""

import math
from dataclasses import dataclass

import numpy as np

from models.arrays import Array
from models.errors import InputError
from models.model_file import Parameter
from models.numbers import exact


@dataclass(frozen=True)
class Slider:
    lowest: float
    highest: float
    """The valid domain."""
    left: float
    right: float
    is_log: bool
    """A log slider also has a stop at exactly 0, where the domain allows it."""

    def check(self, value: float) -> float:
        if value < self.lowest or value > self.highest:
            if math.isfinite(self.highest):
                rule = f"must be between {exact(self.lowest)} and {exact(self.highest)}"
            else:
                rule = "cannot be negative" if self.lowest == 0 else f"must be at least {exact(self.lowest)}"
            raise InputError(f"{rule}, but is {exact(value)}")
        return value

    def span(self, value: float) -> tuple[float, float]:
        """The slider's ends, widened to take in the value."""
        return (self.left if self.is_log and value <= 0 else min(self.left, value)), max(self.right, value)


def spaced(low: float, high: float, count: int, is_log: bool) -> Array:
    return np.geomspace(low, high, count) if is_log and low > 0 else np.linspace(low, high, count)


def slider_for(parameter: Parameter) -> Slider:
    value = parameter.value
    may_be_negative = parameter.min is not None and parameter.min < 0
    lowest, highest = parameter.domain or (-math.inf if may_be_negative else 0.0, math.inf)
    if not lowest < highest:
        raise InputError("`domain` should be [lowest, highest]")
    if value < 0 and lowest == 0 and not parameter.domain:
        raise InputError(f"cannot be negative, but is {exact(value)}; to allow that, give it a negative `min`")
    decade = 10.0 ** round(math.log10(abs(value))) if value else 1.0
    is_bare = parameter.min is None and parameter.max is None and value > 0 and (lowest, highest) == (0, math.inf)
    is_log = parameter.scale == "log" or (parameter.scale is None and is_bare)
    left, right = parameter.min, parameter.max
    if right is None:
        right = highest if math.isfinite(highest) else decade * (100 if is_log else 10 if value else 1)
    if left is None or (is_log and left == 0):
        left = max(lowest, min(decade / 100, right / 1000) if is_log else min(0.0, 3 * value))
    if not lowest <= left < right <= highest:
        raise InputError("`min` should be below `max`, and both within the valid domain")
    spans_decades = parameter.scale is None and 0 < left <= right / 1000
    slider = Slider(lowest, highest, left, right, (is_log or spans_decades) and left > 0)
    slider.check(value)
    return slider
