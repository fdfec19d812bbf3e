"""The clock of a log that is cut into cycles. It runs on when the local one changes."""

import datetime
from typing import Any, NamedTuple

import numpy as np

from ..._typing import Array, Booleans, Integers
from ..._validation import are_times_of_day, as_times, clock_of, past_midnight
from .in_and_out import as_pandas
from .periods import MINUTE
from .stamps import read_stamps
from .zones import offsets_from_jumps


class LogClock(NamedTuple):
    """One time for each row of a log: numbers, time deltas or dates."""

    shown: Array  # as the log has it, and NaN or NaT where missing
    offsets: Array  # of dates from UTC, in minutes, and 0 where not given
    zone: Any = None

    @property
    def is_missing(self) -> Booleans:
        return np.asarray(np.isnan(self.shown))

    @property
    def has_dates(self) -> bool:
        return self.shown.dtype.kind == "M"

    def take(self, rows: Integers) -> "LogClock":
        return LogClock(self.shown[rows], self.offsets[rows], self.zone)

    def steady(self) -> Array:
        """Return times whose differences are elapsed time. None may be missing."""
        if not self.has_dates:
            return self.shown
        is_zoned = self.zone is not None or self.offsets.any()
        offsets = self.offsets * MINUTE if is_zoned else offsets_from_jumps(self.shown)
        return np.asarray(self.shown - offsets)

    def labels(self, rows: Integers) -> list[Any]:
        """Return some of the times as a user knows them, with their zone."""
        import pandas as pd

        if not self.offsets.any() and self.zone is None:
            return list(pd.Index(self.shown[rows]))
        offsets = self.offsets[rows] * MINUTE
        in_utc = pd.DatetimeIndex(self.shown[rows] - offsets, tz="UTC")
        if self.zone is not None:
            return list(in_utc.tz_convert(self.zone))
        zones = map(datetime.timezone, offsets.tolist())
        return [time.tz_convert(zone) for time, zone in zip(in_utc, zones, strict=True)]


def read_clock(column: Any) -> LogClock:
    """Read a column or an index of numbers, time deltas, times of day or dates."""
    import pandas as pd

    cells = as_pandas(column)
    present = cells.notna().to_numpy()
    first = clock_of(cells[present][:1].tolist())
    if first is None or first.dtype.kind == "M":
        return LogClock(*read_stamps(column), getattr(cells.dtype, "tz", None))
    known = as_times(cells[present].to_numpy())
    if are_times_of_day(cells[present]):
        known = past_midnight(known)
    times = pd.Series(known, np.flatnonzero(present)).reindex(cells.index).to_numpy()
    return LogClock(times, np.zeros(len(cells), np.int16))
