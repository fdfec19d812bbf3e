"""Slopes of curves."""

from typing import Any, Self

import numpy as np

from .._base import Preprocessor, all_or_nothing
from .._typing import CurvesLike, Floats, GridLike
from .._validation import check_integer, is_even


class CurveDerivative(Preprocessor):
    """Replace curves by their derivatives, on the same grid.

    Differences are central, and one-sided at the ends. They amplify noise, so smooth
    noisy curves first.

    Parameters
    ----------
    order : int, default=1
        1 gives the slope and 2 the curvature.
    grid_points : array-like of shape (n_points,), default=None
        Where the curves are sampled. Slopes are per unit of the grid, per second for
        dates and time deltas, and per column for None.

    Examples
    --------
    >>> from functional_depth.preprocessing import CurveDerivative
    >>> CurveDerivative().fit_transform([[0, 1, 4, 9]])
    array([[1., 2., 4., 5.]])
    """

    def __init__(self, *, order: int = 1, grid_points: GridLike = None) -> None:
        self.order = order
        self.grid_points = grid_points

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Check the curves ``X``, of shape (n_curves, n_points), against the grid."""
        check_integer(self.order, "order", 1)
        curves = self._check_fit_input(X, y)
        if curves.shape[-1] < 2:
            raise ValueError(
                "A slope needs two points, but X has n_features=1. If X is one curve, "
                "transpose it."
            )
        grid = self._check_grid(self.grid_points, curves)
        self._spacing: Floats | float = 1.0 if grid is None else grid
        if grid is not None and is_even(grid):
            # With one step for all points, rounding cannot make equal slopes differ.
            self._spacing = float(grid[-1] - grid[0]) / (len(grid) - 1)
        return self

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the derivative of each curve."""
        curves = self._check_input(X, allow_empty=True)
        for _ in range(self.order):
            curves = np.gradient(curves, self._spacing, axis=-1)
        return self._output(curves)
