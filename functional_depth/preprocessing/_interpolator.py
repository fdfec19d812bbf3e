"""Gaps, and curves that do not share a grid."""

from typing import Any, Self

import numpy as np
from sklearn.base import OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._base import CurveEstimator
from .._typing import Array, CurvesLike, Floats, GridLike
from .._validation import (
    as_clock,
    as_separate_curves,
    check_choice,
    check_grid,
    check_integer,
    column_labels,
    is_ragged,
    own_grid,
)


class CurveInterpolator(OneToOneFeatureMixin, TransformerMixin, CurveEstimator):
    """Fill gaps by straight lines along each curve, and put all curves on one grid.

    ``X`` is one of:

    - a table with NaN for gaps. Its clock is ``grid_points``, or else a frame's number
      or date labels, or else the column number;
    - a list of pandas Series, or of ``(times, values)`` tuples, each on its own clock;
    - a list of curves of different lengths, each stretched over the whole grid.

    Parameters
    ----------
    n_points : int, default=None
        Learn an even grid of this many points, from the earliest time to the latest.
        None keeps a table's own grid, and takes the length of a list's longest curve.
    ends : {"constant", "nan"}, default="constant"
        Before a curve's first reading and after its last, repeat that reading, or
        leave NaN for a depth that accepts it. Nothing is extrapolated.
    grid_points : array-like of shape (n_columns,), default=None
        The clock of a table's columns.

    Attributes
    ----------
    grid_points_ : ndarray
        The grid of the output: numbers or times, like the input's.

    Examples
    --------
    >>> from numpy import nan
    >>> from functional_depth.preprocessing import CurveInterpolator
    >>> CurveInterpolator().fit_transform([[nan, 1, nan, 3]])
    array([[1., 1., 2., 3.]])
    >>> CurveInterpolator().fit_transform([[0, 4], [1, 5, 3]])
    array([[0., 2., 4.],
           [1., 5., 3.]])
    """

    def __init__(
        self,
        *,
        n_points: int | None = None,
        ends: str = "constant",
        grid_points: GridLike = None,
    ) -> None:
        self.n_points = n_points
        self.ends = ends
        self.grid_points = grid_points

    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Learn the common grid from the curves ``X``."""
        check_choice(self.ends, "ends", ("constant", "nan"))
        if self.n_points is not None:
            check_integer(self.n_points, "n_points", 2)
        self._table_clock: Array | None = None
        if is_ragged(X):
            self._fit_list(X)
            return self
        curves = self._check_fit_input(X)
        clock = self._clock_of_table(X, curves)
        self._has_clock = clock is not None
        self._table_clock = np.arange(curves.shape[1]) if clock is None else clock
        self.grid_points_ = self._table_clock
        if self.n_points is not None:
            self.grid_points_ = _even_grid(self._table_clock, self.n_points)
        return self

    def _fit_list(self, X: CurvesLike) -> None:
        if self.grid_points is not None:
            raise ValueError(
                "grid_points is the clock of a table's columns, but X is a list of "
                "separate curves. Pass (times, values) tuples, and set n_points."
            )
        for name in ("n_features_in_", "feature_names_in_"):
            self.__dict__.pop(name, None)  # left by an earlier fit to a table
        curves = as_separate_curves(X)
        clocks = [clock for clock, _ in curves if clock is not None]
        self._has_clock = bool(clocks)
        times = np.concatenate(clocks) if clocks else np.array([0.0, 1.0])
        longest = max(len(values) for _, values in curves)
        self.grid_points_ = _even_grid(times, self.n_points or longest)

    def _clock_of_table(self, X: CurvesLike, curves: Floats) -> Array | None:
        labels = column_labels(X)
        if labels is not None and np.array_equal(labels, np.arange(len(labels))):
            # Default labels mean no more than an array's column numbers do.
            labels = labels if X.columns.name is not None else None
        for clock in (self.grid_points, own_grid(X), labels):
            if clock is not None:
                check_grid(clock, curves.shape)
                return as_clock(clock).copy()
        return None

    def transform(self, X: CurvesLike) -> Floats:
        """Return the curves on ``grid_points_``, of shape (n_curves, n_points)."""
        check_is_fitted(self)
        target = self._positions(self.grid_points_)
        outside = np.nan if self.ends == "nan" else None
        rows = []
        for row, (times, values) in enumerate(self._read(X)):
            seen = np.flatnonzero(~np.isnan(values))[
                :: -1 if times[0] > times[-1] else 1
            ]
            if times[seen[0]] > target.max() or times[seen[-1]] < target.min():
                raise ValueError(
                    f"The curve in row {row} lies wholly outside the grid learned in "
                    "fit. Measure time from each curve's own start, such as the time "
                    "of day."
                )
            rows.append(np.interp(target, times[seen], values[seen], outside, outside))
        return np.array(rows)

    def _read(self, X: CurvesLike) -> list[tuple[Floats, Floats]]:
        """Return each curve's positions and values."""
        if is_ragged(X):
            return [(self._place(t, len(v)), v) for t, v in as_separate_curves(X)]
        curves = self._as_curves(X)
        clock = self._clock_of_table(X, curves)
        brings_clock = clock is not None and self.grid_points is None
        if self._table_clock is not None and not (brings_clock and self._has_clock):
            self._check_input(X)
            clock = self._table_clock
        times = self._place(clock, curves.shape[1])
        return [(times, values) for values in curves]

    def _place(self, clock: Array | None, length: int) -> Floats:
        if clock is not None:
            return self._positions(clock)
        first, last = self._positions(self.grid_points_[[0, -1]])
        return np.linspace(first, last, length)

    def _positions(self, clock: Array) -> Floats:
        grid = self.grid_points_
        kinds = {clock.dtype.kind, grid.dtype.kind}
        if kinds <= set("iuf"):
            return clock.astype(np.float64)
        if len(kinds) > 1:
            raise ValueError(
                f"X has times of type {clock.dtype}, but the grid learned in fit has "
                f"{grid.dtype}. Use one kind of clock for all curves."
            )
        return np.asarray((clock - grid[0]) / np.timedelta64(1, "s"))

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Return a table's own column names if its grid is kept, or else x0, x1, ..."""
        check_is_fitted(self)
        if self._table_clock is not None and self.n_points is None:
            return np.asarray(super().get_feature_names_out(input_features))
        return np.array([f"x{i}" for i in range(len(self.grid_points_))], dtype=object)

    def _allows_nan(self) -> bool:
        return True


def _even_grid(times: Array, n_points: int) -> Array:
    first, last = times.min(), times.max()
    if times.dtype.kind not in "mM":
        return np.linspace(float(first), float(last), n_points)
    # Added in microseconds at least, so that a step may be a part of a day.
    span = last - first + np.timedelta64(0, "us")
    grid = first + span * np.linspace(0, 1, n_points)
    grid[-1] = last
    return np.asarray(grid)
