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

_KINDS = {"M": "dates", "m": "times of day or time deltas"}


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
        spans = [span_of(from_own_start(curve)) for curve in curves]
        seen = (~np.isnan(curve.values).all(axis=0) for curve in curves)
        longest = max(int(points.sum()) for points in seen)
        return even_grid(np.concatenate(spans), self.n_points or longest)

    def _take_clock(self, layout: Layout) -> None:
        clock = clock_of(layout.labels or None)
        if self.grid_points is None and clock is not None and is_ordered(clock):
            self.grid_points = clock

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the curves on ``grid_points_``, of shape (n_curves, n_points)."""
        check_is_fitted(self)
        target = self._positions(self.grid_points_)
        curves = self._reader.read(self, X)
        self._check_channels((0, len(curves[0].values), 0))
        rows = np.array(
            [self._interpolate(*each, target) for each in enumerate(curves)]
        )
        return self._output(rows[:, 0] if rows.shape[1] == 1 else rows)

    def _interpolate(self, row: int, curve: Curve, target: Floats) -> list[Floats]:
        values = curve.values
        if curve.clock is None:
            times = np.linspace(target[0], target[-1], values.shape[1])
        elif self.from_start:
            times = self._positions(as_clock(from_own_start(curve).clock))
        else:
            times = self._positions(
                as_clock(on_the_day_of(self.grid_points_, curve).clock)
            )
        first, last = span_of(Curve(times, values))
        if first > target.max() or last < target.min():
            raise ValueError(
                f"The curve in row {row} lies wholly outside the grid learned in fit. "
                "Measure time from each curve's own start, with from_start=True."
            )
        outside = np.nan if self.ends == "nan" else None
        channels = []
        for c, channel in enumerate(values):
            seen = np.flatnonzero(~np.isnan(channel))[
                :: -1 if times[0] > times[-1] else 1
            ]
            if len(seen):
                channels.append(
                    np.interp(target, times[seen], channel[seen], outside, outside)
                )
            elif self.ends == "nan":
                channels.append(np.full(len(target), np.nan))
            else:
                raise ValueError(
                    f"Channel {c} of the curve in row {row} is all missing (NaN). Drop "
                    "the curve, or keep the gap with ends='nan'."
                )
        return channels

    def _positions(self, clock: Array) -> Floats:
        grid = self.grid_points_
        kinds = {clock.dtype.kind, grid.dtype.kind}
        if kinds <= set("iuf"):
            return clock.astype(np.float64)
        if len(kinds) > 1:
            found, learned = (
                _KINDS.get(c.dtype.kind, "numbers") for c in (clock, grid)
            )
            raise ValueError(
                f"The clock of X has {found}, but the grid learned in fit has "
                f"{learned}. Use one kind of clock for all curves."
            )
        return np.asarray((clock - grid[0]) / np.timedelta64(1, "s"))

    def _point_names(self, input_features: Any) -> Array:
        """Keep text labels if the grid is kept, and else write out the grid."""
        if self._output_names is not None:
            return self._output_names.copy()
        is_table = isinstance(self._reader, TableReader)
        if is_table and self.n_points is None and not self.from_start:
            names, has_clock = (
                super()._point_names(input_features),
                self._reader.has_clock,
            )
            given = input_features is not None or hasattr(self, "feature_names_in_")
            if given or not (has_clock or self._layout.labels):
                return names
            if not has_clock:
                return np.array(self._layout.labels, dtype=object)
        return np.array(clock_texts(self.grid_points_), dtype=object)

    def _allows_nan(self) -> bool:
        return True
