"""Changes of clocks. Most exports do not name their time zone, so all are tried."""

import datetime
import functools
import zoneinfo
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._typing import Array
from .periods import HOUR, MINUTE, ZERO

_MAX_CHANGE = np.timedelta64(2, "h")  # daylight saving moves clocks no further
_SECOND = datetime.timedelta(seconds=1)


def is_repeated_hour(times: Array) -> bool:
    """Tell whether the clocks of some zone showed all of these sorted times twice."""
    ends = _as_datetimes(times[[0, -1]])
    if not ends or times[-1] - times[0] > _MAX_CHANGE:
        return False  # without searching some 600 zones
    first, last = ends
    return any(
        _shown_twice(first, zone) and _shown_twice(last, zone) for zone in _zones()
    )


def _shown_twice(time: datetime.datetime, zone: zoneinfo.ZoneInfo) -> bool:
    # A meter may stamp the end of an interval, which then lies just before the stamp.
    for moment in time, time - _SECOND:
        before = zone.utcoffset(moment)
        after = zone.utcoffset(moment.replace(fold=1))
        if before is not None and after is not None and after < before:
            return True
    return False


def offsets_from_jumps(times: Array) -> Array:
    """Return how far the clocks have moved by each stamp of a log that names no zone.

    They have moved where the stamps jump by an hour, just as those of some zone did.
    """
    steps = np.diff(times)
    changes = np.zeros(len(times), "m8[m]")
    # Clocks go back once in a day at most: more often, the rows are out of order.
    days_of_falls = times[1:][steps < ZERO].astype("M8[D]")
    if not len(steps) or len(np.unique(days_of_falls)) < len(days_of_falls):
        return changes
    usual = np.median(steps)
    is_forward = (steps > HOUR) & (np.abs(steps - HOUR - usual) < HOUR / 2)
    is_back = (steps > -HOUR) & (steps - usual < -HOUR / 2)
    for row in np.flatnonzero(is_forward | is_back):
        change = HOUR if is_forward[row] else -HOUR
        if _some_zone_moved(times[row : row + 2], change):
            changes[row + 1] = change
    return changes.cumsum()


def _some_zone_moved(pair: Array, change: Any) -> bool:
    if not (ends := _as_datetimes(pair)):
        return False
    before, after = ends[0], ends[1].replace(fold=int(change < ZERO))
    for zone in _zones():
        old, new = zone.utcoffset(before), zone.utcoffset(after)
        if old is not None and new is not None and new - old == change.item():
            return True
    return False


def move_past_clock_changes(
    times: Array, offsets: Array, due_time: Callable[[Any], Any]
) -> Array:
    """Put on the new clock each stamp that was due at a change, but came a bit early.

    In spring, 01:59:58+01 was due at 03:00+02, as there is no 02:00. ``offsets`` from
    UTC are in minutes, and ``due_time`` gives the regular time nearest to a stamp.
    """
    if offsets.min() == offsets.max():
        return times
    in_utc = times - offsets * MINUTE
    order = np.argsort(in_utc, kind="stable")
    changes = np.flatnonzero(np.diff(offsets[order]))
    # Clocks change once in a day at most, whereas two meters may take turns all day.
    days = times[order[changes]].astype("M8[D]")
    _, first_of_day = np.unique(days, return_index=True)
    times = times.copy()
    for change in changes[first_of_day]:
        before, after = order[change], order[change + 1]
        old_offset = offsets[before] * MINUTE
        new_offset = offsets[after] * MINUTE
        due_in_utc = due_time(times[before]) - old_offset
        if _changes_between(in_utc[before], due_in_utc, old_offset, new_offset):
            times[before] += new_offset - old_offset
    return times


def _changes_between(start: Any, end: Any, old_offset: Any, new_offset: Any) -> bool:
    """Tell whether some zone goes from one offset to another between two UTC times."""
    if start >= end:
        return False
    naive = _as_datetimes(np.array([start, end]))
    ends = [time.replace(tzinfo=datetime.UTC) for time in naive]
    wanted = [old_offset.item(), new_offset.item()]
    for zone in _zones():
        if [time.astimezone(zone).utcoffset() for time in ends] == wanted:
            return True
    return False


def _as_datetimes(times: Array) -> list[datetime.datetime]:
    """Convert times, or return an empty list if any is beyond Python's calendar."""
    years = times.astype("M8[Y]").astype(int) + 1970
    is_inside = (years > datetime.MINYEAR) & (years < datetime.MAXYEAR)
    return list(times.astype("M8[s]").tolist()) if is_inside.all() else []


@functools.cache
def _zones() -> list[zoneinfo.ZoneInfo]:
    return [zoneinfo.ZoneInfo(name) for name in zoneinfo.available_timezones()]
