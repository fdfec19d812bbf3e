"""Pivot a long table, whose rows each name their curve and their time."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._typing import Array, Integers
from ..._validation import (
    are_times_of_day,
    as_numbers,
    as_text,
    as_times,
    require_pandas,
    warn,
)
from .in_and_out import as_pandas, check_columns, refuse_missing, wide_frame
from .periods import DAY, ZERO
from .steps import MAX_CELLS_PER_READING

_FEW_CURVES = 4  # a table of so few is small, whatever their stamps


def curves_from_long(
    frame: Any, *, curve: Hashable, time: Hashable, value: Hashable | list[Hashable]
) -> Any:
    """Turn a table with one reading in each row into one with a curve in each row.

    Parameters
    ----------
    frame : pandas or polars DataFrame
        The long table. Its rows may be in any order.
    curve : column label
        The column that says which curve a reading belongs to.
    time : column label
        The column of numbers, dates or times, also as plain text. Time
        zones are converted to UTC.
    value : column label, or list of them
        The column of readings, or one for each channel.

    Returns
    -------
    curves : pandas.DataFrame
        Indexed by the sorted curve labels, with a column for each distinct time, in
        order. It has NaN where a curve has no reading: see :class:`CurveInterpolator`.
        With several values, the columns are (channel, time) pairs, and every estimator
        reads the frame as (n_curves, n_channels, n_points).

    Notes
    -----
    For runs that follow each other on one clock, use :func:`cycles_from_series`. A
    warning says so before the table is built, if five curves or more follow each other,
    or if under a twentieth of the cells would have a reading.

    Examples
    --------
    >>> import pandas as pd
    >>> from functional_depth.preprocessing import curves_from_long
    >>> rows = [("a", 0, 3), ("a", 1, 4), ("b", 1, 5)]
    >>> table = pd.DataFrame(rows, columns=["pump", "hour", "bar"])
    >>> curves_from_long(table, curve="pump", time="hour", value="bar")
    hour    0    1
    pump
    a     3.0  4.0
    b     NaN  5.0
    """
    pd = require_pandas("curves_from_long")
    channels = value if isinstance(value, list) else [value]
    if not channels or len(set(channels)) < len(channels):
        raise ValueError(
            f"value must name one or more distinct columns, not {value!r}."
        )
    check_columns(frame, [curve, time, *channels])
    for key in curve, time:
        refuse_missing(pd.isna(frame[key].to_numpy()), f"Column {key!r}")
    rows, labels = pd.factorize(as_pandas(frame[curve]).to_numpy(), sort=True)
    times, columns = np.unique(_read_times(frame[time], rows), return_inverse=True)
    repeated = pd.Index(rows * len(times) + columns).duplicated()
    if repeated.any():
        at = repeated.argmax()
        raise ValueError(
            f"The table has duplicate rows for {curve}={as_text(labels[rows[at]])}, "
            f"{time}={as_text(times[columns[at]])}. Drop or average the duplicates."
        )
    _warn_of_own_stamps(rows, columns, curve, time)
    values = np.full((len(labels), len(channels), len(times)), np.nan)
    for c, name in enumerate(channels):
        readings = as_numbers(frame[name].to_numpy(), f"Column {name!r}")
        values[rows, c, columns] = readings
    index = pd.Index(labels, name=curve)
    return wide_frame(values, index, channels, pd.Index(times, name=time))


def _warn_of_own_stamps(
    rows: Integers, columns: Integers, curve: Hashable, time: Hashable
) -> None:
    """Warn if few curves share a stamp: the table then grows as their square."""
    n_curves, n_times = int(rows.max(initial=0)) + 1, int(columns.max(initial=0)) + 1
    is_sparse = n_curves * n_times > MAX_CELLS_PER_READING * max(1, len(rows))
    n_turns = np.count_nonzero(np.diff(rows[columns.argsort(kind="stable")]))
    follow_each_other = n_turns < 2 * n_curves < n_times
    if is_sparse or (follow_each_other and n_curves > _FEW_CURVES):
        warn(
            f"The curves have stamps of their own, so {len(rows):,} readings make a "
            f"table of {n_curves:,} by {n_times:,} cells, mostly gaps. For runs or "
            f"batches, use preprocessing.cycles_from_series(frame, by={curve!r}, "
            f"time={time!r}). If they share one clock, round the times first."
        )


def _read_times(column: Any, rows: Integers) -> Array:
    """Read the times of the readings, of which ``rows`` numbers the curves.

    Times of day go on past midnight (23:00, 00:00 become 23 h, 24 h) if that alone puts
    the readings of each curve in order.
    """
    times = as_times(column.to_numpy())
    if times.dtype.kind != "m" or not are_times_of_day(column):
        return times
    # The curves start after the longest pause in the 24 hours.
    distinct = np.unique(times)
    pauses = np.diff(distinct, append=distinct[:1] + DAY)
    start = distinct[(pauses.argmax() + 1) % len(distinct)]
    unwrapped = times + DAY * (times < start)
    if _go_back(times, rows) and not _go_back(unwrapped, rows):
        return np.asarray(unwrapped)
    return times


def _go_back(times: Array, rows: Integers) -> bool:
    """Tell whether the times fall within some curve, in the order of the table."""
    order = np.argsort(rows, kind="stable")
    in_same_curve = np.diff(rows[order]) == 0
    falls = np.diff(times[order]) < ZERO
    return bool((falls & in_same_curve).any())
