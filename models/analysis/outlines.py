"""The smooth outline of a region that is known at the points of a square grid."""

import numpy as np

from models.arrays import Array

_Spot = tuple[int, int]
"""Halfway between two points of the grid, in half steps across and up."""
_SIDES = ((1, 0), (2, 1), (1, 2), (0, 1))
"""Of a square, anticlockwise from the bottom."""
_PASSES = 4
_MARGIN = _PASSES + 1
"""The region is carried on past the frame, so that smoothing does not round it off there."""


def outlines(region: Array) -> Array:
    """Rows of (across, up) as shares of the frame, with NaN after each loop. The loop of a hole runs the other way."""
    onward = _steps(np.pad(np.pad(region, _MARGIN, mode="edge"), 1))
    loops = [np.empty((0, 2))]
    while onward:
        spots = [next(iter(onward))]
        while (spot := onward.pop(spots[-1])) != spots[0]:
            spots.append(spot)
        shares = (_smoothed(np.array(spots) / 2) - _MARGIN - 1) / (len(region) - 1)
        loops += [np.clip(shares, 0, 1), np.full((1, 2), np.nan)]
    return np.vstack(loops)


def _steps(inside: Array) -> dict[_Spot, _Spot]:
    """Marching squares: where the outline goes next from each spot, with the region on its left."""
    corners = np.stack([inside[:-1, :-1], inside[:-1, 1:], inside[1:, 1:], inside[1:, :-1]], axis=-1)
    onward = {}
    for up, across in np.argwhere(corners.any(axis=-1) & ~corners.all(axis=-1)).tolist():
        within = corners[up, across].tolist() * 2
        sides = [(2 * across + right, 2 * up + above) for right, above in _SIDES] * 2
        for side in range(4):
            if within[side] and not within[side + 1]:
                onward[sides[side]] = sides[within.index(True, side + 1) - 1]
    return onward


def _smoothed(loop: Array) -> Array:
    """A short loop gets fewer passes, or it would shrink to nothing. A long one needs only every other point."""
    for _ in range(min(_PASSES, len(loop) // 8)):
        loop = (np.roll(loop, 1, axis=0) + 2 * loop + np.roll(loop, -1, axis=0)) / 4
    return loop[::2] if len(loop) > 400 else loop
