"""What R0 does before the uninfected system has settled, where that tells another story than R0 itself."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from models.analysis.basis import Basis
from models.analysis.equilibria import Rest
from models.analysis.integrate import integrate
from models.analysis.reproduction import r0_at
from models.analysis.uninfected import before_infection
from models.errors import SolverError
from models.numbers import rounded
from models.scenario import Scenario
from models.schedule import Schedule

_MOMENTS = np.append(0, np.geomspace(1e-3, 3, 200))


def with_early_r0(scenario: Scenario, rest: Rest) -> Rest:
    """Vectors may multiply, or a scare may fade, long before the susceptible have drained."""
    if rest.r0 is None or (rest.r0 > 1 and rest.basis is not Basis.START):
        return rest
    equations, peak = scenario.model.equations, rest.r0
    start = before_infection(equations, np.zeros((0, equations.size)), scenario.start[None])[0]
    with suppress(SolverError), np.errstate(all="ignore"):
        run = integrate(scenario.scheduled(Schedule()), scenario.horizon * _MOMENTS, 1e-6, np.log(start))
        peak = float(np.fmax.reduce(r0_at(equations, run.states, scenario.parameters), initial=peak))
    if rest.basis is Basis.START and peak > 1.05 * rest.r0:
        return replace(rest, r0_peak=peak, r0_note=f"{rest.r0_note} Before it falls, it rises to {rounded(peak)}.")
    if rest.r0 < 1 < peak:
        note = f"{rest.r0_note} On the way there it reaches {rounded(peak)}, so an outbreak can come first."
        return replace(rest, r0_peak=peak, r0_note=note)
    return rest
