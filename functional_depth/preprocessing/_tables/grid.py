"""The regular times that a logger was meant to keep, and the nearest of them."""

from typing import Any, NamedTuple

import numpy as np

from ..._typing import Array, Floats, Integers
from .periods import ZERO

_MINUTE = np.timedelta64(1, "m")
_HOUR = np.timedelta64(1, "h")
# How far from halfway between two times a stamp may still go to either, in steps.
_MARGINS = 0, 0.02, 0.05, 0.1, 0.25


class Grid(NamedTuple):
    """The times ``phase``, ``phase + step`` and so on, anew in each period."""

    period: Any
    step: Any
    phase: Any = ZERO

    @property
    def size(self) -> int:
        return int(-(-self.period // self.step))

    def times(self) -> Array:
        return np.asarray(self.phase + self.step * np.arange(self.size))

    def refined_for(self, step: Any) -> "Grid":
        """Return the widest grid whose step divides both this one's and ``step``."""
        steps = np.array([self.step, step])
        common = np.gcd.reduce(steps.view(np.int64)).astype(steps.dtype)
        return Grid(self.period, common, self.phase % common)

    def nearest(self, elapsed: Array) -> Array:
        """Move sorted times, counted from the start of some period, to the grid."""
        periods, since = np.divmod(elapsed - self.phase, self.period)
        steps, rest = np.divmod(since, self.step)
        cells = _round_cells(periods * self.size + steps, rest / self.step)
        periods, steps = np.divmod(cells, self.size)
        return np.asarray(periods * self.period + steps * self.step + self.phase)


def _round_cells(cells: Integers, fractions: Floats) -> Integers:
    """Round to the nearest cell, but keep a run of halfway stamps on one side.

    Jitter would send such stamps now up and now down, so that half of the cells get two
    readings or none. Within a margin, a stamp goes the way of the last one outside it.
    The narrowest margin is used that keeps about as many readings apart as any.
    """
    plain = _round_with_margin(cells, fractions, 0)
    slack = len(cells) // 1000
    if _count_shared(plain) <= slack:
        return plain
    losses = np.array(
        [_count_shared(_round_with_margin(cells, fractions, m)) for m in _MARGINS]
    )
    margin = _MARGINS[np.argmax(losses <= 1.1 * losses.min() + slack)]
    return _round_with_margin(cells, fractions, margin)


def _round_with_margin(cells: Integers, fractions: Floats, margin: float) -> Integers:
    goes_up = fractions > 0.5 + margin
    is_clear = goes_up | (fractions <= 0.5 - margin)
    last_clear = np.maximum.accumulate(np.where(is_clear, np.arange(len(cells)), 0))
    return np.asarray(cells + goes_up[last_clear])


def _count_shared(cells: Integers) -> int:
    return int(np.count_nonzero(cells[1:] == cells[:-1]))


def logger_grid(elapsed: Array, period: Any, step: Any) -> Grid:
    """Return the grid that a logger with this step was meant to keep."""
    return Grid(period, step, _phase(elapsed, period, step))


def _phase(elapsed: Array, period: Any, step: Any) -> Any:
    """Keep a phase that somebody chose: any other would differ between exports.

    That is a whole minute that the stamps keep exactly, as in reports at 51 minutes
    past, or else the hour around which a logger reads that waits for hours.
    """
    if period % step:
        return ZERO
    phases = elapsed % step
    in_step = phases[1:][np.diff(elapsed) == step]
    if len(in_step) >= len(phases) / 4:
        usual = np.sort(in_step)[len(in_step) // 2]
        if (in_step == usual).mean() >= 0.9 and not usual % _MINUTE:
            return usual
    if not step % _HOUR:
        mean = np.exp(2j * np.pi * (phases / step)).mean()  # on the circle
        if abs(mean) > 0.5:
            hours = round(np.angle(mean) / (2 * np.pi) * (step / _HOUR))
            return hours * _HOUR % step
    return ZERO
