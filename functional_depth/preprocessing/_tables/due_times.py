"""The regular times at which a logger's readings are due, and rounding to them."""

from typing import Any, NamedTuple

import numpy as np

from ..._typing import Array, Floats, Integers
from .periods import HOUR, MINUTE, ZERO

# How far from halfway between two times a stamp may still go to either, in steps.
_MARGINS = 0, 0.02, 0.05, 0.1, 0.25
_STAMPS_PER_FREE_COLLISION = 1000  # one collision in so many is not worth a margin
_COLLISION_RATIO = 1.1  # nor is a gain of a tenth, which chance may give

_MIN_EXACT_INTERVALS = 0.25  # the share of the stamps that come exactly one step apart
_MIN_SAME_MINUTE = 0.9  # the share of those that keep one minute
_MIN_RESULTANT_LENGTH = 0.5  # of the phases: 1 if all agree, and near 0 if uniform


class Grid(NamedTuple):
    """The times ``phase``, ``phase + step`` and so on, anew in each period."""

    period: Any
    step: Any
    phase: Any = ZERO

    @property
    def size(self) -> int:
        """The number of times in a period. The last step may be cut short."""
        return int(-(-self.period // self.step))

    def times(self) -> Array:
        return np.asarray(self.phase + self.step * np.arange(self.size))

    def refined_for(self, step: Any) -> "Grid":
        """Return the widest grid whose step divides both this one's and ``step``."""
        steps = np.array([self.step, step])  # in one unit
        common = np.gcd.reduce(steps.view(np.int64)).astype(steps.dtype)
        return Grid(self.period, common, self.phase % common)

    def nearest(self, elapsed: Array) -> Array:
        """Round each stamp to a time of the grid."""
        periods, since_start = np.divmod(elapsed - self.phase, self.period)
        steps, remainders = np.divmod(since_start, self.step)
        cells = _round_cells(periods * self.size + steps, remainders / self.step)
        periods, steps = np.divmod(cells, self.size)
        return np.asarray(periods * self.period + steps * self.step + self.phase)


def _round_cells(cells: Integers, fractions: Floats) -> Integers:
    """Round ``cells + fractions``, but keep a run of halfway stamps on one side.

    Jitter would send such stamps now up and now down, so that half of the cells get two
    readings (a collision) or none. So the rounding has hysteresis, with the narrowest
    margin that leaves about as few collisions as any.
    """
    nearest = _round_with_hysteresis(cells, fractions, 0)
    slack = len(cells) // _STAMPS_PER_FREE_COLLISION
    if _count_collisions(nearest) <= slack:
        return nearest
    collisions = np.array(
        [
            _count_collisions(_round_with_hysteresis(cells, fractions, margin))
            for margin in _MARGINS
        ]
    )
    is_good = collisions <= _COLLISION_RATIO * collisions.min() + slack
    return _round_with_hysteresis(cells, fractions, _MARGINS[is_good.argmax()])


def _round_with_hysteresis(
    cells: Integers, fractions: Floats, margin: float
) -> Integers:
    """Round a stamp within ``margin`` of halfway as the last one outside it was."""
    goes_up = fractions > 0.5 + margin
    is_outside = goes_up | (fractions <= 0.5 - margin)
    last_outside = np.maximum.accumulate(np.where(is_outside, np.arange(len(cells)), 0))
    return np.asarray(cells + goes_up[last_outside])


def _count_collisions(cells: Integers) -> int:
    return int(np.count_nonzero(cells[1:] == cells[:-1]))


def exact_minute_phase(elapsed: Array, period: Any, step: Any) -> Any:
    """Return the whole minute that stamps keep exactly, as in 51 past, or zero."""
    is_exact = np.diff(elapsed) == step
    phases = (elapsed[1:] % step)[is_exact]
    if period % step or len(phases) < _MIN_EXACT_INTERVALS * len(elapsed):
        return ZERO
    median = np.sort(phases)[len(phases) // 2]
    is_kept = (phases == median).mean() >= _MIN_SAME_MINUTE
    return median if is_kept and not median % MINUTE else ZERO


def whole_hour_phase(elapsed: Array, period: Any, step: Any) -> Any:
    """Return the hour at which a step of several hours starts, or zero.

    It is one hour for a logger that reads at about 01:00, 07:00, 13:00 and 19:00.
    """
    if period % step or step % HOUR:
        return ZERO
    phase = mean_phase(elapsed, step)
    if phase is None:
        return ZERO
    hours = round(phase * (step / HOUR))
    return (hours * HOUR) % step


def mean_phase(elapsed: Array, step: Any) -> float | None:
    """Return the circular mean of the stamps modulo ``step``, from -0.5 to 0.5 steps.

    It is None if the stamps do not gather around it.
    """
    phases = (elapsed % step) / step
    resultant = np.exp(2j * np.pi * phases).mean()
    if abs(resultant) > _MIN_RESULTANT_LENGTH:
        return float(np.angle(resultant) / (2 * np.pi))
    return None
