"""Clocks of separate curves: where they start, and whether they overlap."""

import numpy as np

from .._typing import Array
from .._validation import Curve, warn

_DAY = np.timedelta64(1, "D")


def clock_or_stretch(curve: Curve) -> Array:
    """Return a curve's clock. One that has none runs from 0 to 1."""
    return (
        np.linspace(0, 1, curve.values.shape[1]) if curve.clock is None else curve.clock
    )


def span_of(curve: Curve) -> Array:
    """Return the times of a curve's earliest and latest reading."""
    seen = clock_or_stretch(curve)[~np.isnan(curve.values).all(axis=0)]
    return np.array([seen.min(), seen.max()])


def from_own_start(curve: Curve) -> Curve:
    """Measure time from a curve's earliest reading."""
    clock = clock_or_stretch(curve)
    signed = clock.astype(np.int64) if clock.dtype.kind == "u" else clock
    return curve._replace(clock=signed - span_of(curve._replace(clock=signed))[0])


def on_the_day_of(times: Array, curve: Curve) -> Curve:
    """Move times of day to the day after, if more of them are among ``times`` then."""
    if not curve.daily or curve.clock is None or times.dtype.kind != "m":
        return curve
    today, tomorrow = (
        ((times.min() <= clock) & (clock <= times.max())).sum()
        for clock in (curve.clock, curve.clock + _DAY)
    )
    return curve._replace(clock=curve.clock + _DAY) if tomorrow > today else curve


def on_one_night(curves: list[Curve]) -> list[Curve]:
    """Put the curves that start after midnight beside those that run through it."""
    through = [
        c.clock
        for c in curves
        if c.daily and c.clock is not None and c.clock.max() > _DAY
    ]
    if not through:
        return curves
    night = np.concatenate(through)
    return [on_the_day_of(night, curve) for curve in curves]


def warn_if_apart(curves: list[Curve]) -> None:
    """Warn if few other curves are under way in the middle of a typical one."""
    starts, ends = np.array(list(map(span_of, curves))).T
    middles = starts + (ends - starts) / 2
    begun = np.searchsorted(np.sort(starts), middles, "right")
    n_others = begun - np.searchsorted(np.sort(ends), middles) - 1
    if np.median(n_others) < (len(curves) - 1) / 4:
        warn(
            "The curves' clocks hardly overlap, so each curve gets only a small part "
            "of the common grid. If they are successive days or runs, measure time "
            "from each curve's own start, with CurveInterpolator(from_start=True)."
        )


def even_grid(times: Array, n_points: int) -> Array:
    first, last = times.min(), times.max()
    if times.dtype.kind not in "mM":
        return np.linspace(float(first), float(last), n_points)
    # Added in microseconds at least, so that a step may be a part of a day.
    span = last - first + np.timedelta64(0, "us")
    # Whole steps are kept whole: a product of floats would miss the hour by a tick.
    tick = np.ones((), span.dtype)
    step, rest = divmod(int(span // tick), max(1, n_points - 1))
    places = np.arange(n_points, dtype=np.int64)
    return np.asarray(
        first + tick * (step * places + rest * places // max(1, n_points - 1))
    )
