"""Stamps that lie years from the rest, as when a logger's clock was not set."""

from typing import Any

import numpy as np

from ..._typing import Array
from ..._validation import as_text, warn

_YEAR = np.timedelta64(366, "D")
_STAMPS_PER_STRAY = 10  # more than a tenth of the stamps are data, however far off
# Any two times within these years differ by less than the 292 that nanoseconds span.
_FIRST_SAFE_YEAR = np.datetime64("1850")
_LAST_SAFE_YEAR = np.datetime64("2129")


def main_stretch(times: Array, period: Any) -> slice:
    """Return the slice of sorted times that leaves out the strays.

    Strays are the few, a tenth at most at either end, that a pause of over a year
    parts from the rest.
    """
    n_times = len(times)
    max_strays = n_times / _STAMPS_PER_STRAY
    after_pause = np.flatnonzero(np.diff(times) > max(_YEAR, period)) + 1
    start = after_pause[after_pause <= max_strays].max(initial=0)
    stop = after_pause[after_pause >= n_times - max_strays].min(initial=n_times)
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
    """Return sorted times and the durations, in microseconds if they might overflow.

    64 bits of nanoseconds span just 292 years. A duration may be None.
    """
    if times.dtype == "M8[ns]":
        coarse = (times.view(np.int64) // 1000).view("M8[us]")  # astype may overflow
    else:
        coarse = times
    ends = [coarse[0], coarse[-1]]
    if origin is not None:
        ends.append(origin)
    years = [end.astype("M8[Y]") for end in ends]
    if min(years) >= _FIRST_SAFE_YEAR and max(years) <= _LAST_SAFE_YEAR:
        return times, *durations
    coarse_durations = [None if d is None else d.astype("m8[us]") for d in durations]
    return coarse, *coarse_durations
