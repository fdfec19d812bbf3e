"""Find the stretch of a residual that is most likely a fault, and bridge it.

Arrays have a row for each residual, which is one channel of one curve. A stretch's
*gain* is the log likelihood ratio of a fault there: see `likelihood_ratios`. A
smooth bump has no such test. It is scored by its peak alone, rescaled to these units.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from .._numerics.robust import seen_after, seen_before
from .._typing import Booleans, Floats, Integers
from .autoregression import ResidualScale, t_loss
from .likelihood_ratios import CandidateStretches

MAX_FAULT_SHARE = 0.4  # of a curve's points: one with more wrong is odd as a whole
MIN_GAIN = 11.0  # for a fault: sound Gaussian curves hardly ever reach it
_BUMP_PEAK = 6.0  # in residual SDs: a bump of this height gains just MIN_GAIN
_BUMP_FOOT = 1.5  # in residual SDs: a bump ends where it falls below this


class FaultKind(IntEnum):
    """What is wrong with a reading."""

    SOUND = 0
    NOISE = 1  # in a spike or a burst
    OFFSET = 2  # in a stretch that is shifted by a constant
    BUMP = 3  # in a smooth excursion
    FLAT = 4  # in a run of equal readings
    CHANNEL = 5  # in a channel that is wrong all along


class Stretches(NamedTuple):
    """One stretch, ``start:stop``, for each row."""

    gain: Floats
    start: Integers
    stop: Integers
    kind: Integers

    def mask(self, n_points: int) -> Booleans:
        points = np.arange(n_points)
        return (self.start[:, None] <= points) & (points < self.stop[:, None])


def best_stretches(
    residuals: Floats, scale: ResidualScale, min_gain: Floats | float
) -> Stretches:
    """Return each row's stretch with the highest gain, which may be below ``min_gain``.

    An abrupt stretch that gains enough is preferred to any smooth bump.
    """
    abrupt = _best_abrupt_stretch(residuals, scale)
    if (abrupt.gain >= min_gain).all():
        return abrupt
    bump = _tallest_bump(residuals, scale)
    use_bump = (abrupt.gain < min_gain) & (bump.gain > abrupt.gain)
    return Stretches(
        gain=np.where(use_bump, bump.gain, abrupt.gain),
        start=np.where(use_bump, bump.start, abrupt.start),
        stop=np.where(use_bump, bump.stop, abrupt.stop),
        kind=np.where(use_bump, bump.kind, abrupt.kind),
    )


def _best_abrupt_stretch(residuals: Floats, scale: ResidualScale) -> Stretches:
    """Try noise and an offset between each two likely edges, and return the best."""
    candidates = CandidateStretches(residuals, scale)
    start = candidates.start
    stop = candidates.stop
    length = candidates.length
    noise_gain = candidates.noise_gain()
    offset_gain = candidates.offset_gain()
    # The prior probability of a fault is inversely proportional to its length.
    gain = np.maximum(noise_gain, offset_gain) - np.log(length)
    allowed = (start < stop) & (length <= _max_length(residuals))
    gain = np.where(allowed, gain, -np.inf)

    best = np.arange(len(gain)), gain.argmax(axis=1)
    is_offset = offset_gain[best] > noise_gain[best]
    kind = np.where(is_offset, FaultKind.OFFSET, FaultKind.NOISE)
    return Stretches(gain[best], start[best], stop[best], kind)


def _tallest_bump(residuals: Floats, scale: ResidualScale) -> Stretches:
    """Follow the largest standardised residual down to its foot on either side.

    The gain is the loss of that one residual, rescaled to compare with other gains.
    """
    n_rows, n_points = residuals.shape
    points = np.arange(n_points)
    z = residuals / scale.residual_sd
    peak = np.abs(z).argmax(axis=1)[:, None]
    height = np.take_along_axis(z, peak, axis=1)

    outside = z * np.sign(height) < _BUMP_FOOT
    start = np.where(outside & (points < peak), points, -1).max(axis=1) + 1
    stop = np.where(outside & (points > peak), points, n_points).min(axis=1)

    gain = t_loss(height[:, 0]) * MIN_GAIN / t_loss(np.array(_BUMP_PEAK))
    gain[stop - start > _max_length(residuals)] = -np.inf
    return Stretches(gain, start, stop, np.full(n_rows, FaultKind.BUMP))


def _max_length(residuals: Floats) -> float:
    return max(1.0, MAX_FAULT_SHARE * int(residuals.shape[-1]))


def bridged(residuals: Floats, faulty: Booleans, autocorrelation: Floats) -> Floats:
    """Return the residuals with each faulty one replaced by its conditional mean.

    In a Gaussian AR(1) process that depends only on the nearest sound residual on each
    side. It is nearly a straight line between them if the autocorrelation is high, and
    falls to zero within a few points if it is low.
    """
    if not faulty.any():
        return residuals.copy()
    n_points = residuals.shape[-1]
    # From here on, arrays have one entry for each faulty residual.
    *rows, point = np.nonzero(faulty)
    before = seen_before(~faulty)[faulty]  # -1 if there is no sound point
    after = seen_after(~faulty)[faulty]  # n_points if there is none
    left = residuals[*rows, before % n_points]
    right = residuals[*rows, after % n_points]

    # The correlations with those two. A side with no sound point gets no weight.
    lag_one = np.broadcast_to(autocorrelation, faulty.shape)[faulty]
    a = np.where(before < 0, 0, lag_one ** (point - before))
    b = np.where(after == n_points, 0, lag_one ** (after - point))
    weighted_sum = a * (1 - b * b) * left + b * (1 - a * a) * right

    result = residuals.copy()
    result[faulty] = weighted_sum / (1 - (a * b) ** 2)
    return result
