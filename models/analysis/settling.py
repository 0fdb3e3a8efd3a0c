"""Where a system goes in the long run, for many rows at once.

SciPy's solvers take one row at a time. This is Sandu's Rodas3, a Rosenbrock method for stiff systems,
with a step of its own for each row. It is good to about three digits on the way.
"""

from collections.abc import Callable

import numpy as np

from models.analysis.newton import solve_each
from models.arrays import Array
from models.deadline import check_deadline

Field = Callable[[Array, Array], Array]
"""Something known of states and the numbers of their rows, such as their rates of change."""
_TOLERANCE = 2e-3
_MOST_STEPS = 250
_LONG = 1e9
"""In units of the fastest time scale at the start."""


@np.errstate(all="ignore")
def settle(
    change: Field, jacobian: Field, starts: Array, scales: Array, has_arrived: Field | None = None
) -> tuple[Array, Array]:
    """The states after a long time, and after a tenth of it. NaN where they swing for ever or explode."""
    ends, earlier = np.full((2, *starts.shape), np.nan)
    rows, states = np.arange(len(starts)), starts.copy()
    paces = np.abs(np.einsum("kii->ki", jacobian(states, rows))) + np.abs(change(states, rows)) / scales
    units = 1 / (np.nan_to_num(paces).max(axis=1) + 1e-12)
    times, steps = np.zeros(len(rows)), np.full(len(rows), 0.2)
    for _ in range(_MOST_STEPS):
        check_deadline()
        now = states[rows]
        after, error = _step(change, jacobian, now, rows, (steps * units)[rows, None])
        # A tail need not be followed, but a tiny state that grows may decide the end.
        sizes = now + np.where((change(now, rows) > 0) & (now > 0), 1e-12, 1e-3) * scales[rows]
        errors = np.nan_to_num(np.abs(error / sizes).max(axis=1) / _TOLERANCE, nan=1e9)
        taken = rows[errors <= 1]
        states[taken] = np.maximum(after, 1e-3 * now)[errors <= 1]
        times[taken] += steps[taken]
        steps[rows] = np.minimum(steps[rows] * np.clip(0.9 / np.cbrt(errors), 0.1, 8), _LONG / 2)
        earlier[rows] = np.where(times[rows, None] < _LONG / 10, states[rows], earlier[rows])
        is_done = (times[rows] > _LONG) | (has_arrived(states[rows], rows) if has_arrived else False)
        ends[rows[is_done]] = states[rows[is_done]]
        rows = rows[~is_done & (steps[rows] > 1e-12) & (states[rows] < 1e12 * scales[rows]).all(axis=1)]
        if not len(rows):
            break
    return ends, earlier


def _step(change: Field, jacobian: Field, now: Array, rows: Array, lengths: Array) -> tuple[Array, Array]:
    slopes, at_first = jacobian(now, rows), change(now, rows)
    # Most states of a large model are empty without infection, and stay so.
    live = np.flatnonzero(now.any(axis=0) | at_first.any(axis=0))
    slopes = slopes[:, live[:, None], live]
    matrices = 2 / lengths[..., None] * np.eye(len(live)) - np.where(np.isfinite(slopes), slopes, 0)

    def solved(right_side: Array) -> Array:
        result = np.zeros(now.shape)
        result[:, live] = solve_each(matrices, right_side[:, live, None])[..., 0]
        return result

    first = solved(at_first)
    second = solved(at_first + 4 * first / lengths)
    third = solved(change(now + 2 * first, rows) + (first - second) / lengths)
    error = solved(change(now + 2 * first + third, rows) + (first - second - 8 / 3 * third) / lengths)
    return now + 2 * first + third + error, error
