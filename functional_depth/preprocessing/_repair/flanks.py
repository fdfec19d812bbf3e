"""The sloping readings that lead into a fault and out of it, as around a blink."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..._numerics.robust import seen_before
from ..._typing import Booleans, Floats, Integers
from .step_limits import ORDINARY, UNUSUAL, StepLimits

_LOOK_AHEAD = 3  # steps, of which one must be steep: a slope may pause


def flanks_of(curves: Floats, errors: Floats, limits: StepLimits) -> Booleans:
    """Mark the flanks of faults, in arrays of shape (n_curves, n_channels, n_points).

    ``errors`` is positive where a faulty reading is too high, negative where it is too
    low, and 0 at all other readings.
    """
    rows, channels = np.nonzero(errors.any(axis=2))
    too_high = errors[rows, channels] > 0
    too_low = errors[rows, channels] < 0
    others = np.where(too_high | too_low, np.nan, curves[rows, channels])
    rises, falls = limits.grades(np.diff(others, prepend=np.nan), channels)

    around_high = _both_flanks(too_high, leading_in=rises, leading_out=falls)
    around_low = _both_flanks(too_low, leading_in=falls, leading_out=rises)
    flanks = np.zeros(errors.shape, bool)
    flanks[rows, channels] = around_high | around_low
    return flanks


def _both_flanks(
    fault: Booleans, leading_in: Integers, leading_out: Integers
) -> Booleans:
    """Mark both flanks, given each direction's grades of the step into each point."""
    after = _flank_after(fault, np.roll(leading_out, -1, axis=1))
    # The flank before a fault is the one after it, with time reversed.
    before = _flank_after(fault[:, ::-1], leading_in[:, ::-1])[:, ::-1]
    return before | after


def _flank_after(fault: Booleans, grades: Integers) -> Booleans:
    """Follow a slope that begins with an unusual step, for as long as it is steep.

    ``grades`` are those of the step that leaves each reading.
    """
    steepest_ahead = maximum_filter1d(
        grades, _LOOK_AHEAD, mode="constant", origin=-(_LOOK_AHEAD // 2)
    )
    steepest_ahead[fault] = ORDINARY
    on_slope = steepest_ahead > ORDINARY
    starts_flank = fault & (np.roll(steepest_ahead, -1, axis=1) == UNUSUAL)
    before_slope = seen_before(~on_slope).clip(0)  # the last column that is on none
    return np.asarray(on_slope & np.take_along_axis(starts_flank, before_slope, axis=1))
