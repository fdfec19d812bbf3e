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


def exact_minute(elapsed: Array, period: Any, step: Any) -> Any:
    """Return the minute that regular stamps keep exactly, as in 51 past, or zero."""
    phases = (elapsed[1:] % step)[np.diff(elapsed) == step]
    if period % step or len(phases) < len(elapsed) / 4:
        return ZERO
    usual = np.sort(phases)[len(phases) // 2]
    return usual if (phases == usual).mean() >= 0.9 and not usual % _MINUTE else ZERO


def usual_hour(elapsed: Array, period: Any, step: Any) -> Any:
    """Return the hour around which a logger reads that waits for hours, or zero."""
    if period % step or step % _HOUR:
        return ZERO
    phase = steady_phase(elapsed, step)
    return ZERO if phase is None else round(phase * (step / _HOUR)) * _HOUR % step


def steady_phase(elapsed: Array, step: Any) -> float | None:
    """Return the circular mean of the stamps, in steps, if they gather around it."""
    mean = np.exp(2j * np.pi * (elapsed % step / step)).mean()
    return float(np.angle(mean) / (2 * np.pi)) if abs(mean) > 0.5 else None
