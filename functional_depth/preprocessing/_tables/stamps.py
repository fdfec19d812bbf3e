"""Read a series' stamps as the local clock showed them, and find the stray ones."""

import datetime
import re
import warnings
from typing import Any

import numpy as np

from ..._typing import Array
from ..._validation import as_text, as_times, quote, quote_some, warn

# What may follow a time of day, and does not change what the local clock showed.
_ZONE = re.compile(
    r"""(?<=[\dmM])
    \ ?([zZ]|UTC|GMT)?
    ([+\u2212-]\d\d?(:?\d\d){0,2})?     # +01, +0100, +01:00
    (\ [A-Z]{3,5}|\ \w+/\S+|\[.+\])?$   # CET, Europe/Berlin, [Europe/Berlin]
    """,
    re.VERBOSE,
)
_FRACTION = re.compile(r"(?<=:\d\d:\d\d)\.\d+")  # of a second
_CELLS_TO_SEARCH = 20_000  # at either end, for one to blame: pandas is slow at this
_YEAR = np.timedelta64(366, "D")
_SAFE_YEARS = np.datetime64("1850"), np.datetime64("2130")


def on_the_wall(stamps: Any) -> Array:
    """Return a column or an index as ``datetime64``, with NaT for a missing stamp."""
    import pandas as pd

    if getattr(stamps.dtype, "time_zone", None):  # polars
        stamps = stamps.dt.replace_time_zone(None)
    elif isinstance(stamps, pd.Series | pd.Index) and stamps.dtype.kind == "M":
        stamps = pd.DatetimeIndex(stamps).tz_localize(None)
    cells = np.asarray(stamps)
    if cells.dtype.kind == "M":
        return as_times(cells)
    present = ~pd.isna(cells)
    times = np.full(len(cells), "NaT", "M8[us]")
    if present.any():
        times[present] = _read_cells(cells[present].tolist())
    return times


def _read_cells(cells: list[Any]) -> Array:
    try:
        if all(isinstance(cell, str) for cell in cells):
            return _read_texts(cells)
        return _as_dates([_without_zone(cell) for cell in cells])
    except ValueError:
        raise ValueError(_why_unreadable(cells)) from None


def _why_unreadable(cells: list[Any]) -> str:
    """Name the odd cell, if there is one: a footer spoils a whole column."""
    import pandas as pd

    if isinstance(cells[0], str):
        ends = cells[:_CELLS_TO_SEARCH] + cells[_CELLS_TO_SEARCH:][-_CELLS_TO_SEARCH:]
        with warnings.catch_warnings(action="ignore"):
            is_odd = pd.to_datetime(
                ends, errors="coerce", format="mixed", utc=True
            ).isna()
        if 0 < is_odd.mean() < 0.5:
            odd = quote(ends[is_odd.argmax()])
            return f"The times hold {odd}, which is no date. Drop such rows."
    return (
        "The times must be dates with their times of day, but they are "
        f"{quote_some(cells[:4])}. If those are not the times, name their column with "
        "time=. If they are, convert them with pandas.to_datetime, giving unit= or "
        "format=: text is read only in digits, and if day and month can be told apart."
    )


def _read_texts(texts: list[str]) -> Array:
    """Parse each distinct date and time of day once: a series has few of either."""
    dates: dict[str, int] = {}
    clocks: dict[str, int] = {}
    date_codes = np.empty(len(texts), np.intp)
    clock_codes = np.empty(len(texts), np.intp)
    fractions = np.zeros(len(texts))
    for row, text in enumerate(map(str.strip, texts)):
        date, _, clock = text.partition("T" if "T" in text[:12] else " ")
        if "." in clock and (fraction := _FRACTION.search(clock)):
            fractions[row] = float(fraction[0])
            clock = clock.replace(fraction[0], "", 1)
        date_codes[row] = dates.setdefault(date, len(dates))
        clock_codes[row] = clocks.setdefault(clock, len(clocks))
    days = _as_dates(list(dates))
    # On one made-up date, so that the times may take any form that a stamp allows.
    local = [f"1970-01-01 {_ZONE.sub('', clock)}" for clock in clocks]
    since_midnight = _as_dates(local) - np.datetime64("1970-01-01")
    microseconds = np.round(1e6 * fractions).astype("m8[us]")
    return np.asarray(days[date_codes] + since_midnight[clock_codes] + microseconds)


def _as_dates(cells: list[Any]) -> Array:
    dates = as_times(np.fromiter(cells, object))
    if dates.dtype.kind != "M":
        raise ValueError("They are no dates.")
    return dates


def _without_zone(time: Any) -> Any:
    return time.replace(tzinfo=None) if isinstance(time, datetime.datetime) else time


def main_stretch(times: Array, period: Any) -> slice:
    """Return where sorted times lie, but for strays.

    Strays are the few, a tenth at most at either end, that a pause of over a year
    parts from the rest.
    """
    n = len(times)
    after_pause = np.flatnonzero(np.diff(times) > max(_YEAR, period)) + 1
    start = after_pause[after_pause <= n / 10].max(initial=0)
    stop = after_pause[after_pause >= n - n / 10].min(initial=n)
    return slice(start, stop)


def warn_of_strays(times: Array, main: slice) -> None:
    strays = np.delete(times, main)
    if len(strays):
        warn(
            f"{len(strays)} stamp(s) lie over a year from the rest, such as "
            f"{as_text(strays[0])}. They get rows of their own. If the logger's clock "
            "was not set, drop those rows."
        )


def without_overflow(times: Array, origin: Any, *durations: Any) -> tuple[Any, ...]:
    """Count in microseconds if need be: 64 bits of nanoseconds span just 292 years."""
    if times.dtype == "M8[ns]":
        coarse = (times.view(np.int64) // 1000).view("M8[us]")  # astype may overflow
    else:
        coarse = times
    ends = [coarse[0], coarse[-1], coarse[0] if origin is None else origin]
    if all(_SAFE_YEARS[0] <= end.astype("M8[Y]") < _SAFE_YEARS[1] for end in ends):
        return times, *durations
    return coarse, *(None if d is None else d.astype("m8[us]") for d in durations)
