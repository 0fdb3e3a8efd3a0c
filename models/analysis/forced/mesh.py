"""Slices of one period, with the three nodes of the Radau IIA method in each.

`edges` run from phase 0 to 1 in each row. A *path* has a value at phase 0, and then at each slice's nodes.
"""

import math

import numpy as np

from models.arrays import Array

NODES = np.array([(4 - math.sqrt(6)) / 10, (4 + math.sqrt(6)) / 10, 1])
_POWERS = np.arange(3)
INTEGRALS = (NODES[:, None] ** (_POWERS + 1) / (_POWERS + 1)) @ np.linalg.inv(NODES[:, None] ** _POWERS)
"""Takes slopes at the nodes to the rise from a slice's start to each node."""
WEIGHTS = INTEGRALS[-1]
_TO_START = np.linalg.inv(NODES[:, None] ** _POWERS)[0]
_TO_CUBIC = np.linalg.inv(np.append(0, NODES)[:, None] ** np.arange(4))


def phases_of(edges: Array) -> Array:
    inner = edges[:, :-1, None] + np.diff(edges)[..., None] * NODES
    return np.hstack([edges[:, :1], inner.reshape(len(edges), -1)])


def sliced(paths: Array) -> Array:
    """The last axis as slices and their nodes."""
    return paths[..., 1:].reshape(*paths.shape[:-1], paths.shape[-1] // 3, 3)


def mean_of(paths: Array, edges: Array) -> Array:
    return (sliced(paths) @ WEIGHTS * np.diff(edges)).sum(axis=-1)


def defects(slopes: Array, edges: Array) -> Array:
    """For each slice, what the parabola through its nodes misses at its start. The true error is much smaller."""
    return np.abs(sliced(slopes) @ _TO_START - slopes[..., :-1:3]) * np.diff(edges)


def resampled(paths: Array, edges: Array, phases: Array) -> Array:
    """Paths at other phases, by each slice's cubic."""
    places = np.array([np.searchsorted(row, wanted) for row, wanted in zip(edges, phases, strict=True)])
    places, rows = np.clip(places - 1, 0, edges.shape[1] - 2), np.arange(len(edges))[:, None]
    shares = (phases - edges[rows, places]) / np.maximum(np.diff(edges)[rows, places], 1e-300)
    weights = shares[..., None] ** np.arange(4) @ _TO_CUBIC
    return sum((paths[:, rows, 3 * places + node] * weights[..., node] for node in range(4)), np.zeros(()))


def spread(edges: Array, errors: Array, count: int) -> Array:
    """Edges of `count` slices: a third of them even, and the others placed so as to even out the errors."""
    need = np.nan_to_num(errors, nan=0, posinf=0) ** 0.25 + 1e-300
    need = 2 * need / need.sum(axis=1, keepdims=True) + np.diff(edges)
    totals = np.hstack([edges[:, :1], need.cumsum(axis=1)])
    wanted = np.linspace(0, 1, count + 1)
    return np.array([np.interp(wanted, total / total[-1], row) for total, row in zip(totals, edges, strict=True)])


def joined(grid: Array, kinks: Array) -> Array:
    """Slices of no width do no harm, so rows with fewer kinks need no care."""
    return np.sort(np.hstack([grid, kinks]))
