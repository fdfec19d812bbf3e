"""Long tables and long series, with one reading in each row."""

import datetime
import re
from collections.abc import Hashable
from numbers import Real
from typing import Any

import numpy as np

from .._typing import Array, Floats, Integers
from .._validation import (
    CHANNEL_LEVEL,
    are_times_of_day,
    as_numbers,
    as_text,
    as_times,
    is_frame,
    quote_some,
    refuse_if_misread,
)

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
    pd = _pandas("curves_from_long")
    channels = value if isinstance(value, list) else [value]
    if not channels or len(set(channels)) < len(channels):
        raise ValueError(
            f"value must name one or more distinct columns, not {value!r}."
        )
    _check_columns(frame, [curve, time], channels)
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
    return _wide(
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


def curves_from_series(
    data: Any, *, period: Any = "1D", offset: Any = None, time: Hashable | None = None
) -> Any:
    """Cut a long series into days, weeks or shifts, on the wall clock.

    Parameters
    ----------
    data : pandas Series, or pandas or polars DataFrame
        The readings, in any order. A frame's columns are channels.
    period : str or time delta, default="1D"
        The length of a curve, such as ``"8h"`` or ``"7D"``.
    offset : str or time delta, default=None
        Periods are counted from the first day's midnight plus this, such as ``"6h"``.
    time : column label, default=None
        The column that holds the times. None takes the index.

    Returns
    -------
    curves : pandas.DataFrame
        A row for each period that has a reading, labelled by its start. The columns are
        the times since then, or (channel, time) pairs. An hour that a change of clocks
        skips is a gap, and one that it repeats is averaged.

    Examples
    --------
    >>> import pandas as pd
    >>> from functional_depth.preprocessing import curves_from_series
    >>> hours = pd.date_range("2025-03-29", periods=71, freq="h", tz="Europe/Berlin")
    >>> days = curves_from_series(pd.Series(range(71), hours))
    >>> days.shape, days.to_numpy()[1, :4].tolist()
    ((3, 24), [24.0, 25.0, nan, 26.0])
    """
    pd = _pandas("curves_from_series")
    length = _duration(period, "period")
    if length <= 0 * _DAY:
        raise ValueError(f"period must be longer than zero, not {period!r}.")
    frame = data.to_frame() if hasattr(data, "to_frame") else data
    if not is_frame(frame) or (time is None and not hasattr(frame, "iloc")):
        raise ValueError(
            "Pass a pandas Series or frame on a DatetimeIndex, or a frame and the name "
            "of its column of times, as time=."
        )
    channels = [name for name in frame.columns if time is None or name != time]
    _check_columns(frame, [] if time is None else [time], channels)
    times = _on_the_wall(frame.index if time is None else frame[time])
    readings = np.array(
        [as_numbers(frame[c].to_numpy(), f"Column {c!r}") for c in channels]
    )
    seen = ~np.isnan(readings).all(axis=0)
    if not seen.any():
        raise ValueError("The series has no readings. Pass a column of numbers.")

    start = times.min().astype("M8[D]") + _duration(offset or 0 * _DAY, "offset")
    periods, since = np.divmod(times[seen] - start, length)
    (periods, rows), (since, columns) = (
        np.unique(a, return_inverse=True) for a in (periods, since)
    )
    cells = pd.DataFrame(readings.T[seen]).groupby(rows * len(since) + columns).mean()
    values = np.full((len(periods) * len(since), len(channels)), np.nan)
    values[cells.index] = cells
    curves = values.reshape(len(periods), len(since), -1).swapaxes(1, 2)
    starts = pd.Index(start + periods * length, name="start")
    return _wide(curves, starts, channels, pd.Index(since, name="time"))


def _duration(value: Any, name: str) -> Any:
    pd = _pandas("curves_from_series")
    try:
        if isinstance(value, Real) and not isinstance(value, np.timedelta64):
            raise ValueError("A number has no unit.")
        text = f"1{value}" if isinstance(value, str) and value[:1].isalpha() else value
        duration = pd.Timedelta(text).to_timedelta64()
    except (ValueError, TypeError):
        duration = np.timedelta64("NaT", "s")
    if np.isnat(duration):
        raise ValueError(
            f"{name} must be a fixed length of time, such as '8h', '1D' or '7D', not "
            f"{value!r}. For months or years, use curves_from_long."
        )
    return duration


def _on_the_wall(times: Any) -> Array:
    """Return dates and times as the local clock showed them."""
    times = getattr(times, "array", times)  # a pandas Series or index
    if getattr(times, "tz", None) is not None:
        times = times.tz_localize(None)
    elif getattr(getattr(times, "dtype", None), "time_zone", None):  # polars
        times = times.dt.replace_time_zone(None)
    cells = np.asarray(times.to_numpy())
    if cells.dtype.kind in "OU":
        cells = np.array([_without_zone(cell) for cell in cells.tolist()], object)
    clock = as_times(cells)
    if clock.dtype.kind != "M" or np.isnat(clock).any():
        raise ValueError(
            "The times must be dates with their times of day, none of them missing, "
            f"but they are {quote_some(clock[:4])}. Convert them with "
            "pandas.to_datetime, and name their column with time=."
        )
    return clock


def _without_zone(time: Any) -> Any:
    if isinstance(time, str):
        return re.sub(r"(:\d\d(\.\d+)?) ?(Z|[+-]\d\d:?\d\d)$", r"\1", time)
    return time.replace(tzinfo=None) if isinstance(time, datetime.datetime) else time


def _pandas(function: str) -> Any:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError(
            f"{function} returns a pandas frame, to keep the curves' labels. Install "
            "it with: pip install pandas"
        ) from error
    return pd


def _check_columns(frame: Any, keys: list[Hashable], channels: list[Hashable]) -> None:
    import pandas as pd

    for name in (*keys, *channels):
        if name not in frame.columns:
            refuse_if_misread(frame)
            raise ValueError(
                f"The table has no column {name!r}. Choose from "
                f"{quote_some(frame.columns, 8)}."
            )
        if list(frame.columns).count(name) > 1:
            raise ValueError(f"The table has several columns {name!r}. Rename them.")
    for name in keys:
        missing = pd.isna(frame[name].to_numpy())
        if missing.any():
            raise ValueError(
                f"Column {name!r} is missing in row {missing.argmax()}, so that "
                "reading has no place. Drop such rows."
            )


def _wide(values: Floats, rows: Any, channels: list[Hashable], points: Any) -> Any:
    """Make a frame of values of shape (n_curves, n_channels, n_points)."""
    import pandas as pd

    if len(channels) > 1:
        names = [CHANNEL_LEVEL, points.name]
        points = pd.MultiIndex.from_product([channels, points], names=names)
    return pd.DataFrame(values.reshape(len(rows), -1), rows, points)
