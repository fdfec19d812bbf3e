"""Find how often a logger reads, from the intervals between its stamps."""

from typing import Any

import numpy as np

from ..._typing import Array, Floats
from .periods import ZERO

# What people set a logger to, the longest first.
_CUSTOMARY = np.concatenate(
    [
        np.array([7, 1], "m8[D]"),
        np.array([12, 8, 6, 4, 3, 2, 1], "m8[h]"),
        np.array([30, 20, 15, 12, 10, 6, 5, 4, 3, 2, 1], "m8[m]"),
        np.array([30, 20, 15, 12, 10, 6, 5, 4, 3, 2, 1], "m8[s]"),
        np.array([500, 200, 100, 50, 20, 10, 5, 2, 1], "m8[ms]"),
        np.array([500, 200, 100, 50, 20, 10, 5, 2, 1], "m8[us]"),
    ]
)
_RATE_ERROR = 0.05  # how far a logger's rate may be from the one that was set
_MAX_ROUNDING = 0.01  # how far a step that is not customary may be rounded

# A regular series fills at least one cell in so many, over the time that it covers.
MAX_CELLS_PER_READING = 20
_MIN_SINGLE_STEPS = 0.25  # and at least this share of its intervals is one step long
_MIN_MEAN_COSINE = 0.5  # halfway between random intervals (0) and exact multiples (1)
_MEDIAN_ITERATIONS = 3  # enough to get from the edge of a cluster to its middle
_MAX_INTERVALS = 10_000  # evenly spaced quantiles stand in for more


class Intervals:
    """The distribution of the intervals between consecutive stamps."""

    def __init__(self, elapsed: Array, period: Any) -> None:
        intervals = np.sort(np.diff(elapsed))
        stride = 1 + len(intervals) // _MAX_INTERVALS
        self._sorted = intervals[::stride]
        self._period = period

    def regular_step(self) -> Any:
        """Return the shortest common interval that the others are multiples of.

        The candidates are the clusters of intervals around the nine deciles. If none
        fits, the series is irregular, and the result is None.
        """
        n_intervals = len(self._sorted)
        if not n_intervals:
            return None
        for decile in range(1, 10):
            step = self._median_near(self._sorted[n_intervals * decile // 10])
            if step > self._period * (1 + _RATE_ERROR):
                break
            if self._is_common(step) and self._are_multiples_of(step):
                return step
        return None

    def share_below(self, length: Any) -> float:
        """Return the share of the intervals that are shorter than ``length``."""
        return int(np.searchsorted(self._sorted, length)) / max(1, len(self._sorted))

    def _median_near(self, step: Any) -> Any:
        """Move from one jittered interval to the median of those that round to it."""
        for _ in range(_MEDIAN_ITERATIONS):
            window = [step * 0.5, step * 1.5]
            low, high = np.searchsorted(self._sorted, window, "right")
            step = self._sorted[(low + high - 1) // 2]
        return step

    def _is_common(self, step: Any) -> bool:
        """Tell whether the readings fill a fair share of the cells at this step.

        This rules out tiny steps, of which any intervals are multiples.
        """
        lengths = self._in_steps(step)
        whole_lengths = np.round(lengths[lengths >= 0.5])
        if (whole_lengths == 1).mean() < _MIN_SINGLE_STEPS:
            return False
        # An interval counts as one period at most, as an empty period gets no row.
        cells_per_reading = np.minimum(lengths, self._period / step).mean()
        return bool(cells_per_reading <= MAX_CELLS_PER_READING)

    def _are_multiples_of(self, step: Any) -> bool:
        """Tell whether the intervals gather at whole numbers of steps.

        The statistic is a weighted mean of cos(2 pi interval / step), which is 1 at a
        multiple and -1 halfway between two. An interval under half a step scores -1.
        One under a step weighs only as much as it is long, so that a reading which is
        logged twice does little harm.
        """
        lengths = self._in_steps(step)
        cosines = np.cos(2 * np.pi * np.maximum(lengths, 0.5))
        weights = np.minimum(lengths, 1)
        return bool(cosines @ weights > _MIN_MEAN_COSINE * weights.sum())

    def _in_steps(self, step: Any) -> Floats:
        return np.asarray(self._sorted / step)


def round_step(measured: Any, period: Any) -> Any:
    """Return the step that the logger was set to, so that all its exports get that.

    It is a customary step, if one is near. Otherwise it is the roundest within 1% of
    the measured one, if possible one that divides the period.
    """
    measured = min(measured, period)
    customary = _CUSTOMARY[np.abs(measured / _CUSTOMARY - 1) <= _RATE_ERROR]
    multiples = _CUSTOMARY * np.round(measured / _CUSTOMARY).astype(np.int64)
    close = multiples[np.abs(multiples / measured - 1) <= _MAX_ROUNDING]
    dividing = close[period % close == ZERO]
    for candidates in customary, dividing, close:
        if len(candidates):
            return candidates[0]
    return measured


def nearest_customary_step(interval: Any, period: Any) -> Any:
    """Return the customary step that is nearest in ratio, and divides the period."""
    steps = np.append(_CUSTOMARY[period % _CUSTOMARY == ZERO], period)
    return steps[np.abs(np.log(steps / interval)).argmin()]


def step_text(step: Any) -> str:
    """Write a step as a user would pass it, such as "15min"."""
    for unit in "D", "h", "m", "s", "ms", "us", "ns":
        count, remainder = np.divmod(step, np.timedelta64(1, unit))
        if not remainder:
            break
    return f"{count}{'min' if unit == 'm' else unit}"
