"""A curve's main local fault, and its name."""

import numpy as np
from scipy.ndimage import label

from ..._expected import Diagnosis, ExpectedCurveModel, FaultKind
from ..._expected.stretches import MAX_FAULT_SHARE, best_stretches, bridged
from ..._typing import Array, Booleans, Floats, Integers
from . import seen
from .accounts import DELAY

FLAT, CLIPPED, _SPIKE = "stuck or flat", "clipped at the top", "has a spike or a jump"
_MINOR = 0.25  # of the main fault's size: a smaller one is no part of the account
_BRIEF = 2  # points
_JUMP = 3.0  # times the curve's steps nearby
_SAME_STEP = 0.1  # of its height: the most by which a step differs from itself, moved


def main_fault(
    model: ExpectedCurveModel, found: Diagnosis, channel: Integers, gaps: Booleans
) -> tuple[Array, Floats]:
    """Return the kinds of the readings in each curve's channel, and its repair.

    A curve with no fault gets its most doubtful stretch, with the kind negated. No
    fault lies in the ``gaps``, which are those of that channel.
    """
    at = np.arange(len(channel)), channel
    kinds = np.where((found.kinds[at] == FaultKind.CHANNEL) | gaps, 0, found.kinds[at])
    changes = np.where(gaps, 0, found.curves[at] - found.repaired[at]) ** 2
    # A gap does not part a fault in two.
    stretches, count = label((kinds > 0) | gaps, [[0, 0, 0], [1, 1, 1], [0, 0, 0]])
    sizes = np.bincount(stretches.ravel(), changes.ravel(), count + 1)[stretches]
    major = sizes >= _MINOR**2 * (sizes * (kinds > 0)).max(axis=1, keepdims=True)
    kinds *= major | (kinds == FaultKind.FLAT)
    # Beside a filled part that fits well, all the rest can look like local faults.
    most = (kinds > 0).sum(axis=1) > MAX_FAULT_SHARE * (~gaps).sum(axis=1)
    kinds[(most & gaps.any(axis=1))[:, None] & (kinds != FaultKind.FLAT)] = 0
    kinds[seen.is_flat(np.where(gaps, np.nan, found.curves[at]))] = FaultKind.FLAT

    sound = np.flatnonzero(~kinds.any(axis=1))
    if len(sound):
        kinds[sound] = -_most_doubtful(
            model, found, (sound, channel[sound]), gaps[sound]
        )
    kinds[gaps] = 0
    faulty = found.kinds > 0
    faulty[at] = kinds != 0
    if np.array_equal(faulty, found.kinds > 0):
        return kinds, found.repaired[at]
    return kinds, model.fill(found.curves, faulty, found.neighbors)[at]


def _most_doubtful(
    model: ExpectedCurveModel,
    found: Diagnosis,
    at: tuple[Integers, Integers],
    gaps: Booleans,
) -> Array:
    """Mark the stretch that is nearest to being a fault, in these rows and channels."""
    rows, channels = at
    lens, neighbors = model.residual_models[0], found.neighbors[rows]
    expected = lens.expect(neighbors)
    residuals, usual = lens.residuals(found.curves[rows], expected, neighbors)
    blamed = np.arange(len(rows)), channels
    usual = usual.take(*blamed)
    doubt = best_stretches(
        bridged(residuals[blamed], gaps, usual.autocorrelation), usual, np.inf
    )
    return np.asarray(
        doubt.mask(gaps.shape[1]) * (doubt.kind * (doubt.gain > 0))[:, None]
    )


def name_fault(curve: Floats, mended: Floats, kinds: Array) -> str:
    """Name the largest of a curve's faulty stretches, or of its flat ones."""
    flat, change = kinds == FaultKind.FLAT, curve - mended
    stretches, count = label(flat if flat.any() else kinds)
    main = np.bincount(stretches, change**2)[1:].argmax() + 1
    start, last = np.flatnonzero(stretches == main)[[0, -1]]
    part = change[start : last + 1]
    if timing := _name_moved_edge(curve, mended, start, last + 1):
        return timing
    if flat.any():
        return _name_flat(curve, start, last + 1, count, part.sum() < 0)
    if (np.abs(part) > np.abs(part).max() / 3).sum() <= _BRIEF and len(
        part
    ) <= 4 * _BRIEF:
        return _SPIKE
    # Where a plateau is expected, one at another level is a step.
    if np.ptp(curve[start : last + 1]) == 0 < np.ptp(mended[start : last + 1]):
        return _name_flat(curve, start, last + 1, 1, part.sum() < 0)
    if abs(part.mean()) < part.std() and np.diff(part).std() > part.std() / 2:
        return "has a burst of noise"
    jumps, up = np.abs(np.diff(change[max(0, start - 1) : last + 2])), part.sum() > 0
    if jumps.max() > 0.6 * np.abs(part).mean() and jumps.argmax() in (
        0,
        len(jumps) - 1,
    ):
        return "has a step up" if up == (start > 0) else "has a step down"
    return f"has a bump, {'higher' if up else 'lower'} than usual"


def _name_moved_edge(curve: Floats, mended: Floats, start: int, stop: int) -> str:
    """Name a plateau that has at one end the step that belongs at the other."""
    if start == 0 or stop == len(curve):
        return ""
    own, usual = (np.diff(values)[[start - 1, stop - 1]] for values in (curve, mended))
    between = np.diff(curve[start:stop])
    height = own[np.abs(own).argmax()]
    for words, steps in (DELAY.up, [0, height]), (DELAY.down, [height, 0]):
        misfit = np.abs(np.r_[own - steps, usual - steps[::-1], between]).max()
        if misfit < _SAME_STEP * abs(height):
            return words
    return ""


def _name_flat(curve: Floats, start: int, stop: int, count: int, low: bool) -> str:
    """A sensor sticks at its last reading, clips at its limit, and drops to less."""
    value, steps = curve[start], np.abs(np.diff(curve))
    if 2 * (stop - start) > len(curve) or not steps.any():
        return FLAT
    usual = np.quantile(steps[steps > 0], 0.9)
    enters = steps[start - 1] if start else 0.0
    leaves = steps[stop - 1] if stop < len(curve) else 0.0
    if value == curve.max():
        return CLIPPED if count > 1 or max(enters, leaves) < _JUMP * usual else FLAT
    if value == curve.min():
        drops = enters > usual or 7 * (stop - start) < len(curve)
    else:
        drops = enters > _JUMP * usual and value < curve[start - 1]
    return "drops out" if drops and low else FLAT
