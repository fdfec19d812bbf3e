"""How the interpolator reads curves: as the rows of a table, or one by one."""

from typing import Any, Self

import numpy as np

from .._numerics.channels import with_channels
from .._typing import Array, CurvesLike, GridLike
from .._validation import (
    Curve,
    Description,
    Layout,
    are_times_of_day,
    as_clock,
    as_separate_curves,
    check_grid,
    check_same_layout,
    clock_texts,
    is_ragged,
    quote_some,
    resembles_clock,
    warn,
    wraps_around,
)
from ._clocks import clock_or_stretch, even_grid, on_one_night


class Reader:
    """What a fit learnt of its input. ``owner`` is the interpolator."""

    def __init__(self, has_clock: bool) -> None:
        self.has_clock = has_clock  # and not mere positions

    def grid_for(self, curves: list[Curve], n_points: int | None) -> Array:
        clocks = list(map(clock_or_stretch, curves))
        times = np.concatenate(clocks if self.has_clock else [[0.0, 1.0]])
        return even_grid(times, n_points or max(map(len, clocks)))

    def read(self, owner: Any, X: CurvesLike) -> list[Curve]:
        """Read new curves, which need not come as those of the fit did."""
        if is_ragged(X):
            return as_separate_curves(X, owner._layout.channel_names)
        table = owner._describe(X)
        clock = self._clock_for(owner, table, _clock_of(table, owner.grid_points))
        return _rows(table, clock, owner.grid_points)

    def _clock_for(
        self, owner: Any, table: Description, own: Array | None
    ) -> Array | None:
        # Other points are welcome, but not the same ones in another order.
        layout = owner._layout._replace(grid=None)
        if sorted(layout.labels) != sorted(table.layout.labels):
            layout = layout._replace(labels=())
        check_same_layout(layout, table.layout)
        return own


class ListReader(Reader):
    @classmethod
    def fit(cls, owner: Any, X: CurvesLike) -> tuple[Self, list[Curve]]:
        if owner.grid_points is not None:
            raise ValueError(
                "grid_points is the clock of a table's columns, but X is a list of "
                "separate curves. Pass (times, values) tuples, and set n_points."
            )
        for name in ("n_features_in_", "feature_names_in_"):
            vars(owner).pop(name, None)  # left by an earlier fit to a table
        first, *_ = curves = on_one_night(as_separate_curves(X))
        owner._layout = Layout(None, (), first.channels, len(first.values))
        return cls(first.clock is not None), curves


class TableReader(Reader):
    def __init__(self, clock: Array, has_clock: bool) -> None:
        super().__init__(has_clock)
        self.clock = clock

    @classmethod
    def fit(cls, owner: Any, X: CurvesLike, y: Any) -> tuple[Self, list[Curve]]:
        table = owner._describe(X)
        n_points = owner._learn_layout(table, y).shape[-1]
        clock = _clock_of(table, owner.grid_points)
        reader = cls(np.arange(n_points) if clock is None else clock, clock is not None)
        # Where every curve spans the table, the first stands for all.
        alike = not np.isnan(table.values[..., [0, -1]]).any() and not owner.from_start
        table = table._replace(values=table.values[: 1 if alike else None])
        return reader, _rows(table, reader.clock, owner.grid_points)

    def grid_for(self, curves: list[Curve], n_points: int | None) -> Array:
        return self.clock if n_points is None else even_grid(self.clock, n_points)

    def _clock_for(
        self, owner: Any, table: Description, own: Array | None
    ) -> Array | None:
        """Follow a table's own clock, if the fit followed one too."""
        if self.has_clock and owner.grid_points is None and own is not None:
            return super()._clock_for(owner, table, own)
        owner._check_shape(table)
        known, labels, clock = owner._layout.labels, table.layout.labels, table.clock
        if clock is None or sorted(labels) == sorted(known):
            check_same_layout(owner._layout, table.layout)
            return self.clock
        check_same_layout(owner._layout._replace(labels=()), table.layout)
        texts = clock_texts(clock)
        if texts != clock_texts(self.clock) and (known or owner.grid_points is None):
            cause = (
                "They are 0, 1, 2, ..., which cannot be told from column numbers: if "
                "they are a clock, name it, as in X.rename_axis(columns='time')"
                if texts == clock_texts(np.arange(len(clock)))
                else "To use them, fit on a table labelled by its clock, with no "
                "grid_points"
            )
            warn(f"The labels of X are ignored for the clock learned in fit. {cause}.")
        return self.clock


def _rows(table: Description, clock: Array | None, grid: GridLike) -> list[Curve]:
    daily = grid is None and table.points is not None and are_times_of_day(table.points)
    return [Curve(clock, values, (), daily) for values in with_channels(table.values)]


def _clock_of(table: Description, grid_points: GridLike) -> Array | None:
    """Return the given clock, or the labels if they can be one and are meant to."""
    for grid in (grid_points, table.grid):
        if grid is not None:
            check_grid(grid, table.values.shape)
            return as_clock(grid).copy()
    labels, clock, is_frame = table.points, table.clock, table.frame is not None
    is_text = labels is not None and all(isinstance(label, str) for label in labels)
    if clock is None:
        if is_text and resembles_clock(list(labels)):
            _warn_of_unused(
                labels, "They can be read in more than one way, or in none."
            )
        return None
    counts = clock.dtype.kind in "iuf" and np.array_equal(clock, np.arange(len(clock)))
    if counts and is_frame and getattr(labels, "name", None) is None:
        return None  # default labels mean no more than an array's column numbers do
    if wraps_around(clock):
        return None  # evenly spaced, as columns without a clock are
    try:
        check_grid(clock, table.values.shape)
    except ValueError as error:
        if is_frame and not is_text:
            raise
        _warn_of_unused(labels, str(error).replace("grid_points", "The clock"))
        return None
    return clock.copy()


def _warn_of_unused(labels: Any, cause: str) -> None:
    warn(
        f"The labels {quote_some(labels)} are not used as a clock, so the points count "
        f"as evenly spaced. {cause} To use them, convert them, for example with "
        "pandas.to_datetime(X.columns, format=...), or pass grid_points."
    )
