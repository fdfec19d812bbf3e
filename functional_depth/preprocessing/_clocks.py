"""Clocks of separate curves: where they start, and whether they overlap."""

import numpy as np

from .._typing import Array, Floats
from .._validation import Curve

_DAY = np.timedelta64(1, "D")
_MICROSECOND = np.timedelta64(1, "us")
_MIN_OVERLAP = 0.25  # share of the other curves; successive days or runs have none
_MIN_KEPT = 0.5  # of its readings, as points of the grid: fewer lose detail
# A curve may overrun unremarked by so many of its steps, or this share of the grid.
_FEW_READINGS = 5
_SLIGHT_OVERRUN = 0.02


def clock_or_unit_interval(curve: Curve) -> Array:
    """Return a curve's clock. One that has none runs from 0 to 1."""
    if curve.clock is None:
        return np.linspace(0, 1, curve.values.shape[1])
    return curve.clock


def span_of(curve: Curve) -> Array:
    """Return the times of a curve's earliest and latest reading."""
    times = clock_or_unit_interval(curve)[curve.is_seen]
    return np.array([times.min(), times.max()])


def from_own_start(curve: Curve) -> Curve:
    """Return the curve with its time measured from its earliest reading."""
    clock = clock_or_unit_interval(curve)
    if clock.dtype.kind == "u":  # a gap before the first reading gets a negative time
        clock = clock.astype(np.int64)
    start, _ = span_of(curve._replace(clock=clock))
    return curve._replace(clock=clock - start)


def on_the_day_of(times: Array, curve: Curve) -> Curve:
    """Move a curve's times of day to the next day, if more are within ``times`` then.

    So 01:00 becomes 25:00 beside a night that runs from 22:00 to 30:00.
    """
    if not curve.daily or curve.clock is None or times.dtype.kind != "m":
        return curve
    next_day = curve.clock + _DAY
    if _count_within(next_day, times) > _count_within(curve.clock, times):
        return curve._replace(clock=next_day)
    return curve


def _count_within(clock: Array, times: Array) -> int:
    return int(((times.min() <= clock) & (clock <= times.max())).sum())


def join_across_midnight(curves: list[Curve]) -> list[Curve]:
    """Put the curves that start after midnight beside those that run through it."""
    overnight_clocks = [
        curve.clock
        for curve in curves
        if curve.daily and curve.clock is not None and curve.clock.max() > _DAY
    ]
    if not overnight_clocks:
        return curves
    night = np.concatenate(overnight_clocks)
    return [on_the_day_of(night, curve) for curve in curves]


def are_apart(curves: list[Curve]) -> bool:
    """Tell whether few other curves are under way in the middle of a typical one."""
    starts, ends = np.array([span_of(curve) for curve in curves]).T
    middles = starts + (ends - starts) / 2
    n_begun = np.searchsorted(np.sort(starts), middles, "right")
    n_ended = np.searchsorted(np.sort(ends), middles)
    n_others_under_way = n_begun - n_ended - 1
    return bool(np.median(n_others_under_way) < _MIN_OVERLAP * (len(curves) - 1))


def crowding_curve(curves: list[Curve], n_points: int) -> int | None:
    """Return the longest curve, if on its span a typical one loses most readings."""
    durations = np.array([np.ptp(span_of(curve)) for curve in curves])
    if not durations.max():
        return None
    n_kept = 1 + (n_points - 1) * (durations / durations.max())
    n_readings = np.array([curve.is_seen.sum() for curve in curves])
    is_coarse = np.median(n_kept / n_readings) < _MIN_KEPT
    return int(durations.argmax()) if is_coarse else None


def overruns(times: Floats, first: float, last: float) -> bool:
    """Tell whether sorted readings reach past a grid's ends by more than a few."""
    beyond = max(first - times[0], times[-1] - last)
    if beyond <= _SLIGHT_OVERRUN * (last - first):
        return False
    step = np.median(np.diff(times)) if len(times) > 1 else 0
    return bool(beyond > (_FEW_READINGS + 0.5) * step)  # a half allows for jitter


def read_clock_at(clock: Array, columns: Floats) -> Array:
    """Return the times of fractional columns."""
    if clock.dtype.kind not in "mM":
        return np.interp(columns, np.arange(len(clock)), clock)
    since_start = (clock - clock[0]) / _MICROSECOND
    return np.asarray(
        clock[0] + read_clock_at(since_start, columns).round() * _MICROSECOND
    )


def even_grid(times: Array, n_points: int) -> Array:
    """Return evenly spaced numbers or times, from the earliest time to the latest."""
    first, last = times.min(), times.max()
    if times.dtype.kind not in "mM":
        return np.linspace(float(first), float(last), n_points)
    # In microseconds or finer, so that a step between dates may be a part of a day.
    span = last - first + np.timedelta64(0, "us")
    tick = np.ones((), span.dtype)
    # In whole ticks: a product of floats would miss the full hour by one.
    n_steps = max(1, n_points - 1)
    ticks_per_step, remainder = divmod(int(span // tick), n_steps)
    steps = np.arange(n_points, dtype=np.int64)
    ticks = ticks_per_step * steps + remainder * steps // n_steps
    return np.asarray(first + tick * ticks)
