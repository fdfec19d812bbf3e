"""Stamps that lie years from the rest, as when a logger's clock was not set."""

from typing import Any

import numpy as np

from ..._typing import Array
from ..._validation import as_text, warn

_YEAR = np.timedelta64(366, "D")
_SAFE_YEARS = np.datetime64("1850"), np.datetime64("2130")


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
