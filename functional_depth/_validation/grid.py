"""Grids, and the weights that they give the points.

A *clock* is an array of numbers, ``datetime64`` or ``timedelta64`` that places the
points of a curve. A *grid* is a clock as floats, strictly increasing or decreasing.
"""

import datetime
from typing import Any

import numpy as np

from .._typing import Array, Floats, GridLike
from .text import TIME, in_utc, parse_clock, tidy
from .wording import quote, quote_some

_DAY = np.timedelta64(1, "D")
_HALF_DAY = np.timedelta64(12, "h")
# After so many, counts start again: weekdays, months, hours, half hours, weeks,
# minutes, quarter hours, degrees and days.
_CYCLE_LENGTHS = 7, 12, 24, 48, 52, 53, 60, 96, 360, 365, 366
_CYCLE_DECIMALS = 6  # to which a cycle's length must match, as steps may be inexact
_FLOAT32_ULPS = 2  # of rounding: that of a point, and that of the grid's ends
_STEPS_PER_ROUNDING = 20  # an error of over 1/20 of a step is not put down to rounding
_FLOAT_DIGITS = 15  # the decimal digits that a float64 always holds


def as_clock(times: GridLike) -> Array:
    """Return times as an array of numbers, ``datetime64`` or ``timedelta64``.

    Times of day that pass midnight go on counting: 23:00, 00:00 become 23 h, 24 h.
    """
    clock = as_times(times)
    if clock.dtype.kind == "m" and clock.ndim == 1 and are_times_of_day(times):
        # A meter's day may run from 00:30 to 00:00, and a night from 22:00 to 06:00.
        unwrapped = past_midnight(clock)
        if (unwrapped[1:] > unwrapped[:-1]).all() and np.ptp(unwrapped) <= _DAY:
            return unwrapped
    return clock


def past_midnight(times: Array) -> Array:
    """Add a day to times of day, from each fall of over twelve hours on."""
    passes_midnight = np.diff(times, prepend=times[:1]) < -_HALF_DAY
    return np.asarray(times + _DAY * passes_midnight.cumsum())


def are_times_of_day(times: GridLike) -> bool:
    """Tell, by the first of them, whether times are written as 06:30 is."""
    first = next(iter(times), None)
    if isinstance(first, str):
        return bool(TIME.fullmatch(tidy(first)))
    return isinstance(first, datetime.time)


def clock_of(labels: GridLike) -> Array | None:
    """Return labels as a clock, if they are numbers or times."""
    try:
        return None if labels is None else as_clock(labels)
    except ValueError:
        return None


def is_ordered(clock: Array) -> bool:
    """Tell whether a clock is strictly increasing or strictly decreasing."""
    return bool((clock[1:] > clock[:-1]).all() or (clock[1:] < clock[:-1]).all())


def wraps_around(clock: Array) -> bool:
    """Tell whether numbers rise evenly and start again once, as 22, 23, 0, 1 do."""
    if clock.dtype.kind not in "iuf" or len(clock) < 3:
        return False
    steps = np.diff(clock.astype(np.float64))
    step, fall = steps.max(), steps.min()
    other_steps = np.delete(steps, steps.argmin())
    if not (step > 0 > fall and np.allclose(other_steps, step)):
        return False
    cycle_length = round(step - fall, _CYCLE_DECIMALS)
    return bool(cycle_length in _CYCLE_LENGTHS and clock.min() <= step)


def as_times(times: GridLike) -> Array:
    """Return times in any order as numbers, ``datetime64`` or ``timedelta64``."""
    clock = np.asarray(times)
    if clock.dtype.kind in "OUT" and clock.ndim == 1 and len(clock):
        clock = _convert(clock.tolist())
    if clock.dtype.kind not in "iufmM":
        examples = quote_some(clock.ravel()[:4])  # three, and an ellipsis
        raise ValueError(
            "Grid points must be numbers, dates or time deltas, none of them missing, "
            f"but they are {examples}. Text is read only where it "
            "has one meaning: convert it first, for example with "
            "pandas.to_datetime(..., format=...)."
        )
    if clock.dtype in ("datetime64[M]", "datetime64[Y]"):
        return clock.astype("datetime64[D]")  # months differ in length
    return clock


