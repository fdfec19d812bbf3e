"""What one channel's readings show. Curves have shape (n_curves, n_points)."""

import numpy as np

from .._numerics.robust import column_medians
from .._typing import Floats, Integers

SHORT_RUN = 3  # readings: a spike has so many at most, and a flat run at least
MIN_CURVES = 3  # fewer may agree by chance
BEYOND_NOISE = 20.0  # times the noise: a whole curve of pure noise spans less
_STEADY_SHARE = 0.9  # of the points: at the others, a switch may be early or late
_NEAR = 100  # resolutions: the readings so near to a level show how dense all are


def noise_of(curves: Floats, resolution: float = 0.0) -> float:
    """Return the lower quartile of the steps other than 0, or 0 if there is none.

    A step may cross a gap. In rounded readings the result is one tick.
    """
    seen = ~np.isnan(curves)
    rows, _ = np.nonzero(seen)
    steps = np.abs(np.diff(curves[seen]))[np.diff(rows) == 0]
    steps = steps[steps > resolution]
    return float(np.quantile(steps, 0.25, method="lower")) if len(steps) else 0.0


def is_steady(curves: Floats) -> bool:
    """Tell whether most curves equal the pointwise median nearly everywhere."""
    n_seen = (~np.isnan(curves)).sum(axis=0)
    n_agreeing = (curves == column_medians(curves)).sum(axis=0)
    n_steady = (n_agreeing >= n_seen / 2)[n_seen > 0].sum()
    return bool(n_steady >= _STEADY_SHARE * (n_seen > 0).sum())


def levels_of(curves: Floats, resolution: float) -> Floats:
    """Return the values that recur, within the resolution, in rising order."""
    ordered = np.sort(curves[~np.isnan(curves)])
    lowest, highest = ordered[: 1 - MIN_CURVES], ordered[MIN_CURVES - 1 :]
    values = np.unique(lowest[highest - lowest <= resolution])

    def rows_within(distance: float) -> tuple[Integers, Integers]:
        start = np.searchsorted(ordered, values - distance)
        return start, np.searchsorted(ordered, values + distance, side="right")

    start, stop = rows_within(resolution)
    wide_start, wide_stop = rows_within(_NEAR * resolution)
    n_at, n_near = stop - start, wide_stop - wide_start
    n_if_even = n_near / _NEAR
    # The second test keeps out a few readings that agree by chance.
    stands_out = (n_at > 2 * n_if_even) & (n_at**2 > 2 * n_near)
    medians = np.unique(ordered[(start + stop)[stands_out] // 2])
    return np.asarray(medians[np.diff(medians, prepend=-np.inf) > resolution])


def snap(curves: Floats, levels: Floats, resolution: float) -> Floats:
    """Move the readings that are within the resolution of a level onto it."""
    if not len(levels):
        return curves
    with np.errstate(over="ignore"):
        nearest = _look_up_levels(curves, levels)
        return np.where(np.abs(curves - nearest) <= resolution, nearest, curves)


def _look_up_levels(curves: Floats, levels: Floats) -> Floats:
    """Do as `nearest_level` does for readings near a level, by a table if it pays."""
    cell = np.diff(levels).min(initial=np.inf) / 4
    n_cells = (levels[-1] - levels[0]) / cell
    if not 0 < n_cells < curves.size:
        return nearest_level(curves, levels)
    table = nearest_level(levels[0] + cell * np.arange(n_cells + 1), levels)
    cells = np.fmin(np.fmax((curves - levels[0]) / cell, 0), n_cells)
    return np.asarray(table[cells.astype(np.intp)])


def nearest_level(values: Floats, levels: Floats) -> Floats:
    midpoints = levels[1:] / 2 + levels[:-1] / 2
    return np.asarray(levels[np.searchsorted(midpoints, values)])
