"""Warnings about input that can be used, but is probably not what the user thinks."""

import re
from typing import Any

import numpy as np

from .._typing import Floats
from .description import Description
from .dimensions import is_time
from .frames import FROM_LONG, FROM_SERIES, TITLE, is_long, lost_its_header
from .grid import clock_of, is_ordered
from .headers import doubt_of_header, name_points
from .wording import warn

_TALL = 5  # times as many rows as columns
_MANY, _ROWS_TO_JUDGE = 12, 2000  # columns; rows
_SMOOTH = 0.3  # of the steps across, and of those between far rows


def warn_if_doubtful(curves: Description, y: Any = None) -> None:
    """Warn of the likeliest mistake in the layout, and of labels in another order."""
    doubt = curves.doubt or _doubt_of_shape(curves) or doubt_of_header(curves)
    if doubt:
        warn(doubt)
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


def _doubt_of_shape(curves: Description) -> str:
    values, frame = curves.values, curves.frame
    if values.ndim == 3:
        _, n_channels, n_points = values.shape
        turned = not curves.oriented and n_points <= 4 and n_channels >= 3 * n_points
        return turned * (
            f"X is read as {n_channels} channels of {n_points} points. If its last "
            "axis holds the channels, pass X.transpose(0, 2, 1)."
        )
    if frame is not None and lost_its_header(frame):
        return f"Most columns of the file have become the index of X. {TITLE}"
    if frame is not None and values.shape[1] == 1:
        several = getattr(curves.rows, "nlevels", 1) > 1
        remedy = FROM_LONG if several else FROM_SERIES
        return f"Each row of X is taken as a curve of one point. {remedy}"
    if frame is not None and is_long(frame):
        return f"Each row of X is taken as a curve. {FROM_LONG}"
    return _runs_down_the_rows(curves) * (
        f"Each of the {len(values)} rows of X is taken as a curve of {values.shape[1]} "
        "points, but the curves seem to run down the columns. If so, transpose X; if "
        "the columns are the channels of one long series, cut it into curves with "
        "preprocessing.curves_from_series."
    )


def _runs_down_the_rows(curves: Description) -> bool:
    """Judge a tall table by where its clock is, and by which way it is smooth."""
    (n_rows, n_columns), points = curves.values.shape, curves.points
    if points is None or n_rows < max(30, _TALL * n_columns) or name_points(points):
        return False
    stems = {re.sub(r"[\W\d_]", "", str(label)) for label in points}
    if len(stems) == 1 and (n_columns >= _MANY or is_time(*stems)):
        return False  # numbered points, such as h0 to h23
    named = len(stems) > 1 or len(stems.pop()) > 3
    smoother = n_columns < _MANY and _is_smoother_down(curves.values)
    return smoother or _has_clock_down(curves, named)


def _has_clock_down(curves: Description, named: bool) -> bool:
    """Dates and whole numbers often label curves, so they need ``named`` columns."""
    rows = curves.rows
    clock = None if rows is None else clock_of(rows[:_ROWS_TO_JUDGE])
    if clock is None or not is_ordered(clock):
        return False
    if clock.dtype.kind == "M":
        return named or bool((clock != clock.astype("M8[D]")).any())
    if clock.dtype.kind not in "iu":
        return True
    if clock[0] <= 1 or np.diff(clock, 2).any():
        return False  # row numbers, or IDs
    sliced = type(rows).__name__ == "RangeIndex" and not rows.name
    return (named and not sliced) or _is_smoother_down(curves.values, across=False)


def _is_smoother_down(X: Floats, across: bool = True) -> bool:
    """Compare the steps down with those between far rows, and with those across."""
    X = np.nan_to_num(X[:_ROWS_TO_JUDGE])
    down, along = (np.abs(np.diff(X, axis=axis)).mean() for axis in (0, 1))
    far = np.abs(X - np.roll(X, len(X) // 3, axis=0)).mean()
    return bool(down < _SMOOTH * (min(along, far) if across else far))


def warn_if_sparse(curves: Floats) -> None:
    """Warn if a typical reading has too few others at its point to be ranked."""
    counts = (~np.isnan(curves)).sum(axis=0).ravel()
    enough = (
        np.clip(len(curves) // 10, 3, 10) if len(curves) > 4 else min(2, len(curves))
    )
    if counts[counts < enough].sum() > counts.sum() / 2:
        warn(
            "The curves share too few points to be compared: most readings are at "
            "times when hardly any other curve has one. Put them on one grid with "
            "preprocessing.CurveInterpolator(n_points=...)."
        )
