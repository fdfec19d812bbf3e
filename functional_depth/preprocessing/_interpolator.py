"""Gaps, and curves that do not share a grid."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from .._base import Preprocessor, all_or_nothing
from .._typing import Array, Booleans, CurvesLike, Floats, GridLike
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
    name_rows,
    names_of,
    quote_some,
    warn,
    without_coordinates,
)
from ._clocks import (
    are_apart,
    crowding_curve,
    even_grid,
    from_own_start,
    on_the_day_of,
    overruns,
    read_clock_at,
    span_of,
)
from ._durations import common_step, duration_of
from ._readers import ListReader, Reader, TableReader

_DURATION = "duration"
_CLOCK_KINDS = {"M": "dates", "m": "times of day or time deltas"}  # by dtype.kind


class CurveInterpolator(Preprocessor):
    """Fill gaps by straight lines along each curve, and put all curves on one grid.

    ``X`` is one of:

    - a table with NaN for gaps. Its clock is ``grid_points``, or else its labels if
      they are numbers, dates or times, also as text, or else the column number;
    - a list of pandas Series, xarrays or ``(times, values)`` tuples, each on its
      own clock. A short one is padded, and one that overruns the grid is cut off;
    - a list of bare arrays of different lengths, each stretched over the whole grid.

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
    duration : bool, default=False
        Whether to add a last channel, ``"duration"``, which is constant along each
        curve: the time from its first reading to its last. It is in seconds for dates
        and time deltas, and in steps for a curve without a clock.

    Attributes
    ----------
    grid_points_ : ndarray
        The grid of the output: numbers or times, like the input's.

    Notes
    -----
    ``transform`` warns of curves that pass either end of the grid by more than five
    of their own steps and 2% of the grid. With ``duration=True``, a curve that
    is longer than the grid gets no warning, as its duration shows that.

    If nine in ten of the training durations are within a fifth of a step of a multiple
    of the logger's step, any such duration is rounded to it. This takes ten curves.

    A channel with no reading stays NaN, and so does a new curve with none.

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

    duration: bool = False  # for subclasses whose constructor does not take it

    def __init__(
        self,
        *,
        n_points: int | None = None,
        ends: str = "constant",
        grid_points: GridLike = None,
        from_start: bool = False,
        duration: bool = False,
    ) -> None:
        self.n_points = n_points
        self.ends = ends
        self.grid_points = grid_points
        self.from_start = from_start
        self.duration = duration

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Learn the common grid from the curves ``X``."""
        check_choice(self.ends, "ends", ("constant", "nan"))
        check_flag(self.from_start, "from_start")
        check_flag(self.duration, "duration")
        if self.n_points is not None:
            check_integer(self.n_points, "n_points", 2)
        self._output_names: Array | None = None  # set only in older stored formats
        bare = without_coordinates(X)
        curves = self._fit_reader(X if self.grid_points is None else bare, y)
        if self._reader.has_clock and not self.from_start and are_apart(curves):
            effect = "each curve gets only a small part of the common grid"
            if bare is not X:  # a DataArray's coordinate may merely date it
                effect = "they are not used"
                curves = self._fit_reader(bare, y)
            warn(
                f"The curves' clocks hardly overlap, so {effect}. If they are "
                "successive days or runs, measure time from each curve's own start, "
                "with CurveInterpolator(from_start=True)."
            )
        if self.duration and _DURATION in self._layout.channel_names:
            raise ValueError(
                f"X has a channel {_DURATION!r} already. Rename it, or pass "
                "duration=False."
            )
        if self.from_start:
            self.grid_points_ = self._grid_from_start(curves)
        else:
            self.grid_points_ = self._reader.grid_for(curves, self.n_points)
        is_list = isinstance(self._reader, ListReader)
        if is_list and self._reader.has_clock and self.n_points is None:
            self._warn_if_coarse(X, curves)
        self._step = None
        if self.duration and self._reader.has_clock:
            grid = self._as_numbers(self.grid_points_)
            self._step = common_step(
                [np.sort(self._times_of(c, grid)[c.is_seen]) for c in curves]
            )
        return self

    def _fit_reader(self, X: CurvesLike, y: Any) -> list[Curve]:
        self._reader: Reader
        if is_ragged(X):
            self._reader, curves = ListReader.fit(self, X)
        else:
            self._reader, curves = TableReader.fit(self, X, y)
        return curves

    def _warn_if_coarse(self, X: CurvesLike, curves: list[Curve]) -> None:
        row = crowding_curve(curves, len(self.grid_points_))
        if row is not None:
            warn(
                f"The curve in {name_rows([row], names_of(X))} lasts so long for its "
                "readings that the grid is coarse, and most other curves keep under "
                "half of theirs. If it spans a pause or a hole in the log, drop it. "
                "Otherwise set n_points."
            )

    def _grid_from_start(self, curves: list[Curve]) -> Array:
        """Return an even grid from zero to the longest curve's duration."""
        spans = [span_of(from_own_start(curve)) for curve in curves]
        most_readings = max(int(curve.is_seen.sum()) for curve in curves)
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
        n_channels = self._layout.n_channels
        output = np.full((len(curves), len(self._output_channels()), len(grid)), np.nan)
        first, last = grid.min(), grid.max()
        cut_off = []
        for row, curve in enumerate(curves):
            if not (is_seen := curve.is_seen).any():
                continue
            if len(curve.values) != n_channels:
                self._refuse_channels(curve)
            times = self._times_of(curve, grid)
            ascending = np.s_[:: 1 if times[0] <= times[-1] else -1]
            seen = times[is_seen][ascending]
            if seen[0] > last or seen[-1] < first:
                raise ValueError(
                    f"The curve in {name_rows([row], names_of(X))} lies wholly outside "
                    "the grid learned in fit. Measure time from each curve's own "
                    "start, with from_start=True."
                )
            for c, values in enumerate(curve.values[:, ascending]):
                output[row, c] = self._interpolate(values, times[ascending], grid)
            duration = 0.0
            if self.duration:
                output[row, -1] = duration = self._duration_of(curve, seen)
            if duration <= last - first and overruns(seen, first, last):
                cut_off.append(row)
        self._warn_if_cut_off(X, cut_off)
        if self.ends == "constant":
            _warn_of_dead_channels(X, np.isnan(output[:, :n_channels, 0]))
        return self._output(output[:, 0] if output.shape[1] == 1 else output)

    def _refuse_channels(self, curve: Curve) -> None:
        known = self._layout.channel_names
        if curve.channels and known:
            odd = quote_some(sorted({*known} ^ {*curve.channels}))
            raise ValueError(
                f"X has {len(curve.values)} channel(s), but fit had {len(known)}. They "
                f"differ in {odd}. Pass the same columns of numbers."
            )
        self._check_channels((0, len(curve.values), 0))

    def _interpolate(self, values: Floats, times: Floats, grid: Floats) -> Floats:
        """Return one channel on the grid, given its ascending times."""
        seen = np.flatnonzero(~np.isnan(values))
        if not len(seen):
            return np.full(len(grid), np.nan)
        outside = np.nan if self.ends == "nan" else None  # None repeats the end reading
        return np.asarray(np.interp(grid, times[seen], values[seen], outside, outside))

    def _duration_of(self, curve: Curve, seen: Floats) -> float:
        """Return a curve's duration, given the sorted times of its readings."""
        if curve.clock is None and self._reader.has_clock:
            raise ValueError(
                "The durations in fit were measured on the curves' clocks, but these "
                "curves have none. Pass Series, frames or (times, values) tuples."
            )
        if curve.clock is None:
            return float(np.ptp(np.flatnonzero(curve.is_seen)))
        return duration_of(seen, self._step)

    def _warn_if_cut_off(self, X: CurvesLike, cut_off: list[int]) -> None:
        if cut_off:
            ends = " to ".join(clock_texts(self.grid_points_[[0, -1]]))
            warn(
                f"{len(cut_off)} curve(s), in {name_rows(cut_off, names_of(X))}, "
                f"overrun the grid learned in fit, {ends}, and are cut off. To judge "
                "a curve's length, fit with duration=True, and with from_start=True if "
                "it may start late. To keep all readings, fit on curves as long, or "
                "pass bare arrays, which are stretched."
            )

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

    def _output_channels(self, given: tuple[str, ...] = ()) -> Sequence[str | int]:
        is_table = isinstance(self._reader, TableReader)
        channels = super()._output_channels(given if is_table else ())
        return [*map(str, channels), _DURATION] if self.duration else channels

    def _output_points(self, given: Any) -> Any:
        """Return the grid. One of column numbers is put on the ``given`` labels."""
        is_table = isinstance(self._reader, TableReader)
        if not is_table or self._reader.has_clock or given is None or self.from_start:
            return self.grid_points_
        if self.n_points is None:
            return given
        clock = clock_of(given)
        if clock is None:
            return self.grid_points_
        return read_clock_at(clock, self.grid_points_)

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


def _warn_of_dead_channels(X: CurvesLike, is_dead: Booleans) -> None:
    """Warn of curves that lack some channels, given a flag for each of these."""
    rows = np.flatnonzero(is_dead.any(axis=1) & ~is_dead.all(axis=1))
    if len(rows):
        warn(
            f"A channel in {name_rows(rows, names_of(X))} is all missing, and stays "
            "NaN. The depths 'auto', 'gbd' and 'fm' accept that; for others, drop the "
            "curve. With ends='nan' there is no warning."
        )
