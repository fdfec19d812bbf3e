"""Gaps, and curves that do not share a grid."""

from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from .._base import Preprocessor, all_or_nothing
from .._typing import Array, CurvesLike, Floats, GridLike
from .._validation import (
    Curve,
    Layout,
    as_clock,
    check_choice,
    check_flag,
    check_integer,
    clock_of,
    clock_texts,
    is_ordered,
    is_ragged,
)
from ._clocks import even_grid, from_own_start, on_the_day_of, span_of, warn_if_apart
from ._readers import ListReader, Reader, TableReader

_CLOCK_KINDS = {"M": "dates", "m": "times of day or time deltas"}  # by dtype.kind


class CurveInterpolator(Preprocessor):
    """Fill gaps by straight lines along each curve, and put all curves on one grid.

    ``X`` is one of:

    - a table with NaN for gaps. Its clock is ``grid_points``, or else its labels if
      they are numbers, dates or times, also as text, or else the column number;
    - a list of pandas Series, or of ``(times, values)`` tuples, each on its own clock;
    - a list of curves of different lengths, each stretched over the whole grid.

    In a list, a curve with channels is a frame with a column for each, or has values of
    shape (n_channels, n_points). Each channel is filled by itself. A dict of curves,
    and a frame with curves in its cells, are read as lists.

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
    from_start : bool, default=False
        Whether to measure time from each curve's own first reading, as successive days
        or runs need.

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
        from_start: bool = False,
    ) -> None:
        self.n_points = n_points
        self.ends = ends
        self.grid_points = grid_points
        self.from_start = from_start

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Learn the common grid from the curves ``X``."""
        check_choice(self.ends, "ends", ("constant", "nan"))
        check_flag(self.from_start, "from_start")
        if self.n_points is not None:
            check_integer(self.n_points, "n_points", 2)
        self._output_names: Array | None = None  # set only in older stored formats
        self._reader: Reader
        if is_ragged(X):
            self._reader, curves = ListReader.fit(self, X)
        else:
            self._reader, curves = TableReader.fit(self, X, y)
        if self.from_start:
            self.grid_points_ = self._grid_from_start(curves)
            return self
        if self._reader.has_clock:
            warn_if_apart(curves)
        self.grid_points_ = self._reader.grid_for(curves, self.n_points)
        return self

    def _grid_from_start(self, curves: list[Curve]) -> Array:
        """Return an even grid from zero to the longest curve's duration."""
        spans = [span_of(from_own_start(curve)) for curve in curves]
        most_readings = max(_count_readings(curve) for curve in curves)
        return even_grid(np.concatenate(spans), self.n_points or most_readings)

    def _take_clock(self, layout: Layout) -> None:
        clock = clock_of(layout.labels or None)
        if self.grid_points is None and clock is not None and is_ordered(clock):
            self.grid_points = clock

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the curves on ``grid_points_``, of shape (n_curves, n_points)."""
        check_is_fitted(self)
        grid = self._as_numbers(self.grid_points_)
        curves = self._reader.read(self, X)
        n_channels = len(curves[0].values)
        self._check_channels((0, n_channels, 0))
        output = np.array(
            [self._interpolate(curve, grid, row) for row, curve in enumerate(curves)]
        )
        return self._output(output[:, 0] if n_channels == 1 else output)

    def _interpolate(self, curve: Curve, grid: Floats, row: int) -> list[Floats]:
        """Return each channel of a curve on the grid. ``row`` is for messages."""
        times = self._times_of(curve, grid)
        first, last = span_of(Curve(times, curve.values))
        if first > grid.max() or last < grid.min():
            raise ValueError(
                f"The curve in row {row} lies wholly outside the grid learned in fit. "
                "Measure time from each curve's own start, with from_start=True."
            )
        outside = np.nan if self.ends == "nan" else None  # None repeats the end reading
        channels = []
        for channel, values in enumerate(curve.values):
            observed = np.flatnonzero(~np.isnan(values))
            if times[0] > times[-1]:  # np.interp needs ascending times
                observed = observed[::-1]
            if len(observed):
                channels.append(
                    np.interp(grid, times[observed], values[observed], outside, outside)
                )
            elif self.ends == "nan":
                channels.append(np.full(len(grid), np.nan))
            else:
                raise ValueError(
                    f"Channel {channel} of the curve in row {row} is all missing "
                    "(NaN). Drop the curve, or keep the gap with ends='nan'."
                )
        return channels

    def _times_of(self, curve: Curve, grid: Floats) -> Floats:
        """Return the times of a curve's points, as numbers like those of ``grid``."""
        if curve.clock is None:  # it is stretched over the whole grid
            return np.linspace(grid[0], grid[-1], curve.values.shape[1])
        if self.from_start:
            curve = from_own_start(curve)
        else:
            curve = on_the_day_of(self.grid_points_, curve)
        return self._as_numbers(as_clock(curve.clock))

    def _as_numbers(self, clock: Array) -> Floats:
        """Return a clock as floats. Times become seconds from the grid's start."""
        kind = clock.dtype.kind
        learned_kind = self.grid_points_.dtype.kind
        if kind in "iuf" and learned_kind in "iuf":
            return clock.astype(np.float64)
        if kind != learned_kind:
            found = _CLOCK_KINDS.get(kind, "numbers")
            learned = _CLOCK_KINDS.get(learned_kind, "numbers")
            raise ValueError(
                f"The clock of X has {found}, but the grid learned in fit has "
                f"{learned}. Use one kind of clock for all curves."
            )
        return np.asarray((clock - self.grid_points_[0]) / np.timedelta64(1, "s"))

    def _point_names(self, input_features: Any) -> Array:
        """Keep text labels if the grid is kept, and else write out the grid."""
        if self._output_names is not None:
            return self._output_names.copy()
        is_table = isinstance(self._reader, TableReader)
        keeps_grid = is_table and self.n_points is None and not self.from_start
        if keeps_grid:
            names = super()._point_names(input_features)  # x0, x1, ... if it has none
            if input_features is not None or hasattr(self, "feature_names_in_"):
                return names
            if not self._reader.has_clock:
                labels = self._layout.labels
                return np.array(labels, dtype=object) if labels else names
        return np.array(clock_texts(self.grid_points_), dtype=object)

    def _allows_nan(self) -> bool:
        return True


def _count_readings(curve: Curve) -> int:
    """Return the number of points at which any channel is observed."""
    return int((~np.isnan(curve.values).all(axis=0)).sum())
