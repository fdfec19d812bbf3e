"""The words for a local fault, from the shape of its stretch.

Each function takes the observed readings of one curve. The *error* is the curve less
its repair, and the fault is on ``start:stop``.
"""

import numpy as np

from ..._numerics.segments import label_segments, segment_sums
from ..._sample import SHORT_RUN
from ..._typing import Booleans, Floats
from ..kinds import MAX_FAULT_SHARE
from ..limits import WIDE_MARGIN
from .whole_curve import DELAY, MAX_DELAY, STEP

FLAT = "stuck or flat"
CLIPPED = "clipped at the top"

_EDGE_TOLERANCE = 0.1  # of its height: how much an edge may change as it moves
_LARGE_STEP_QUANTILE = 0.9  # of a curve's own steps


def name_fault(
    curve: Floats, repaired: Floats, faulty: Booleans, stuck: Booleans
) -> str:
    """Name the largest of a curve's stuck runs or, if it has none, of its faults."""
    error = curve - repaired
    stretches = label_segments(stuck if stuck.any() else faulty)
    sizes = np.where(stretches > 0, segment_sums(stretches, error**2), -1)
    points = np.flatnonzero(stretches == stretches[sizes.argmax()])
    start, stop = int(points[0]), int(points[-1]) + 1
    inside = error[start:stop]
    is_high = inside.sum() > 0

    if timing := _name_moved_edge(curve, repaired, start, stop):
        return timing
    if not stuck.any() and _is_spike(inside):
        return "has a spike or a jump"
    # Where a plateau is expected, one at another level is a step, and is named below.
    if stuck.any() or np.ptp(curve[start:stop]) == 0 < np.ptp(repaired[start:stop]):
        return _name_flat_run(curve, start, stop, stretches.max(), is_high)
    # Noise scatters about zero, and changes quickly.
    if abs(inside.mean()) < inside.std() < 2 * np.diff(inside).std():
        return "has a burst of noise"
    if _has_abrupt_edge(error, start, stop):
        # A high stretch that opens the curve shows only its step down.
        return STEP.up if is_high == (start > 0) else STEP.down
    return f"has a bump, {'higher' if is_high else 'lower'} than usual"


def _is_spike(error: Floats) -> bool:
    """Tell whether all the large errors lie within a short run."""
    large = np.flatnonzero(np.abs(error) >= np.abs(error).max() / WIDE_MARGIN)
    return bool(large[-1] - large[0] < SHORT_RUN)


def _has_abrupt_edge(error: Floats, start: int, stop: int) -> bool:
    """Tell whether the error's largest step is at an end of the stretch, and large."""
    steps = np.abs(np.diff(error[max(0, start - 1) : stop + 1]))
    is_large = steps.max() > np.abs(error[start:stop]).mean() / 2
    return bool(is_large and steps.argmax() in (0, len(steps) - 1))


def _name_moved_edge(curve: Floats, repaired: Floats, start: int, stop: int) -> str:
    """Name a plateau that has at one end the step that belongs at the other, or ""."""
    if start == 0 or stop == len(curve):
        return ""
    actual = np.diff(curve[start - 1 : stop + 1])
    usual = np.diff(repaired[start - 1 : stop + 1])
    # The usual steps, as they would be if the edge came at the other end.
    is_moved = np.abs(actual - usual[::-1]) < _EDGE_TOLERANCE * np.abs(actual).max()
    edge = np.abs(actual).argmax()
    if not is_moved.all() or 0 < edge < len(actual) - 1:
        return ""
    return DELAY.up if edge else DELAY.down


def _name_flat_run(
    curve: Floats, start: int, stop: int, n_runs: int, is_high: bool
) -> str:
    """Tell three causes of a flat run apart.

    A sensor clips at the curve's maximum, which it reaches smoothly or more than once.
    It drops out to a lower value than expected, abruptly or briefly. Otherwise it has
    stuck at its last reading.
    """
    value = np.median(curve[start:stop])
    steps = np.abs(np.diff(curve))
    if stop - start > MAX_FAULT_SHARE * len(curve) or not steps.any():
        return FLAT
    large_step = np.quantile(steps[steps > 0], _LARGE_STEP_QUANTILE)
    fall = curve[start - 1] - value if start > 0 else 0.0
    rise = curve[stop] - value if stop < len(curve) else 0.0

    if value == curve.max():
        is_smooth = -min(fall, rise) < WIDE_MARGIN * large_step
        return CLIPPED if n_runs > 1 or is_smooth else FLAT
    if value == curve.min():
        drops = fall > large_step or stop - start < MAX_DELAY * len(curve)
    else:
        drops = fall > WIDE_MARGIN * large_step
    return "drops out" if drops and not is_high else FLAT
