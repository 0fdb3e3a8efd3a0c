"""Integration of rates that compare states, piece by piece.

Each ramp of models/symbolic/conditions.py is held off, on or rising, so that a piece is smooth, and the solver restarts
where one changes. Left to itself it would keep a ramp's stiff Jacobian after the curve has left it, and slide on.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.integrate import LSODA, OdeSolver, Radau

from models.arrays import Array
from models.errors import SolverError

_OFF, _RISING, _ON = 0, 1, 2
_HELD = np.array([(0.0, 0.0), (0.0, 1.0), (1.0, 0.0)])
"""For each of those, the a and b of `held`."""
_MARGIN = 1e-4
"""Of a ramp. A curve that grazes its end is not restarted again and again."""
_MOST_SWITCHES, _MOST_STEPS = 10_000, 500_000
_PATIENCE = 150
_PROBES = 2000
"""Over all the times. A held ramp cannot slow the solver down, so a long step might pass a switch and its undoing."""

Slope = Callable[[Array, float], Array]
System = Callable[[list[float]], tuple[Slope, Slope]]
"""Gives the slope and its Jacobian, for the ramps' pairs."""
Rises = Callable[[Array, Array], Array]
"""Of each ramp, for rows of the solver's values and their times."""


def solve_switching(
    system: System, rises: Rises, start: Array, times: Array, **options: Any
) -> tuple[Array, Array] | None:
    """The values at `times`, which start at 0, and the steps taken up to each; or None if the solver fails."""
    path, steps = np.tile(start, (len(times), 1)), np.zeros(len(times), dtype=int)
    now, values, row, count = 0.0, start, int(np.searchsorted(times, 0, side="right")), 0
    modes = _modes(rises(start[None], times[:1]), np.array(_OFF))[0]
    for _ in range(_MOST_SWITCHES):
        begin = now
        for solver in _steps(system, modes, begin, values, times[-1], options):
            count += 1
            if solver.status == "failed" or count > _MOST_STEPS or not np.isfinite(solver.y).all():
                return None
            curve, probes = solver.dense_output(), math.ceil(_PROBES * solver.step_size / times[-1])
            length, values, new = _first_switch(curve, rises, begin, modes, probes)
            has_switched, modes = (new != modes).any(), new
            now = times[-1] if length == solver.t_bound else begin + length
            if now >= times[row]:
                last = int(np.searchsorted(times, now, side="right"))
                path[row:last], steps[row:last], row = curve(times[row:last] - begin).T, count, last
            if row == len(times):
                return path, steps
            if has_switched:
                break
    often = f"over {_MOST_SWITCHES // 2:,} times"
    raise SolverError(f"At these values a condition switches {often}. Try a shorter horizon, or a smooth switch.")


def _steps(
    system: System, modes: Array, begin: float, values: Array, end: float, options: dict[str, Any]
) -> Iterator[OdeSolver]:
    """The solver after each step. Its time starts from 0, as a ramp can be shorter than the true time's rounding."""
    slope, jacobian = system(_HELD[modes].ravel().tolist())
    problem = {
        "fun": lambda time, at: slope(at, begin + time).copy(),
        "jac": lambda time, at: jacobian(at, begin + time),
        "t_bound": end - begin,
    }
    solver = LSODA(t0=0.0, y0=values, **problem, **options)
    # LSODA is quicker, but on a ramp it can fail to notice that the equations are stiff.
    yield from _stepped(solver, _PATIENCE if _RISING in modes else _MOST_STEPS + 1)
    # Where the switch acts through another state, as on I through E, a ramp rings like a stiff spring. That is not in
    # the model, so a few long steps damp it.
    without_ramps = system(_HELD[np.where(modes == _RISING, _OFF, modes)].ravel().tolist())[1]
    ringing, own = (_fastest_swing(each(solver.y, begin + solver.t)) for each in (jacobian, without_ramps))
    if ringing > 30 * own + 1000 / (end - begin):
        length = min(10 / ringing, solver.t_bound - solver.t)
        solver = Radau(t0=solver.t, y0=solver.y, first_step=length, max_step=length, rtol=1, atol=1, **problem)
        yield from _stepped(solver, 15)
    solver = Radau(t0=solver.t, y0=solver.y, **problem, **options | {"rtol": options["rtol"].max()})
    yield from _stepped(solver, _MOST_STEPS + 1)


def _fastest_swing(jacobian: Array) -> float:
    return float(np.abs(np.linalg.eigvals(jacobian).imag).max())


def _stepped(solver: OdeSolver, steps: int) -> Iterator[OdeSolver]:
    for _ in range(steps):
        solver.step()
        yield solver


def _modes(rises: Array, modes: Array) -> Array:
    margin = _MARGIN * (modes == _RISING)
    return np.where(rises <= -margin, _OFF, np.where(rises >= 1 + margin, _ON, _RISING))


def _first_switch(curve: Any, rises: Rises, begin: float, modes: Array, probes: int) -> tuple[float, Array, Array]:
    """The time within a step at which the modes have just changed, or else its end; with the values and modes there."""
    low, high, values, new = curve.t_old, curve.t, curve(curve.t), modes
    for count in (max(probes, 1), *[64] * 7):
        times = np.linspace(low, high, count + 1)
        rows = curve(times[1:]).T
        found = _modes(rises(rows, begin + times[1:]), modes)
        if not (is_new := (found != modes).any(axis=1)).any():
            break
        place = int(is_new.argmax())
        low, high, values, new = times[place], times[place + 1], rows[place], found[place]
    return high, values, new
