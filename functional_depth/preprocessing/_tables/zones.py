"""Changes of clocks. Most exports do not name their time zone, so all are asked."""

import datetime
import functools
import zoneinfo
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._typing import Array

_LONGEST_CHANGE = np.timedelta64(2, "h")
_MINUTE = np.timedelta64(1, "m")
_SECOND = datetime.timedelta(seconds=1)


def is_repeated_hour(times: Array) -> bool:
    """Tell whether the clocks of some zone showed all of these sorted times twice."""
    ends = _as_datetimes(times[[0, -1]])
    if not ends or times[-1] - times[0] > _LONGEST_CHANGE:
        return False
    return any(all(_shown_twice(end, zone) for end in ends) for zone in _zones())


def _shown_twice(time: datetime.datetime, zone: zoneinfo.ZoneInfo) -> bool:
    # A meter may stamp the end of an interval, which then lies just before the stamp.
    for moment in time, time - _SECOND:
        before = zone.utcoffset(moment)
        after = zone.utcoffset(moment.replace(fold=1))
        if before is not None and after is not None and after < before:
            return True
    return False


def on_the_new_clock(
    times: Array, offsets: Array, meant: Callable[[Any], Any]
) -> Array:
    """Restate each stamp that was meant for a change of clocks, but came a bit early.

    In spring, 01:59:58+01 was meant to be 03:00+02, as there is no 02:00. ``offsets``
    are in minutes, and ``meant`` gives the regular time that is nearest to a stamp.
    """
    if offsets.min() == offsets.max():
        return times
    in_utc = times - offsets * _MINUTE
    order = np.argsort(in_utc, kind="stable")
    changes = np.flatnonzero(np.diff(offsets[order]))
    # Clocks change once in a day at most, whereas two meters may take turns all day.
    _, firsts = np.unique(times[order[changes]].astype("M8[D]"), return_index=True)
    times = times.copy()
    for change in changes[firsts]:
        last, following = order[change : change + 2]
        old, new = offsets[[last, following]] * _MINUTE
        if _changes_between(in_utc[last], meant(times[last]) - old, old, new):
            times[last] += new - old
    return times


def _changes_between(start: Any, end: Any, old: Any, new: Any) -> bool:
    """Tell whether some zone goes from one offset to another between two UTC times."""
    ends = [
        t.replace(tzinfo=datetime.UTC) for t in _as_datetimes(np.array([start, end]))
    ]
    wanted = [old.item(), new.item()]
    return start < end and any(
        [time.astimezone(zone).utcoffset() for time in ends] == wanted
        for zone in _zones()
    )


def _as_datetimes(times: Array) -> list[datetime.datetime]:
    """Convert times, or return none if any is too far off for Python's calendar."""
    years = times.astype("M8[Y]").astype(int) + 1970
    is_inside = (years > datetime.MINYEAR) & (years < datetime.MAXYEAR)
    return list(times.astype("M8[s]").tolist()) if is_inside.all() else []


@functools.cache
def _zones() -> list[zoneinfo.ZoneInfo]:
    return [zoneinfo.ZoneInfo(name) for name in zoneinfo.available_timezones()]
