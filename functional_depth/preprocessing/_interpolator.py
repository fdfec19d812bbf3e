"""Gaps, and curves that do not share a grid."""

from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from .._base import Preprocessor, all_or_nothing
from .._numerics.channels import with_channels
from .._typing import Array, CurvesLike, Floats, GridLike
from .._validation import (
    Layout,
    as_clock,
    as_separate_curves,
    as_text,
    check_choice,
    check_flag,
    check_grid,
    check_integer,
    check_same_layout,
    clock_of_labels,
    clock_texts,
    column_labels,
    is_frame,
    is_ragged,
    layout_of,
    own_grid,
    warn,
)
from ._clocks import Track, even_grid, from_own_start, span_of, warn_if_apart

_KINDS = {"M": "dates", "m": "times of day or time deltas"}


class CurveInterpolator(Preprocessor):
    """Fill gaps by straight lines along each curve, and put all curves on one grid.

    ``X`` is one of:

    - a table with NaN for gaps. Its clock is ``grid_points``, or else its labels if
      they are numbers, dates or times, also as text, or else the column number;
    - a list of pandas Series, or of ``(times, values)`` tuples, each on its own clock;
    - a list of curves of different lengths, each stretched over the whole grid.

    In a list, a curve with channels is a frame with a column for each, or has values of
    shape (n_channels, n_points). Each channel is filled by itself.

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
        self._table_clock: Array | None = None
        tracks = self._fit_list(X) if is_ragged(X) else self._fit_table(X)
        if self.from_start:
            tracks = list(map(from_own_start, tracks))
        elif self._has_clock and tracks:
            warn_if_apart(tracks)
        if self._table_clock is None or self.from_start:
            self.grid_points_ = self._grid_for(tracks)
        elif self.n_points is not None:
            self.grid_points_ = even_grid(self._table_clock, self.n_points)
        else:
            self.grid_points_ = self._table_clock
        return self

    def _fit_table(self, X: CurvesLike) -> list[Track]:
        """Learn a table's clock, and return its curves if their spans matter."""
        curves = self._check_fit_input(X)
        clock = self._clock_of_table(X, curves)
        self._has_clock = clock is not None
        self._table_clock = np.arange(curves.shape[-1]) if clock is None else clock
        if not (self.from_start or np.isnan(curves[..., [0, -1]]).any()):
            return []
        return [(self._table_clock, values) for values in with_channels(curves)]

    def _fit_list(self, X: CurvesLike) -> list[Track]:
        if self.grid_points is not None:
            raise ValueError(
                "grid_points is the clock of a table's columns, but X is a list of "
                "separate curves. Pass (times, values) tuples, and set n_points."
            )
        for name in ("n_features_in_", "feature_names_in_"):
            self.__dict__.pop(name, None)  # left by an earlier fit to a table
        curves = as_separate_curves(X)
        self._has_clock = curves[0][0] is not None
        self._layout = _layout_of_list(X, len(curves[0][1]))
        return [
            (np.linspace(0, 1, v.shape[1]) if t is None else t, v) for t, v in curves
        ]

    def _grid_for(self, tracks: list[Track]) -> Array:
        if self.from_start:
            spans = [span_of(track) for track in tracks]
            seen = (~np.isnan(values).all(axis=0) for _, values in tracks)
            longest = max(int(points.sum()) for points in seen)
            return even_grid(np.concatenate(spans), self.n_points or longest)
        times = [clock for clock, _ in tracks] if self._has_clock else [[0.0, 1.0]]
        longest = max(len(clock) for clock, _ in tracks)
        return even_grid(np.concatenate(times), self.n_points or longest)

    def _clock_of_table(self, X: CurvesLike, curves: Floats) -> Array | None:
        for clock in (self.grid_points, own_grid(X)):
            if clock is not None:
                check_grid(clock, curves.shape)
                return as_clock(clock).copy()
        return clock_of_labels(X, curves.shape)

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the curves on ``grid_points_``, of shape (n_curves, n_points)."""
        check_is_fitted(self)
        target = self._positions(self.grid_points_)
        tracks = self._read_list(X) if is_ragged(X) else self._read_table(X)
        self._check_channels((0, len(tracks[0][1]), 0))
        rows = [
            self._interpolate(row, *track, target) for row, track in enumerate(tracks)
        ]
        curves = np.array(rows)
        return self._output(curves[:, 0] if curves.shape[1] == 1 else curves)

    def _interpolate(
        self, row: int, clock: Array | None, values: Floats, target: Floats
    ) -> list[Floats]:
        if clock is None:
            times = np.linspace(target[0], target[-1], values.shape[1])
        else:
            times = self._positions(
                from_own_start((clock, values))[0] if self.from_start else clock
            )
        first, last = span_of((times, values))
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

    def _read_list(self, X: CurvesLike) -> list[tuple[Array | None, Floats]]:
        check_same_layout(self._layout, _layout_of_list(X))
        return as_separate_curves(X)

    def _read_table(self, X: CurvesLike) -> list[tuple[Array | None, Floats]]:
        curves = self._as_curves(X)
        clock = self._clock_of_table(X, curves)
        brings_clock = clock is not None and self.grid_points is None
        if self._table_clock is not None and not (brings_clock and self._has_clock):
            self._check_input(X)
            self._warn_if_labels_unused(X, self._table_clock)
            clock = self._table_clock
        else:
            check_same_layout(self._layout._replace(grid=None), layout_of(X))
        return [(clock, values) for values in with_channels(curves)]

    def _warn_if_labels_unused(self, X: CurvesLike, fitted: Array) -> None:
        labels, known = layout_of(X).labels, self._layout.labels
        clock = column_labels(X)
        if (
            clock is None
            or labels == known
            or (self.grid_points is not None and not known)
        ):
            return
        if clock_texts(clock) != clock_texts(fitted):
            cause = (
                "They are 0, 1, 2, ..., which cannot be told from column numbers: if "
                "they are a clock, name it, as in X.rename_axis(columns='time')"
                if clock_texts(clock) == clock_texts(np.arange(len(clock)))
                else "To use them, fit on a table labelled by its clock, with no "
                "grid_points"
            )
            warn(f"The labels of X are ignored for the clock learned in fit. {cause}.")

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
        kept = (
            self._table_clock is not None
            and self.n_points is None
            and not self.from_start
        )
        if kept:
            names = super()._point_names(input_features)
            given = input_features is not None or hasattr(self, "feature_names_in_")
            if given or not (self._has_clock or self._layout.labels):
                return names
            if not self._has_clock:
                return np.array(self._layout.labels, dtype=object)
        return np.array(clock_texts(self.grid_points_), dtype=object)

    def _allows_nan(self) -> bool:
        return True


def _layout_of_list(X: CurvesLike, n_channels: int = 1) -> Layout:
    first = next(iter(X))
    names = tuple(map(as_text, first.columns)) if is_frame(first) else ()
    return Layout(channel_names=names, n_channels=n_channels)
