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
# A regular series fills at least one cell in so many, over the time that it covers.
MOST_CELLS_PER_READING = 20
_RATE_ERROR = 0.05  # how far a logger's rate may be from the one that was set
_INTERVALS_TO_JUDGE = 10_000


class Intervals:
    """The pauses between sorted, distinct times."""

    def __init__(self, times: Array, period: Any) -> None:
        pauses = np.sort(np.diff(times))
        self._period = period
        self._pauses = pauses[:: 1 + len(pauses) // _INTERVALS_TO_JUDGE]

    def regular_step(self) -> Any:
        """Return the shortest common interval that the others are multiples of."""
        if not len(self._pauses):
            return None
        for decile in range(1, 10):
            step = self._median_near(self._pauses[len(self._pauses) * decile // 10])
            if step > self._period * (1 + _RATE_ERROR):
                break
            if self._is_common(step) and self._are_multiples_of(step):
                return step
        return None

    def share_below(self, length: Any) -> float:
        return int(np.searchsorted(self._pauses, length)) / max(1, len(self._pauses))

    def _median_near(self, step: Any) -> Any:
        """Move from one jittered interval to the middle of those like it."""
        for _ in range(3):
            low, high = np.searchsorted(self._pauses, [step * 0.5, step * 1.5], "right")
            step = self._pauses[(low + high - 1) // 2]
        return step

    def _is_common(self, step: Any) -> bool:
        """Any times are multiples of a tiny step, but most of its cells stay empty."""
        lengths = self._in_steps(step)
        whole = np.round(lengths[lengths >= 0.5])
        # A period with no reading gets no row.
        cells_per_reading = np.minimum(lengths, self._period / step).mean()
        return bool(
            (whole == 1).mean() >= 0.25 and cells_per_reading <= MOST_CELLS_PER_READING
        )

    def _are_multiples_of(self, step: Any) -> bool:
        """Give each interval a vote, from 1 at a whole number of steps to -1 halfway.

        One of less than half a step votes against. It weighs only as much as it is
        long, so that a reading which is logged twice does little harm.
        """
        lengths = self._in_steps(step)
        votes = np.cos(2 * np.pi * np.maximum(lengths, 0.5))
        weights = np.minimum(lengths, 1)
        return bool(votes @ weights > weights.sum() / 2)

    def _in_steps(self, step: Any) -> Floats:
        return np.asarray(self._pauses / step)


def round_step(measured: Any, period: Any) -> Any:
    """Return the step that the logger was set to, so that all its exports get that.

    It is a customary step, if one is near. Otherwise it is the roundest within 1% of
    the measured one, if possible one that divides the period.
    """
    measured = min(measured, period)
    customary = _CUSTOMARY[np.abs(measured / _CUSTOMARY - 1) <= _RATE_ERROR]
    rounded = _CUSTOMARY * np.round(measured / _CUSTOMARY).astype(np.int64)
    close = rounded[np.abs(rounded / measured - 1) <= 0.01]
    dividing = close[period % close == ZERO]
    return next(iter([*customary, *dividing, *close, measured]))


def step_near(interval: Any, period: Any) -> Any:
    """Return the customary step that is nearest in ratio, and divides the period."""
    steps = np.append(_CUSTOMARY[period % _CUSTOMARY == ZERO], period)
    return steps[np.abs(np.log(steps / interval)).argmin()]


def step_text(step: Any) -> str:
    """Write a step as a user would pass it."""
    for unit in "D", "h", "m", "s", "ms", "us", "ns":
        count, rest = np.divmod(step, np.timedelta64(1, unit))
        if not rest:
            break
    return f"{count}{'min' if unit == 'm' else unit}"