def _convert(times: list[Any]) -> Array:
    """Convert objects or text; what cannot be read comes back as objects."""

    def all_are(kind: type) -> bool:
        return all(isinstance(time, kind) for time in times)

    if all_are(datetime.timedelta):
        return np.array(times, object).astype("timedelta64[us]")
    if all_are(datetime.time):
        midnight = datetime.datetime.min
        since = [datetime.datetime.combine(midnight, t) - midnight for t in times]
        return np.array(since, "timedelta64[us]")
    if all_are(datetime.date):
        return np.array([in_utc(time) for time in times], "datetime64[us]")
    if all(hasattr(time, "calendar") for time in times):
        # cftime's dates: their calendars may lack days, so count from an epoch.
        epoch = times[0].replace(year=1970, month=1, day=1, hour=0, minute=0, second=0)
        return _convert([time - epoch.replace(microsecond=0) for time in times])
    if all(hasattr(time, "to_timestamp") for time in times):  # pandas' periods
        return _convert([time.to_timestamp() for time in times])
    if all_are(str):
        distinct, places = np.unique(times, return_inverse=True)
        parsed = parse_clock(distinct.tolist())
        if parsed is not None:
            return np.asarray(parsed[places])
    if any(isinstance(time, str | tuple) for time in times):
        return np.fromiter(times, object)
    return np.array(times)


def grid_of(estimator: Any, grid_points: GridLike = None) -> GridLike:
    """Return the grid given, or else the one that the estimator or its depth has."""
    while grid_points is None and estimator is not None:
        grid_points = getattr(estimator, "grid_points", None)
        estimator = getattr(estimator, "depth", None)
    return grid_points


def check_grid(grid_points: GridLike, shape: tuple[int, ...]) -> Floats:
    """Return the grid of curves of this shape as numbers; times become seconds."""
    clock = as_clock(grid_points)
    n_curves, n_points = shape[0], shape[-1]
    if clock.ndim != 1:
        raise ValueError(
            f"grid_points must be one-dimensional, but has shape {clock.shape}. Pass "
            "one position for each column of X."
        )
    if len(clock) != n_points:
        remedy = (
            "It fits the number of rows: if your curves are in columns, transpose X"
            if len(clock) == n_curves
            else "Pass one position for each column of X"
        )
        raise ValueError(
            f"grid_points has {len(clock)} points, but the curves have {n_points}. "
            f"{remedy}."
        )
    grid = _as_positions(clock)
    _check_order(grid, clock)
    return grid


def _check_order(grid: Floats, clock: Array) -> None:
    """Require a finite, strictly monotonic grid. Messages quote its ``clock``."""
    if not np.isfinite(grid).all():
        raise ValueError(
            "grid_points holds NaN, NaT or infinity. Drop those points, and their "
            "columns of X."
        )
    directions = np.sign(np.diff(grid))
    if (directions == 0).any():
        at = int(np.argmax(directions == 0)) + 1
        raise ValueError(
            f"grid_points repeats {quote(clock[at])} at position {at}. Average the "
            "repeated columns, or drop one."
        )
    if (directions != directions[:1]).any():
        at = int(np.argmax(directions != directions[0])) + 1
        raise ValueError(
            f"grid_points must be increasing or decreasing, but turns at position {at} "
            f"({quote(clock[at])}). Sort the grid, and the columns of X with it."
        )


def _as_positions(clock: Array) -> Floats:
    if clock.dtype.kind in "mM":
        return np.asarray((clock - clock[0]) / np.timedelta64(1, "s"))
    grid = clock.astype(np.float64)
    if clock.dtype == np.float32 and np.isfinite(grid).all():
        # Only here is it still known how coarsely an even grid was rounded.
        line = np.linspace(grid[0], grid[-1], len(grid))
        tolerance = _FLOAT32_ULPS * np.spacing(np.abs(clock).max())
        if np.abs(grid - line).max() <= tolerance:
            return line
    return grid


def is_even(grid: Floats) -> bool:
    """Tell whether a grid is evenly spaced up to binary or decimal rounding."""
    if len(grid) < 3:
        return True
    line, step = np.linspace(grid[0], grid[-1], len(grid), retstep=True)
    largest = np.abs(grid).max()
    max_rounding = abs(step) / _STEPS_PER_ROUNDING
    # A grid built by repeated addition gathers an error at each step.
    tolerance = min(len(grid) * np.spacing(largest), max_rounding)
    if largest < 10.0**_FLOAT_DIGITS:
        # One that was written as 0.33, 0.67, 1.00 is off in its last decimal.
        decimals = _count_decimals(grid)
        if decimals and 10.0**-decimals <= max_rounding:
            tolerance += 10.0**-decimals
    return bool(np.abs(grid - line).max() <= tolerance)


def _count_decimals(grid: Floats) -> int:
    """Return the decimals to which a grid was rounded, or 0 if it was not."""
    for decimals in range(_FLOAT_DIGITS):
        if (grid.round(decimals) == grid).all():
            return decimals
    return 0


def point_weights(grid: Floats | None, n_points: int) -> Floats:
    """Return the width of each point's cell, with a mean of one.

    An even grid gets exact ones, so that sums of weights are whole numbers.
    """
    if grid is None or is_even(grid):
        return np.ones(n_points)
    widths = np.abs(np.gradient(grid))
    return np.asarray(widths / widths.mean())
