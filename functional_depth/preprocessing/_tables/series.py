"""Cut one long series into periods."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from ..._typing import Array, Floats
from .columns import Columns, columns_at_step, find_columns, own_columns
from .frames import require_pandas, wide_frame
from .grid import Grid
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
from .strays import main_stretch, warn_of_strays, without_overflow
from .zones import on_the_new_clock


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
    (times, offsets), readings, channels = read_series(data, time)
    if origin is None:
        warn_if_unanchored(period)
    times, period, offset, step = without_overflow(times, origin, period, offset, step)

    stamps = _by_stamp(times, readings)
    main = main_stretch(stamps.times, period)
    warn_if_repeated(stamps)
    warn_of_strays(stamps.times, main)

    first = times[main_stretch(times, period)][0]
    start = (_midnight(first) if origin is None else origin) + offset
    if is_auto:
        columns = find_columns(stamps.times[main] - start, period)
    elif step is None:
        columns = own_columns(stamps.times - start, period)
    else:
        columns = columns_at_step(stamps.times[main] - start, period, step)

    if columns.grid is not None:
        # A stamp that is seconds early may be on the wrong clock, or in the wrong day.
        meant = partial(_nearest, columns.grid, start)
        stamps = _by_stamp(on_the_new_clock(times, offsets, meant), readings)
        if origin is None:
            start = _midnight(meant(first)) + offset

    cells = _by_cell(stamps, start, columns)
    if is_auto and columns.grid is not None:
        warn_if_crowded(cells, columns.grid.step)
    return _as_frame(cells, start, columns, channels)


def _by_stamp(times: Array, readings: Floats) -> Averages:
    seen = np.flatnonzero(~np.isnan(readings).all(axis=0))
    order = seen[np.argsort(times[seen], kind="stable")]
    return average(times[order], readings[:, order])


def _by_cell(stamps: Averages, start: Any, columns: Columns) -> Averages:
    # Strays are placed apart, so that they have no say in the rounding of the others.
    main = main_stretch(stamps.times, columns.period)
    parts = np.split(stamps.times - start, [main.start, main.stop])
    return average(np.concatenate(list(map(columns.cells, parts))), stamps.means)


def _nearest(grid: Grid, start: Any, time: Any) -> Any:
    return start + grid.nearest(np.array([time - start]))[0]


def _midnight(time: Any) -> Any:
    return time.astype("M8[D]")


def _as_frame(
    cells: Averages, start: Any, columns: Columns, channels: list[Hashable]
) -> Any:
    import pandas as pd

    periods, places = np.divmod(cells.times, len(columns.times))
    periods, rows = np.unique(periods, return_inverse=True)
    values = np.full((len(periods), len(channels), len(columns.times)), np.nan)
    values[rows, :, places] = cells.means.T
    starts = pd.Index(start + periods * columns.period, name="start")
    return wide_frame(values, starts, channels, pd.Index(columns.times, name="time"))
