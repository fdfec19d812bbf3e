"""The sloping readings that lead into a fault and out of it, as around a blink."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..._numerics.robust import seen_before
from ..._typing import Booleans, Floats, Integers
from .steps import UNUSUAL, StepLimits

_AHEAD = 3  # steps, of which one must be steep: a slope may pause


def flanks_of(curves: Floats, departures: Floats, usual: StepLimits) -> Booleans:
    """Mark the flanks of faults, whose readings have ``departures`` other than 0."""
    at = np.nonzero(departures.any(axis=2))
    high, low = departures[at] > 0, departures[at] < 0
    steps = np.diff(np.where(high | low, np.nan, curves[at]), prepend=np.nan)
    rises, falls = usual.grades(steps, at[1])
    found = np.zeros(departures.shape, bool)
    for fault, into, out in (high, rises, falls), (low, falls, rises):
        found[at] |= _flank_after(fault, np.roll(out, -1, axis=1))
        found[at] |= _flank_after(fault[:, ::-1], into[:, ::-1])[:, ::-1]
    return found


def _flank_after(fault: Booleans, grades: Integers) -> Booleans:
    """Follow a slope that begins with an unusual step, for as long as it is steep.

    ``grades`` are those of the step that leaves each reading.
    """
    ahead = maximum_filter1d(grades, _AHEAD, mode="constant", origin=-(_AHEAD // 2))
    ahead[fault] = 0
    begins = fault & (np.roll(ahead, -1, axis=1) == UNUSUAL)
    last_level = seen_before(ahead == 0).clip(0)
    return np.asarray((ahead > 0) & np.take_along_axis(begins, last_level, 1))
