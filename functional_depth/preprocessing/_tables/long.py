"""Pivot a long table, whose rows each name their curve and their time."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._typing import Array, Integers
from ..._validation import are_times_of_day, as_numbers, as_text, as_times
from .frames import check_columns, refuse_missing, require_pandas, wide_frame

_DAY = np.timedelta64(1, "D")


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
    rows, labels = pd.factorize(frame[curve].to_numpy(), sort=True)
    times, columns = np.unique(_times_of(frame[time], rows), return_inverse=True)
    repeated = pd.Index(rows * len(times) + columns).duplicated()
    if repeated.any():
        at = repeated.argmax()
        raise ValueError(
            f"The table has duplicate rows for {curve}={as_text(labels[rows[at]])}, "
            f"{time}={as_text(times[columns[at]])}. Drop or average the duplicates."
        )
    values = np.full((len(labels), len(channels), len(times)), np.nan)
    for c, name in enumerate(channels):
        values[rows, c, columns] = as_numbers(
            frame[name].to_numpy(), f"Column {name!r}"
        )
    return wide_frame(
        values, pd.Index(labels, name=curve), channels, pd.Index(times, name=time)
    )


def _times_of(column: Any, rows: Integers) -> Array:
    """Read times. Times of day go on past midnight if the rows have them so."""
    times = as_times(column.to_numpy())
    if times.dtype.kind != "m" or not are_times_of_day(column):
        return times
    distinct = np.unique(times)
    pauses = np.diff(distinct, append=distinct[:1] + _DAY)
    dusk = distinct[(pauses.argmax() + 1) % len(distinct)]
    order = np.argsort(rows, kind="stable")
    night, same_curve = times + _DAY * (times < dusk), np.diff(rows[order]) == 0
    by_day, by_night = (
        ((np.diff(t[order]) < 0 * _DAY) & same_curve).any() for t in (times, night)
    )
    return np.asarray(night if by_day and not by_night else times)
