"""Grids, and the measure that they put on the points."""

import datetime
from typing import Any

import numpy as np

from .._typing import Array, Floats, GridLike
from .text import TIME, in_utc, parse_clock, tidy
from .wording import quote, quote_some

_DIALS = 7, 12, 24, 48, 52, 53, 60, 96, 360, 365, 366


def as_clock(times: GridLike) -> Array:
    """Return times as an array of numbers, ``datetime64`` or ``timedelta64``."""
    clock = as_times(times)
    if clock.dtype.kind == "m" and clock.ndim == 1 and are_times_of_day(times):
        # A meter's day may run from 00:30 to 00:00, and a night from 22:00 to 06:00.
        day = np.timedelta64(1, "D")
        falls = np.diff(clock, prepend=clock[:1]) < -day.astype("m8[h]") / 2
        unwrapped = clock + day * falls.cumsum()
        if (unwrapped[1:] > unwrapped[:-1]).all() and np.ptp(unwrapped) <= day:
            return np.asarray(unwrapped)
    return clock


def are_times_of_day(times: GridLike) -> bool:
    first = next(iter(times), None)
    return isinstance(first, datetime.time) or (
        isinstance(first, str) and bool(TIME.fullmatch(tidy(first)))
    )


def clock_of(labels: GridLike) -> Array | None:
    """Return labels as a clock, if they are numbers or times."""
    try:
        return None if labels is None else as_clock(labels)
    except ValueError:
        return None


def is_ordered(clock: Array) -> bool:
    return bool((clock[1:] > clock[:-1]).all() or (clock[1:] < clock[:-1]).all())


def wraps_around(clock: Array) -> bool:
    """Tell whether numbers go evenly round a dial, as the hours 22, 23, 0, 1 do."""
    if clock.dtype.kind not in "iuf" or len(clock) < 3:
        return False
    steps = np.diff(clock.astype(np.float64))
    step, back = steps.max(), steps.min()
    even = step > 0 > back and np.allclose(np.delete(steps, steps.argmin()), step)
    return bool(even and round(step - back, 6) in _DIALS and clock.min() <= step)


def as_times(times: GridLike) -> Array:
    """Do as ``as_clock`` does, for times that come in no order."""
    clock = np.asarray(times)
    if clock.dtype.kind in "OUT" and clock.ndim == 1 and len(clock):
        clock = _convert(clock.tolist())
    if clock.dtype.kind not in "iufmM":
        raise ValueError(
            "Grid points must be numbers, dates or time deltas, none of them missing, "
            f"but they are {quote_some(clock.ravel()[:4])}. Text is read only where it "
            "has one meaning: convert it first, for example with "
            "pandas.to_datetime(..., format=...)."
        )
    if clock.dtype in ("datetime64[M]", "datetime64[Y]"):
        return clock.astype("datetime64[D]")  # months differ in length
    return clock


def _convert(times: list[Any]) -> Array:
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
    if all(hasattr(time, "calendar") for time in times):  # cftime's, which lack days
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
    return grid


def _as_positions(clock: Array) -> Floats:
    if clock.dtype.kind in "mM":
        return np.asarray((clock - clock[0]) / np.timedelta64(1, "s"))
    grid = clock.astype(np.float64)
    if clock.dtype == np.float32 and np.isfinite(grid).all():
        # Only here is it still known how coarsely an even grid was rounded.
        line = np.linspace(grid[0], grid[-1], len(grid))
        if np.abs(grid - line).max() <= 2 * np.spacing(np.abs(clock).max()):
            return line
    return grid


def is_even(grid: Floats) -> bool:
    """Tell whether a grid is evenly spaced up to binary or decimal rounding."""
    if len(grid) < 3:
        return True
    line, step = np.linspace(grid[0], grid[-1], len(grid), retstep=True)
    # A grid built by repeated addition gathers an error at each step.
    tolerance = min(len(grid) * np.spacing(np.abs(grid).max()), abs(step) / 20)
    if np.abs(grid).max() < 1e15:
        decimals = next((d for d in range(15) if (grid.round(d) == grid).all()), 0)
        if decimals and 10.0**-decimals <= abs(step) / 20:
            tolerance += 10.0**-decimals
    return bool(np.abs(grid - line).max() <= tolerance)


def point_weights(grid: Floats | None, n_points: int) -> Floats:
    """Return the width of each point's cell, with a mean of one.

    An even grid gets exact ones, so that sums of weights are whole numbers.
    """
    if grid is None or is_even(grid):
        return np.ones(n_points)
    widths = np.abs(np.gradient(grid))
    return np.asarray(widths / widths.mean())
