"""Whether the susceptible are lost for good even without infection, so that R0 belongs to the start."""

from dataclasses import dataclass

import numpy as np

from models.analysis.basis import Basis
from models.analysis.reproduction import r0_at
from models.analysis.search import Found
from models.analysis.uninfected import roles_of
from models.arrays import Array
from models.equations import Equations


@dataclass(frozen=True)
class Run:
    """The uninfected system's start and end, with R0 at both, for each row. NaN where it has no end."""

    parameters: Array
    starts: Array
    ends: Array
    r0: Array
    limits: Array
    bases: Array


def drains(equations: Equations, found: Found, run: Run) -> Array:
    """Whether a population without births loses susceptibles that never come back."""
    roles, parameters = roles_of(equations), run.parameters
    starts, ends, bases = run.starts, run.ends, run.bases[:, None]
    # Births that are all turned aside, as by a factor 1 − p at p = 1, still count.
    is_renewed = (_births(equations, 0.37 * starts, 0.93 * parameters) != 0) @ roles.populations.T @ roles.populations
    gain, loss = np.split(equations.uninfected.gain_and_loss(starts, parameters), 2, axis=1)
    empties = (ends == 0) & ~((gain > 0) & equations.is_fragile)
    empties &= ~_are_safer(
        equations, parameters, starts * (empties & roles.susceptible), ends * roles.susceptible, starts
    )[:, None]
    only_loses = (gain == 0) & (loss > 0) & (bases == Basis.NONE)
    is_lost = (
        empties | only_loses | (bases == Basis.SHARES) | ((bases == Basis.RUN) & (ends < 0.999 * starts) & (gain == 0))
    )
    # The unaware may be written as 1 − x, where x only ever rises.
    only_rises = found.landscape.sticks & np.all([face.present for face in found.faces], axis=0)
    is_filled = (only_rises & (ends == equations.ceiling_levels(parameters)[0])).any(axis=1) & ~is_renewed.any(axis=1)
    return np.asarray((roles.susceptible & (starts > 0) & is_lost & ~is_renewed).any(axis=1) | is_filled)


def thins_out(equations: Equations, run: Run) -> Array:
    """Whether R0 falls to nothing in spite of births: the hosts dwindle, or outgrow what infects them."""
    roles, parameters = roles_of(equations), run.parameters
    vanishes = run.limits < 1e-4 * run.r0
    if not len(roles.populations):
        # The susceptible are written as what the other states leave over. A share that recruits takes none of them.
        return np.asarray(vanishes & ((run.ends > run.starts) & ~equations.ceiling_levels(parameters)[1]).any(axis=1))
    hosts = roles.populations[roles.populations[:, equations.infected[0]].argmax()]
    dwindles = (run.bases == Basis.EQUILIBRIUM) & (run.ends[:, hosts] == 0).all(axis=1)
    dwindles &= (_births(equations, 0 * run.starts, 0.93 * parameters)[:, hosts] > 0).sum(axis=1) == 0
    # The hosts must fall at any size, or their start merely lies in the basin of extinction.
    for size in (0.01, 0.1, 1, 3, 10, 100, 1e4):
        dwindles &= (
            equations.uninfected.change(np.where(hosts, size, 1) * run.starts, parameters)[:, hosts].sum(axis=1) < 0
        )
    levels = equations.ceiling_levels(parameters)[0]
    born, unturned = (
        _births(equations, states, rows)[:, hosts].sum(axis=1)
        for states, rows in ((run.ends, parameters), (np.minimum(run.ends, levels / 2), 0.93 * parameters))
    )
    is_outgrown = np.isin(run.bases, np.array([Basis.SHARES, Basis.RUN]))
    if (is_open := run.bases == Basis.NONE).any():
        vast = np.where(hosts, 1e10, 1) * run.starts
        grows = equations.uninfected.change(vast, parameters)[:, hosts].sum(axis=1) > 0
        is_open &= grows & (r0_at(equations, vast, parameters) < 1e-4 * run.r0)
    return np.asarray(vanishes & (dwindles | is_outgrown) & ~(born < 1e-4 * unturned) | is_open)


def _births(equations: Equations, states: Array, parameters: Array) -> Array:
    rates, births = equations.uninfected.rates(states, parameters), np.zeros(states.shape)
    for flow in roles_of(equations).births:
        births[:, equations.transfers[flow].target] += np.abs(rates[:, flow])
    return births


def _are_safer(equations: Equations, parameters: Array, leaving: Array, staying: Array, starts: Array) -> Array:
    """Whether the classes that empty are less at risk than those that last, as the aware are when they forget."""
    populations = roles_of(equations).populations
    numbers = []
    for classes in (leaving, staying):
        sizes, totals, moves = (each @ populations.T @ populations for each in (classes, starts, leaving))
        numbers.append(r0_at(equations, np.where(moves > 0, classes * totals / (sizes + 1e-300), starts), parameters))
    return np.asarray(numbers[0] < numbers[1])
