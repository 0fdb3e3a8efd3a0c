"""What each operation of a graph does, to floats and to arrays. assets/js/solver/machine.js has them in this order."""

import math
import operator
from collections.abc import Callable

import numpy as np

OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "pow": math.pow,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "sin": math.sin,
    "cos": math.cos,
    "min": min,
    "max": max,
    "below": lambda left, right: float(left < right),
    # The scales of steep.py, which have no derivative. A shift is finite, so that ∞ less its shift is still ∞.
    "shift": lambda left, right: min(max(left, right), 1e300),
    "size": lambda value, least: max(abs(value), least),
    "tanh": math.tanh,
    "log10": math.log10,
    "floor": lambda value: float(math.floor(value)),
    "mod": lambda left, right: left - right * math.floor(left / right),
    # Unlike 1 − truth, it is known never to be negative.
    "untrue": lambda truth: 1 - truth,
    "guard": lambda truth, value: value if truth else 1.0,
    "ramp": lambda rise: min(1.0, max(0.0, rise)),
}
TRUTHS = ("below", "ramp", "untrue")
"""These give 1 or 0, or on a ramp something between."""
JUMPS = ("below", "floor", "mod")
SWITCHES = ("min", "max", "exp", "tanh", "ramp", *JUMPS)
"""These can turn a rate on or off within a narrow range."""


# Derivatives by the complex step pass through these, so whatever decides or rounds reads the real part.
ON_ARRAYS = {
    **{name: getattr(np, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tanh")},
    "pow": np.power,
    "min": np.minimum,
    "max": np.maximum,
    "below": lambda left, right: 1.0 * (np.real(left) < np.real(right)),
    "shift": lambda left, right: np.minimum(np.maximum(np.real(left), np.real(right)), 1e300),
    "size": lambda value, least: np.maximum(np.abs(value), least),
    "log10": np.log10,
    "floor": lambda value: np.floor(np.real(value)),
    "mod": lambda left, right: left - right * np.floor(np.real(left) / np.real(right)),
    "untrue": OPERATIONS["untrue"],
    "guard": lambda truth, value: np.where(np.real(truth) != 0, value, 1.0),
    "ramp": lambda rise: np.where(np.real(rise) <= 0, 0, np.where(np.real(rise) >= 1, 1, rise)),
}
