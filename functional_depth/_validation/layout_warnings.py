"""Warnings about input that can be used, but is probably not what the user thinks."""

import re
from typing import Any

import numpy as np

from .._typing import Floats
from .description import Description
from .dimensions import is_time
from .grid import clock_of, is_ordered
from .headers import are_point_labels, header_warning
from .misread import (
    FROM_LONG,
    FROM_SERIES,
    SKIP_TITLE,
    is_long_table,
    lost_its_header,
)
from .wording import warn

# A 3-D array seems to have its channels last if that axis is short, as x, y, z is, and
# the middle one is several times as long.
_MAX_CHANNELS_LAST = 4
_MIN_POINTS_PER_CHANNEL = 3

# Only a tall table is suspected of having its curves in columns.
_MIN_TALL_ROWS = 30
_MIN_ROWS_PER_COLUMN = 5
_MANY_COLUMNS = 12  # so many are likelier to be points than channels
_MIN_WORD_LETTERS = 4  # "pump1" names a thing, whereas "x1" may be a point
_ROWS_INSPECTED = 2000  # enough to see a clock or a smooth curve, and quick
_SMOOTH_RATIO = 0.3  # steps down a column, over other differences; about 1 for noise

# A point is sparse if under a tenth of the curves have a reading there, within limits.
_CURVES_PER_READING = 10
_MIN_READINGS = 3  # the fewest that have a middle one
_AMPLE_READINGS = 10  # enough to rank in a sample of any size
_TINY_SAMPLE = 4  # of so few curves, two at a point are enough


def warn_of_layout_mistakes(curves: Description, y: Any = None) -> None:
    """Warn of the likeliest mistake in the layout, and of labels in another order."""
    message = curves.warning or _shape_warning(curves) or header_warning(curves)
    if message:
        warn(message)
    warn_if_reordered(curves.rows, getattr(y, "index", None), "y")


def warn_if_reordered(rows: Any, others: Any, name: str) -> None:
    """Warn if pandas would pair these rows otherwise than their positions do."""
    if rows is None or not hasattr(others, "equals") or len(rows) != len(others):
        return
    if others.is_unique and list(rows) != list(others) and set(rows) == set(others):
        warn(
            f"{name} has the row labels of X in another order, but is paired with the "
            f"curves by position. To pair them by label, pass {name}.loc[X.index]."
        )


def _shape_warning(curves: Description) -> str:
    """Return a warning if the rows seem not to be curves, or an empty string."""
    if curves.values.ndim == 3:
        return _channels_last_warning(curves)
    n_rows, n_columns = curves.values.shape
    if curves.frame is not None:
        if lost_its_header(curves.frame):
            return f"Most columns of the file have become the index of X. {SKIP_TITLE}"
        if n_columns == 1:
            has_multi_index = getattr(curves.rows, "nlevels", 1) > 1
            remedy = FROM_LONG if has_multi_index else FROM_SERIES
            return f"Each row of X is taken as a curve of one point. {remedy}"
        if is_long_table(curves.frame):
            return f"Each row of X is taken as a curve. {FROM_LONG}"
    if _has_curves_in_columns(curves):
        return (
            f"Each of the {n_rows} rows of X is taken as a curve of {n_columns} "
            "points, but the curves seem to run down the columns. If so, transpose X; "
            "if the columns are the channels of one long series, cut it into curves "
            "with preprocessing.curves_from_series."
        )
    return ""


def _channels_last_warning(curves: Description) -> str:
    _, n_channels, n_points = curves.values.shape
    if curves.oriented or n_points > _MAX_CHANNELS_LAST:
        return ""
    if n_channels < _MIN_POINTS_PER_CHANNEL * n_points:
        return ""
    return (
        f"X is read as {n_channels} channels of {n_points} points. If its last "
        "axis holds the channels, pass X.transpose(0, 2, 1)."
    )


def _has_curves_in_columns(curves: Description) -> bool:
    """Tell whether a tall table is smooth down its columns, or has its clock there."""
    n_rows, n_columns = curves.values.shape
    is_tall = n_rows >= max(_MIN_TALL_ROWS, _MIN_ROWS_PER_COLUMN * n_columns)
    if curves.points is None or not is_tall or are_point_labels(curves.points):
        return False
    stems = {re.sub(r"[\W\d_]", "", str(label)) for label in curves.points}
    has_named_columns = True
    if len(stems) == 1:  # the columns are numbered
        stem = stems.pop()
        if n_columns >= _MANY_COLUMNS or is_time(stem):
            return False  # they are points, such as h0 to h23
        has_named_columns = len(stem) >= _MIN_WORD_LETTERS
    if n_columns < _MANY_COLUMNS:
        down, across, far = _mean_differences(curves.values)
        if down < _SMOOTH_RATIO * min(across, far):
            return True
    return _has_clock_in_index(curves, has_named_columns)


def _has_clock_in_index(curves: Description, has_named_columns: bool) -> bool:
    """Tell whether the row labels are the times of points, not the names of curves.

    Dates and whole numbers often label curves, so they need more evidence.
    """
    rows = curves.rows
    clock = None if rows is None else clock_of(rows[:_ROWS_INSPECTED])
    if clock is None or not is_ordered(clock):
        return False
    if clock.dtype.kind == "M":
        has_times_of_day = (clock != clock.astype("M8[D]")).any()
        return has_named_columns or bool(has_times_of_day)
    if clock.dtype.kind not in "iu":
        return True  # fractions or time deltas
    if clock[0] <= 1 or np.diff(clock, 2).any():
        return False  # row numbers, or IDs with uneven steps
    is_slice_of_row_numbers = type(rows).__name__ == "RangeIndex" and not rows.name
    if has_named_columns and not is_slice_of_row_numbers:
        return True
    down, _, far = _mean_differences(curves.values)
    return down < _SMOOTH_RATIO * far


def _mean_differences(table: Floats) -> tuple[float, float, float]:
    """Return the mean absolute difference of next rows, next columns and far rows.

    Far rows are a third of the table apart.
    """
    table = np.nan_to_num(table[:_ROWS_INSPECTED])
    down = np.abs(np.diff(table, axis=0)).mean()
    across = np.abs(np.diff(table, axis=1)).mean() if table.shape[1] > 1 else 0.0
    far = np.abs(table - np.roll(table, len(table) // 3, axis=0)).mean()
    return float(down), float(across), float(far)


def warn_if_sparse(curves: Floats) -> None:
    """Warn if most readings have too few others at their point to be ranked."""
    n_curves = len(curves)
    if n_curves <= _TINY_SAMPLE:
        enough = min(2, n_curves)
    else:
        enough = np.clip(
            n_curves // _CURVES_PER_READING, _MIN_READINGS, _AMPLE_READINGS
        )
    counts = (~np.isnan(curves)).sum(axis=0).ravel()
    if counts[counts < enough].sum() > counts.sum() / 2:
        warn(
            "The curves share too few points to be compared: most readings are at "
            "times when hardly any other curve has one. Put them on one grid with "
            "preprocessing.CurveInterpolator(n_points=...)."
        )
