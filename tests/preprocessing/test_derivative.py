"""Derivatives of curves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from functional_depth.preprocessing import CurveDerivative


@pytest.mark.parametrize("grid", [[0, 1, 3, 4, 8], [8, 4, 3, 1, 0], [4, 3, 2, 1, 0]])
def test_derivative(grid):
    t = np.array(grid)
    slopes = CurveDerivative(grid_points=grid).fit_transform([t**2])
    assert_allclose(slopes[0, 1:-1], 2 * t[1:-1])
    assert_allclose(
        CurveDerivative(order=2, grid_points=grid).fit_transform([t**2])[0, 2], 2
    )
