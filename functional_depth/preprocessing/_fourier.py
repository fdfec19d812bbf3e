"""Smoothing by a Fourier basis."""

from typing import Any, Self

import numpy as np
from scipy.linalg import orth

from .._base import Preprocessor, all_or_nothing
from .._kernels.distances import project
from .._typing import CurvesLike, Floats, GridLike
from .._validation import check_integer, check_number

_RANK_TOLERANCE = 1e-10  # drops functions that on this grid merely repeat others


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
        times = np.arange(float(n_points)) if grid is None else grid - grid.min()
        harmonics = np.arange(1, self.n_basis // 2 + 1)
        angles = np.outer(2 * np.pi * times / self._period_of(times), harmonics)
        functions = np.column_stack([np.ones(n_points), np.sin(angles), np.cos(angles)])
        self.basis_ = orth(functions, rcond=_RANK_TOLERANCE)
        return self

    def _period_of(self, times: Floats) -> float:
        """Return the given period, or else the span of ``times`` plus a mean step."""
        if self.period is not None:
            return check_number(self.period, "period", 0, ends="()")
        n_points = len(times)
        return float(times.max() * n_points / (n_points - 1)) if n_points > 1 else 1.0

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the smoothed curves, on the same grid."""
        curves = self._check_input(X, allow_empty=True)
        # Not BLAS, whose rounding depends on the batch: a detector later in a pipeline
        # recognises a training curve only if its bits are the same.
        coefficients = project(curves.reshape(-1, curves.shape[-1]), self.basis_)
        smoothed = project(coefficients, self.basis_.T)
        return self._output(smoothed.reshape(curves.shape))
