"""Cut one long series into periods."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from ..._typing import Array, Floats
from ..._validation import require_pandas
from .columns import Columns, columns_at_step, find_columns, own_columns
from .due_times import Grid
from .in_and_out import wide_frame
from .periods import (
    ZERO,
    as_duration,
    as_origin,
    as_period,
    as_step,
    warn_if_unanchored,
)
from .readings import read_series
from .repeats import Averages, average, warn_if_crowded, warn_if_repeated
from .stray_stamps import main_stretch, warn_of_strays, without_overflow
from .zones import move_past_clock_changes


def curves_from_series(
    data: Any,
    *,
    period: Any = "1D",
    offset: Any = None,
    time: Hashable | None = None,
    origin: Any = None,
    step: Any = "auto",
) -> Any:
    """Cut a long series into days, weeks or shifts, on the wall clock.

    Parameters
    ----------
    data : pandas Series, pandas or polars DataFrame, or xarray along one dimension
        The readings, in any order. A frame's columns are channels, and so are the
        variables of a ``Dataset``.
    period : str or time delta, default="1D"
        The length of a curve, such as ``"8h"`` or ``"7D"``.
    offset : str, time or time delta, default=None
        Periods are counted from ``origin`` plus this, such as ``"6h"`` or ``"06:00"``.
    time : column label, default=None
        The column that holds the times, also as text. None takes the index.
    origin : str or date, default=None
        A date, or a weekday's name such as ``"Monday"``. None is the midnight of the
        first day. A period that does not divide a day needs one, or the curves of two
        exports do not line up.
    step : "auto", str, time delta or None, default="auto"
        The distance between columns.

        - ``"auto"`` keeps stamps that agree between periods. If they stray from a
          regular step, it finds that step and moves each to the nearest column. It
          warns if there is none.
        - A length, such as ``"15min"``, gives the same columns for any export. A
          logger's stamps first move to the nearest multiple of its own step. Then
          each column holds the mean from its time up to the next column's.
        - None keeps every distinct stamp.

    Returns
    -------
    curves : pandas.DataFrame
        A row for each period that has a reading, labelled by its start. The columns are
        the times since then, or (channel, time) pairs. An hour that a change of clocks
        skips is a gap, and one that it repeats is averaged. Other stamps that repeat
        with different values are averaged with a warning.

    Notes
    -----
    These limits are fixed. With ``step=None``, only the last two apply.

    - A step is regular if at least a quarter of the intervals between stamps are one
      step long, most others are near a multiple of it, and at least one step in 20 has
      a reading. Of a long series, 10,000 intervals at most are used for this.
    - The step that is found is rounded to a customary one, from a microsecond to a
      week, if that is within 5%. Otherwise it is rounded by 1% at most.
    - With ``step="auto"``, the table may have five million cells, or 20 for each stamp
      if that is more. Past that, a regular series gets only the columns that it fills,
      and an irregular one is averaged at a customary step, with a warning.
    - With a given step, a logger whose own step is 0.8 to 1.25 times as long is taken
      to read at the given one.
    - Stamps that a pause of over a year (and over a period) parts from the rest get
      rows of their own, and a warning, but do not affect the step. This holds for a
      tenth of the stamps at most, at either end.
    - Times are kept to the microsecond only, if the series or ``origin`` reaches
      before 1850 or past 2129.

    Examples
    --------
    >>> import pandas as pd
    >>> from functional_depth.preprocessing import curves_from_series
    >>> hours = pd.date_range("2025-03-29", periods=71, freq="h", tz="Europe/Berlin")
    >>> stamps = hours + pd.to_timedelta([k % 5 - 2 for k in range(71)], "s")
    >>> days = curves_from_series(pd.Series(range(71), stamps))
    >>> days.shape, days.to_numpy()[1, :4].tolist()
    ((3, 24), [24.0, 25.0, nan, 26.0])
    """
    require_pandas("curves_from_series")
    period = as_period(period)
    offset = as_duration(offset or ZERO, "offset")
    origin = None if origin is None else as_origin(origin)
    is_auto = isinstance(step, str) and step == "auto"
    step = None if is_auto or step is None else as_step(step, period)
    (times, utc_offsets), readings, channels = read_series(data, time)
    if origin is None:
        warn_if_unanchored(period)
    times, period, offset, step = without_overflow(times, origin, period, offset, step)

    by_stamp = _average_by_stamp(times, readings)
    main = main_stretch(by_stamp.times, period)
    warn_if_repeated(by_stamp)
    warn_of_strays(by_stamp.times, main)

    first_time = times[main_stretch(times, period)][0]
    start = (_midnight(first_time) if origin is None else origin) + offset
    if is_auto:
        columns = find_columns(by_stamp.times[main] - start, period)
    elif step is None:
        columns = own_columns(by_stamp.times - start, period)
    else:
        columns = columns_at_step(by_stamp.times[main] - start, period, step)

    if columns.grid is not None:
        # A stamp that is seconds early may lie before a change of clocks, or before
        # the first midnight, though its reading was due at that moment.
        due_time = partial(_due_time, columns.grid, start)
        times = move_past_clock_changes(times, utc_offsets, due_time)
        by_stamp = _average_by_stamp(times, readings)
        if origin is None:
            start = _midnight(due_time(first_time)) + offset

    by_cell = _average_by_cell(by_stamp, start, columns)
    if is_auto and columns.grid is not None:
        warn_if_crowded(by_cell, columns.grid.step)
    return _as_frame(by_cell, start, columns, channels)


def _average_by_stamp(times: Array, readings: Floats) -> Averages:
    """Sort readings of shape (n_channels, n_times), and merge those with one stamp."""
    present = np.flatnonzero(~np.isnan(readings).all(axis=0))
    order = present[np.argsort(times[present], kind="stable")]
    return average(times[order], readings[:, order])


def _average_by_cell(by_stamp: Averages, start: Any, columns: Columns) -> Averages:
    """Merge the stamps of each cell. The result's ``times`` are numbers of cells."""
    # Strays are rounded separately, so that they do not affect the other stamps.
    main = main_stretch(by_stamp.times, columns.period)
    stretches = np.split(by_stamp.times - start, [main.start, main.stop])
    cells = np.concatenate([columns.cells(elapsed) for elapsed in stretches])
    return average(cells, by_stamp.means)


def _due_time(grid: Grid, start: Any, time: Any) -> Any:
    """Return the time on the grid that is nearest to one stamp."""
    return start + grid.nearest(np.array([time - start]))[0]


def _midnight(time: Any) -> Any:
    return time.astype("M8[D]")


def _as_frame(
    by_cell: Averages, start: Any, columns: Columns, channels: list[Hashable]
) -> Any:
    import pandas as pd

    n_columns = len(columns.times)
    period_of_cell, column_of_cell = np.divmod(by_cell.times, n_columns)
    periods, row_of_cell = np.unique(period_of_cell, return_inverse=True)
    values = np.full((len(periods), len(channels), n_columns), np.nan)
    values[row_of_cell, :, column_of_cell] = by_cell.means.T
    starts = pd.Index(start + periods * columns.period, name="start")
    return wide_frame(values, starts, channels, pd.Index(columns.times, name="time"))
