"""Forward or backward: the coefficients a and b of Castillo-Chavez and Song (2004) at a transcritical point."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eig

from models.analysis.conservation import conserved
from models.analysis.elasticity import STEP, equilibrium_slopes
from models.analysis.faces import face_at
from models.arrays import Array
from models.scenario import Scenario


@dataclass(frozen=True)
class Direction:
    a: float | None
    """None where no branch leaves the point, as in a closed population with lasting immunity."""
    b: float | None

    @property
    def word(self) -> str:
        return "backward" if self.a is not None and self.a > 0 else "forward"


def direction_at(scenario: Scenario, state: Array, name: str) -> Direction:
    """The null vectors are scaled so that the invading states' parts of w sum to 1, and v·w = 1."""
    equations, parameters = scenario.model.equations, scenario.parameters
    present = state > 0
    _, landscape = face_at(scenario, parameters[None], present)
    absent = ~present & ~landscape.counters
    jacobian = equations.jacobian(state[None], parameters)[0]
    if not absent.any() or not np.isfinite(jacobian).all():
        return Direction(None, None)
    values, left, right = eig(jacobian[np.ix_(absent, absent)], left=True)
    critical = np.abs(values).argmin()
    v, w = np.zeros((2, len(state)))
    v[absent], w[absent] = left[:, critical].real, right[:, critical].real
    if abs(v @ w) < 1e-9 or abs(w.sum()) < 1e-9:
        return Direction(None, None)
    w /= w.sum()
    v /= v @ w
    laws = conserved(equations, parameters, landscape.scales[0], ~landscape.counters)
    rows = np.vstack([jacobian[present], laws])
    w[present] = np.linalg.lstsq(rows[:, present], -rows @ w, rcond=None)[0]
    if (np.abs(rows @ w) > 1e-6 * (np.abs(rows) @ np.abs(w)) + 1e-12 * np.abs(rows).max(initial=0)).any():
        return Direction(None, None)
    nudge = np.eye(len(parameters))[scenario.model.parameter_index(name)]
    drift = equilibrium_slopes(scenario, state, nudge[None])[0]
    bent = equations.jacobian(
        state + 1j * STEP * np.array([w, drift]), parameters + 1j * STEP * np.outer([0, 1], nudge)
    )
    a, b = v @ bent.imag @ w / STEP
    return Direction(float(a), float(b))
