"""Clocks of separate curves: where they start, and whether they overlap."""

import numpy as np

from .._typing import Array, Floats
from .._validation import warn

Track = tuple[Array, Floats]  # a clock, and (n_channels, n_points) values on it


def span_of(track: Track) -> Array:
    """Return the times of a curve's earliest and latest reading."""
    clock, values = track
    seen = clock[~np.isnan(values).all(axis=0)]
    return np.array([seen.min(), seen.max()])


def from_own_start(track: Track) -> Track:
    """Measure time from a curve's earliest reading."""
    clock, values = track
    signed = clock.astype(np.int64) if clock.dtype.kind == "u" else clock
    return signed - span_of((signed, values))[0], values


def warn_if_apart(tracks: list[Track]) -> None:
    """Warn if few other curves are under way in the middle of a typical one."""
    starts, ends = np.array([span_of(track) for track in tracks]).T
    middles = starts + (ends - starts) / 2
    begun = np.searchsorted(np.sort(starts), middles, "right")
    n_others = begun - np.searchsorted(np.sort(ends), middles) - 1
    if np.median(n_others) < (len(tracks) - 1) / 4:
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
    places = np.arange(n_points)
    return np.asarray(
        first + tick * (step * places + rest * places // max(1, n_points - 1))
    )
