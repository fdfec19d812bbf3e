"""A small table of whole numbers, and an uneven grid for it."""

from types import SimpleNamespace

import numpy as np

from tests.common import curves

X = (10 * curves(n=24, n_points=5).data).round()
STEPS = np.array([0, 1, 2, 5, 11])


def fdatagrid(values, grid):
    """Mimic the two attributes by which a scikit-fda FDataGrid is known."""
    return SimpleNamespace(data_matrix=np.atleast_3d(values), grid_points=(grid,))
