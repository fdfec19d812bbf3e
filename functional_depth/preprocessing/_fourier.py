"""Smoothing by a Fourier basis."""

from typing import Any, Self

import numpy as np
from scipy.linalg import orth

from .._base import Preprocessor, all_or_nothing
from .._kernels.distances import project
from .._typing import CurvesLike, GridLike
from .._validation import check_integer, check_number


class FourierSmoother(Preprocessor):
    """Smooth periodic curves by a least-squares fit of sines and cosines.

    Parameters
    ----------
    n_basis : int, default=65
        An odd number of functions: a constant, and a sine and a cosine for each
        frequency. With as many as there are points, curves pass unchanged.
    period : float, default=None
        In the grid's units, or seconds for times. None takes the grid's span plus one
        mean step, as for 365 daily values.
    grid_points : array-like of shape (n_points,), default=None
        Where the curves are sampled. None means 0, 1, 2 and so on.

    Attributes
    ----------
    basis_ : ndarray of shape (n_points, n_functions)
        Orthonormal columns that span the smooth curves.

    Examples
    --------
    >>> from functional_depth.preprocessing import FourierSmoother
    >>> FourierSmoother(n_basis=3).fit_transform([[4, 0, 4, 0]]).round(6)
    array([[2., 2., 2., 2.]])
    """

    def __init__(
        self,
        *,
        n_basis: int = 65,
        period: float | None = None,
        grid_points: GridLike = None,
    ) -> None:
        self.n_basis = n_basis
        self.period = period
        self.grid_points = grid_points

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Build the basis for curves like ``X``, of shape (n_curves, n_points)."""
        if check_integer(self.n_basis, "n_basis", 1) % 2 == 0:
            raise ValueError(
                f"n_basis must be odd, as sines and cosines come in pairs. Use "
                f"{self.n_basis + 1}."
            )
        curves = self._check_fit_input(X, y)
        n_points = curves.shape[-1]
        grid = self._check_grid(self.grid_points, curves)
        grid = np.arange(float(n_points)) if grid is None else grid - grid.min()
        period = grid.max() * n_points / (n_points - 1) if n_points > 1 else 1.0
        if self.period is not None:
            period = check_number(self.period, "period", 0, ends="()")
        angles = np.outer(
            2 * np.pi * grid / period, np.arange(1, self.n_basis // 2 + 1)
        )
        functions = np.column_stack([np.ones(n_points), np.sin(angles), np.cos(angles)])
        self.basis_ = orth(functions, rcond=1e-10)
        return self

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the smoothed curves, on the same grid."""
        curves = self._check_input(X)
        # Not BLAS: a detector must recognise a training curve in any batch.
        coefficients = project(curves.reshape(-1, curves.shape[-1]), self.basis_)
        return self._output(project(coefficients, self.basis_.T).reshape(curves.shape))
