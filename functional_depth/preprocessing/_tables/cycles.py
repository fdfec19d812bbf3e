"""Cut a machine's log into cycles."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._typing import Array, Floats, Integers
from ..._validation import (
    check_integer,
    explaining_misread,
    is_dataset,
    is_frame,
    require_pandas,
    warn,
    warn_if_reordered,
)
from .batches import find_runs, name_runs, read_marks, warn_of_short_runs
from .cycle_labels import read_labels, warn_of_counters
from .elapsed import LogClock, read_clock
from .in_and_out import as_pandas, refuse_missing
from .readings import as_table, other_columns, read_channels, with_column
from .repeats import Averages, average

_NO_CHANNEL = (
    "It changes within a cycle, so it is no label of the cycles. Drop it, or name it "
    "as time= if it holds the times."
)


def cycles_from_series(
    data: Any, *, by: Any, time: Hashable | None = None, min_readings: int = 2
) -> dict[Any, Any]:
    """Cut a log into welds, strokes or batches, by a batch column or a trigger.

    Parameters
    ----------
    data : pandas or polars Series or DataFrame, or xarray along one dimension
        The readings, in any order. A frame's columns of numbers are channels.
    by : column label, or array-like of shape (n_rows,)
        What marks the cycles. That column is no channel.

        - If it is boolean, each run of True is a cycle, named by its start.
        - Otherwise each run of one value is a cycle, named by that value. If any value
          comes back, all cycles are named by (value, start).

        A missing value lies between cycles.
    time : column label, default=None
        The column of dates, time deltas or numbers. None takes the index, or in polars
        the row numbers.
    min_readings : int, default=2
        A run with fewer distinct times is left out, with a warning unless ``by`` is
        boolean.

    Returns
    -------
    cycles : dict
        In the order of recording, a pandas Series for each cycle if ``data`` is one
        series, and otherwise a frame. Its index is the time that has elapsed since its
        start, also across a change of clocks. :class:`CurveInterpolator` puts the
        cycles on one grid.

    Notes
    -----
    A column of text, a categorical or an ID such as ``product_id`` is a *label* if it
    is constant within each cycle. It stays in the frames as a categorical of text, and
    a detector can take it as its ``context``.

    Readings of a cycle that share a time are averaged, with a warning if they differ.

    Examples
    --------
    >>> import pandas as pd
    >>> from functional_depth.preprocessing import cycles_from_series
    >>> log = pd.DataFrame({"batch": list("aabbb"), "bar": [1, 4, 1, 3, 5]})
    >>> cycles_from_series(log, by="batch")["b"]
          bar
    time
    0     1.0
    1     3.0
    2     5.0
    >>> list(cycles_from_series(log["bar"], by=log["bar"] > 2, min_readings=1))
    [1, 3]
    """
    require_pandas("cycles_from_series")
    check_integer(min_readings, "min_readings", 1)
    if isinstance(by, str) and by in getattr(data, "coords", ()):
        by = data[by].to_numpy()
    frame, by, by_column = _find_by(as_table(data, time, needs_times=False), by)
    columns = [name for name in other_columns(frame, time) if name not in by_column]
    with explaining_misread(frame):
        clock = read_clock(_times_of(frame, time))
        marks = read_marks(by)
        rows, runs, times = _sort_into_runs(marks.ids, clock)
        labels = read_labels(frame, columns, rows, runs)
        others = [name for name in columns if name not in labels]
        readings, channels = read_channels(frame, others, _NO_CHANNEL)
    if not channels:
        raise ValueError(
            "The log has no readings. Pass a column of numbers, beside time and by."
        )
    if not len(rows):
        warn("There is no cycle, as by is False or missing in every row.")
        return {}

    merged, firsts = _merge_repeats(runs, times, readings[:, rows])
    rows, runs, times = rows[firsts], runs[firsts], times[firsts]
    bounds = np.searchsorted(runs, np.arange(runs[-1] + 2))
    is_kept = np.diff(bounds) >= min_readings
    kept = np.flatnonzero(is_kept)
    warn_of_short_runs(marks, rows[bounds[:-1][~is_kept]], len(kept), min_readings)
    warn_of_counters(merged.means, channels, bounds)
    first_rows = rows[bounds[kept]]
    names = name_runs(marks, first_rows, clock.labels(first_rows))

    of_rows = {name: label[runs] for name, label in labels.items()}
    table = _as_frame(merged.means, channels, of_rows, times - times[bounds[runs]])
    if not is_frame(data) and not is_dataset(data):
        table = table[channels[0]].rename(data.name)
    return {
        name: table.iloc[bounds[run] : bounds[run + 1]].copy()
        for name, run in zip(names, kept, strict=True)
    }


def _find_by(frame: Any, by: Any) -> tuple[Any, Any, list[Hashable]]:
    """Return the frame, ``by`` as a Series, and the column that it is, if any."""
    if np.isscalar(by) or (isinstance(by, tuple) and by in frame.columns):
        frame = with_column(frame, by)
        return frame, as_pandas(frame[by]), [by]
    if np.ndim(by) != 1 or len(by) != len(frame):
        raise ValueError(
            f"by must name one column, or have a value for each of the {len(frame):,} "
            f"rows, but its shape is {np.shape(by)}. Join several columns into one, "
            "and evaluate a polars expression."
        )
    if hasattr(frame, "iloc") and not frame.index.equals(getattr(by, "index", None)):
        warn_if_reordered(frame.index, getattr(by, "index", None), "by")
    name, values = getattr(by, "name", None), as_pandas(by)
    is_column = name in list(frame.columns) and values.equals(as_pandas(frame[name]))
    return frame, values, [name] if is_column else []


def _times_of(frame: Any, time: Hashable | None) -> Any:
    if time is not None:
        return frame[time]
    return frame.index if hasattr(frame, "iloc") else np.arange(len(frame))


def _sort_into_runs(ids: Integers, clock: LogClock) -> tuple[Integers, Integers, Array]:
    """Return the rows that are in a run, in order, with their runs and their times."""
    refuse_missing(clock.is_missing & (ids >= 0), "The time")
    dated = np.flatnonzero(~clock.is_missing)
    shown = clock.shown[dated]
    if 2 * (shown[1:] < shown[:-1]).sum() > len(dated):  # the newest comes first
        dated = dated[::-1]
    times = clock.take(dated).steady()
    order, runs = find_runs(ids[dated], times, by_start=clock.has_dates)
    return dated[order], runs, times[order]


def _merge_repeats(
    runs: Integers, times: Array, readings: Floats
) -> tuple[Averages, Integers]:
    """Average the readings that share a run and a time. Return the first of each."""
    is_first = np.ones(len(runs), bool)
    is_first[1:] = (runs[1:] != runs[:-1]) | (times[1:] != times[:-1])
    merged = average(is_first.cumsum(), readings)
    if merged.differ.any():
        warn(
            f"{merged.differ.sum():,} time(s) repeat within a cycle with different "
            "values, and their readings are averaged. If they are of several sensors, "
            "give each a column. If the stamps are too coarse, drop them, and leave "
            "time=None to count the rows."
        )
    return merged, np.flatnonzero(is_first)


def _as_frame(
    readings: Floats,
    channels: list[Hashable],
    labels: dict[Hashable, Any],
    times: Array,
) -> Any:
    import pandas as pd

    columns = dict(zip(channels, readings, strict=True)) | labels
    return pd.DataFrame(columns, pd.Index(times, name="time"))
