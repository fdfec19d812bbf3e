"""How long curves last, as precisely as their logger's step can tell.

Durations differ by whole steps, and by the jitter of the stamps. Left in, that jitter
would be a depth's yardstick, and a cycle with one more reading would be far out.
"""

import numpy as np

from .._typing import Floats

_JITTER = 0.2  # of a step: the most that a duration is moved
_MAX_OFF_STEP = 0.1  # the share of the durations that may be farther from a multiple
_MIN_CURVES = 10  # fewer may be near multiples by chance


def common_step(clocks: list[Floats]) -> float | None:
    """Return the step of which nearly all durations are multiples, or None.

    ``clocks`` has the sorted times of each curve's readings.
    """
    clocks = [clock for clock in clocks if len(clock) > 1]
    if len(clocks) < _MIN_CURVES:
        return None
    durations = np.array([clock[-1] - clock[0] for clock in clocks])
    rough = np.median(np.concatenate([np.diff(clock) for clock in clocks]))
    step = np.median(durations / np.round(durations / rough).clip(1))
    is_off = np.abs(durations / step - np.round(durations / step)) > _JITTER
    return None if is_off.mean() > _MAX_OFF_STEP else float(step)


def duration_of(clock: Floats, step: float | None) -> float:
    """Return the span of sorted times, as a multiple of ``step`` if it nearly is."""
    duration = float(clock[-1] - clock[0])
    if step is None:
        return duration
    whole = step * round(duration / step)
    return whole if abs(duration - whole) <= _JITTER * step else duration
