"""How the interpolator reads curves: as the rows of a table, or one by one."""

from typing import Any, Self

import numpy as np

from .._numerics.channels import with_channels
from .._typing import Array, CurvesLike, GridLike
from .._validation import (
    Curve,
    Description,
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
    without_coordinates,
    wraps_around,
)
from ._clocks import clock_or_unit_interval, even_grid, join_across_midnight


class Reader:
    """What a fit learnt of its input. In all methods, ``owner`` is the interpolator.

    Attributes
    ----------
    has_clock : bool
        Whether the training curves came with times, and not just in an order.
    """

    def __init__(self, has_clock: bool) -> None:
        self.has_clock = has_clock

    def grid_for(self, curves: list[Curve], n_points: int | None) -> Array:
        """Return the grid of the output, given the training curves."""
        clocks = [clock_or_unit_interval(curve) for curve in curves]
        times = np.concatenate(clocks) if self.has_clock else np.array([0.0, 1.0])
        return even_grid(times, n_points or max(map(len, clocks)))

    def read(self, owner: Any, X: CurvesLike) -> list[Curve]:
        """Return new curves, which need not come in the container of the fit."""
        if not self.has_clock or owner.grid_points is not None:
            X = without_coordinates(X)  # as they were taken in fit
        if is_ragged(X):
            return as_separate_curves(X, owner._layout.channel_names, allow_empty=True)
        table = owner._describe(X, allow_empty=True)
        own_clock = _clock_of_table(table, owner.grid_points)
        clock = self._clock_for(owner, table, own_clock)
        return _split_rows(table, clock, owner.grid_points)

    def _clock_for(
        self, owner: Any, table: Description, own_clock: Array | None
    ) -> Array | None:
        """Check a new table against the fit, and return the clock to read it by."""
        # Other points are welcome, but not the same ones in another order.
        layout = owner._layout._replace(grid=None)
        if sorted(layout.columns) != sorted(table.layout.columns):
            layout = layout._replace(labels=(), arrow_columns=())
        check_same_layout(layout, table.layout)
        return own_clock


class ListReader(Reader):
    """The reader of an interpolator that was fitted to separate curves."""

    @classmethod
    def fit(cls, owner: Any, X: CurvesLike) -> tuple[Self, list[Curve]]:
        """Set the owner's layout, and return a reader and the training curves."""
        if owner.grid_points is not None:
            raise ValueError(
                "grid_points is the clock of a table's columns, but X is a list of "
                "separate curves. Pass (times, values) tuples, and set n_points."
            )
        curves = join_across_midnight(as_separate_curves(X))
        owner._learn_list_layout(curves)
        return cls(has_clock=curves[0].clock is not None), curves


class TableReader(Reader):
    """The reader of an interpolator that was fitted to a table.

    Attributes
    ----------
    clock : ndarray of shape (n_columns,)
        The times of the table's columns, or their numbers if it had no clock.
    """

    def __init__(self, clock: Array, has_clock: bool) -> None:
        super().__init__(has_clock)
        self.clock = clock

    @classmethod
    def fit(cls, owner: Any, X: CurvesLike, y: Any) -> tuple[Self, list[Curve]]:
        """Set the owner's layout, and return a reader and the training curves."""
        table = owner._describe(X)
        n_points = owner._learn_layout(table, y).shape[-1]
        clock = _clock_of_table(table, owner.grid_points)
        if clock is None:
            reader = cls(np.arange(n_points), has_clock=False)
        else:
            reader = cls(clock, has_clock=True)
        # To save time: if all curves have one span, the first gives the same grid.
        all_span_the_table = not np.isnan(table.values[..., [0, -1]]).any()
        if all_span_the_table and not (owner.from_start or owner.duration):
            table = table._replace(values=table.values[:1])
        return reader, _split_rows(table, reader.clock, owner.grid_points)

    def grid_for(self, curves: list[Curve], n_points: int | None) -> Array:
        return self.clock if n_points is None else even_grid(self.clock, n_points)

    def _clock_for(
        self, owner: Any, table: Description, own_clock: Array | None
    ) -> Array | None:
        """Return a table's own clock if the fit followed labels, or else the fit's."""
        fit_followed_labels = self.has_clock and owner.grid_points is None
        if fit_followed_labels and own_clock is not None:
            return super()._clock_for(owner, table, own_clock)
        owner._check_shape(table)
        same_labels = sorted(table.layout.labels) == sorted(owner._layout.labels)
        label_clock = table.clock
        if label_clock is None or same_labels:
            check_same_layout(owner._layout, table.layout)
        else:
            check_same_layout(owner._layout._replace(labels=()), table.layout)
            # After a fit with grid_points and no labels, labels are expected to differ.
            if owner._layout.labels or owner.grid_points is None:
                self._warn_if_other_clock(label_clock)
        return self.clock

    def _warn_if_other_clock(self, label_clock: Array) -> None:
        texts = clock_texts(label_clock)
        if texts == clock_texts(self.clock):
            return
        if texts == clock_texts(np.arange(len(label_clock))):
            advice = (
                "They are 0, 1, 2, ..., which cannot be told from column numbers: if "
                "they are a clock, name it, as in X.rename_axis(columns='time')"
            )
        else:
            advice = (
                "To use them, fit on a table labelled by its clock, with no grid_points"
            )
        warn(f"The labels of X are ignored for the clock learned in fit. {advice}.")


def _split_rows(
    table: Description, clock: Array | None, grid_points: GridLike
) -> list[Curve]:
    """Return the rows of a table as separate curves on ``clock``."""
    uses_labels = grid_points is None and table.points is not None
    daily = uses_labels and are_times_of_day(table.points)
    return [Curve(clock, row, daily=daily) for row in with_channels(table.values)]


def _clock_of_table(table: Description, grid_points: GridLike) -> Array | None:
    """Return the given grid, or else the table's own, or else that of its labels."""
    for grid in (grid_points, table.grid):
        if grid is not None:
            check_grid(grid, table.values.shape)
            return as_clock(grid).copy()
    return _clock_of_labels(table)


def _clock_of_labels(table: Description) -> Array | None:
    """Return the labels as a clock, if they can be one and are meant to."""
    labels = table.points
    clock = table.clock
    is_frame = table.frame is not None
    is_text = labels is not None and all(isinstance(label, str) for label in labels)
    if clock is None:
        if is_text and resembles_clock(list(labels)):
            cause = "They can be read in more than one way, or in none."
            _warn_of_unused_labels(labels, cause)
        return None
    is_numeric = clock.dtype.kind in "iuf"
    counts_columns = is_numeric and np.array_equal(clock, np.arange(len(clock)))
    if counts_columns and is_frame and getattr(labels, "name", None) is None:
        return None  # default labels mean no more than an array's column numbers do
    if wraps_around(clock):
        return None  # evenly spaced, as columns without a clock are
    try:
        check_grid(clock, table.values.shape)
    except ValueError as error:
        if is_frame and not is_text:
            raise
        _warn_of_unused_labels(labels, str(error).replace("grid_points", "The clock"))
        return None
    return clock.copy()


def _warn_of_unused_labels(labels: Any, cause: str) -> None:
    warn(
        f"The labels {quote_some(labels)} are not used as a clock, so the points count "
        f"as evenly spaced. {cause} To use them, convert them, for example with "
        "pandas.to_datetime(X.columns, format=...), or pass grid_points."
    )
