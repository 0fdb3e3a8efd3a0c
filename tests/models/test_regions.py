"""The regions of the two-parameter map have smooth edges, in the right place."""

import numpy as np
import pytest

from models.analysis.diagram import Axis
from models.analysis.maps import outcome_map, region_maps
from models.analysis.outlines import outlines
from tests.support import own


def areas(points):
    loops = [loop[~np.isnan(loop[:, 0])].T for loop in np.split(points, np.flatnonzero(np.isnan(points[:, 0])))[:-1]]
    return sorted((x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2 for x, y in loops)


def test_a_ring_has_a_hole_and_a_full_frame_keeps_its_corners():
    radius = np.hypot(*np.meshgrid(*[np.linspace(-0.5, 0.5, 201)] * 2))
    assert areas(outlines((radius > 0.2) & (radius < 0.4))) == pytest.approx([-np.pi * 0.04, np.pi * 0.16], rel=0.01)
    assert areas(outlines(radius < 9)) == pytest.approx([1], abs=1e-4)
    assert not len(outlines(radius < 0))


def test_the_edge_of_a_bistable_region_is_found_between_the_points():
    """With I' = I (b (1 + k I)(1 − I) − 1), it is bistable for 4k / (1 + k)² < b < 1."""
    model = own("S=0.5 I*=0.5", "b=0.8 k=3", "S => I: b*(1+k*I)*S*I; I -> S: I")
    x, y = Axis("b", 0.31, 1.27, False), Axis("k", 1.5, 8, False)
    is_bistable, oscillates = region_maps(model, x, y, outcome_map(model, x, y, 20))
    b, k = np.meshgrid(x.spaced(len(is_bistable)), y.spaced(len(is_bistable)))
    assert len(is_bistable) > 150
    assert np.mean(is_bistable != ((4 * k / (1 + k) ** 2 < b) & (b < 1))) < 1e-3
    assert not oscillates.any()
