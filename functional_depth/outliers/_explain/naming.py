"""The words for a local fault, from the shape of its stretch.

Each function takes the observed readings of one curve. The *error* is the curve less
its repair, and the fault is on ``start:stop``.
"""

import numpy as np
from scipy.ndimage import label

from ..._expected import FaultKind
from ..._typing import Array, Floats
from .departure_models import DELAY, STEP

FLAT = "stuck or flat"
CLIPPED = "clipped at the top"

_SPIKE_POINTS = 2  # at most so many points of a spike are large,
_SPIKE_PEAK_RATIO = 3  # which means above the peak over this number
_SPIKE_LENGTH = 8  # points at most, with its flanks
_NOISE_STEPS = 0.5  # SD of steps over SD of errors: 1.4 in white noise, 0 if smooth
_STEP_EDGE = 0.6  # of the mean error: the least jump with which a step begins or ends
_EDGE_TOLERANCE = 0.1  # of its height: how much an edge may change as it moves
_LARGE_STEP_QUANTILE = 0.9  # of a curve's own steps
_JUMP = 3.0  # times such a large step
_BRIEF_RATIO = 7  # a run is brief if the curve is more than so many times as long


def name_fault(curve: Floats, repaired: Floats, kinds: Array) -> str:
    """Name the largest of a curve's flat runs or, if it has none, of its faults."""
    error = curve - repaired
    is_flat = kinds == FaultKind.FLAT
    stretches, n_stretches = label(is_flat if is_flat.any() else kinds)
    largest = np.bincount(stretches, error**2)[1:].argmax() + 1
    points = np.flatnonzero(stretches == largest)
    start, stop = int(points[0]), int(points[-1]) + 1
    inside = error[start:stop]

    if timing := _name_moved_edge(curve, repaired, start, stop):
        return timing
    if is_flat.any():
        return _name_flat_run(curve, start, stop, n_stretches, inside.sum() < 0)
    if _is_spike(inside):
        return "has a spike or a jump"
    # Where a plateau is expected, one at another level is a step, and is named below.
    if np.ptp(curve[start:stop]) == 0 and np.ptp(repaired[start:stop]) > 0:
        return _name_flat_run(curve, start, stop, 1, inside.sum() < 0)
    if _is_noise(inside):
        return "has a burst of noise"
    is_high = inside.sum() > 0
    if _has_abrupt_edge(error, start, stop):
        # A high stretch that opens the curve shows only its step down.
        steps_up = is_high if start > 0 else not is_high
        return STEP.up if steps_up else STEP.down
    return f"has a bump, {'higher' if is_high else 'lower'} than usual"


def _is_spike(error: Floats) -> bool:
    size = np.abs(error)
    n_large = (size > size.max() / _SPIKE_PEAK_RATIO).sum()
    return bool(n_large <= _SPIKE_POINTS and len(error) <= _SPIKE_LENGTH)


def _is_noise(error: Floats) -> bool:
    """Tell whether the error scatters about zero, and changes quickly."""
    sd = error.std()
    return bool(abs(error.mean()) < sd and np.diff(error).std() > _NOISE_STEPS * sd)


def _has_abrupt_edge(error: Floats, start: int, stop: int) -> bool:
    """Tell whether the error's largest jump is at an end of the stretch, and large."""
    jumps = np.abs(np.diff(error[max(0, start - 1) : stop + 1]))
    is_large = jumps.max() > _STEP_EDGE * np.abs(error[start:stop]).mean()
    return bool(is_large and jumps.argmax() in (0, len(jumps) - 1))


def _name_moved_edge(curve: Floats, repaired: Floats, start: int, stop: int) -> str:
    """Name a plateau that has at one end the step that belongs at the other, or ""."""
    if start == 0 or stop == len(curve):
        return ""
    # Each pair holds the step into the stretch and the step out of it.
    edges = [start - 1, stop - 1]
    actual = np.diff(curve)[edges]
    usual = np.diff(repaired)[edges]
    height = actual[np.abs(actual).argmax()]
    step_in = np.array([height, 0])
    step_out = np.array([0, height])

    def is_negligible(steps: Floats) -> bool:
        return bool((np.abs(steps) < _EDGE_TOLERANCE * abs(height)).all())

    if not is_negligible(np.diff(curve[start:stop])):
        return ""
    if is_negligible(actual - step_out) and is_negligible(usual - step_in):
        return DELAY.up
    if is_negligible(actual - step_in) and is_negligible(usual - step_out):
        return DELAY.down
    return ""


def _name_flat_run(
    curve: Floats, start: int, stop: int, n_runs: int, is_low: bool
) -> str:
    """Tell three causes of a flat run apart.

    A sensor clips at the curve's maximum, which it reaches smoothly or more than once.
    It drops out to a lower value than expected, abruptly or briefly. Otherwise it has
    stuck at its last reading.
    """
    value = curve[start]
    length = stop - start
    steps = np.abs(np.diff(curve))
    if length > len(curve) / 2 or not steps.any():
        return FLAT
    large_step = np.quantile(steps[steps > 0], _LARGE_STEP_QUANTILE)
    step_in = steps[start - 1] if start > 0 else 0.0
    step_out = steps[stop - 1] if stop < len(curve) else 0.0

    if value == curve.max():
        is_smooth = max(step_in, step_out) < _JUMP * large_step
        return CLIPPED if n_runs > 1 or is_smooth else FLAT
    if value == curve.min():
        drops = step_in > large_step or _BRIEF_RATIO * length < len(curve)
    else:
        drops = step_in > _JUMP * large_step and value < curve[start - 1]
    return "drops out" if drops and is_low else FLAT
