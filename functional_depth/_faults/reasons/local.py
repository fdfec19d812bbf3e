"""The stretches of one channel whose repair may make a curve normal.

Curves have shape (n_curves, n_points), and NaN in their gaps.
"""

import numpy as np

from ..._numerics.rows import REGIME
from ..._numerics.segments import joined_to, label_segments, segment_sums
from ..._sample import SHORT_RUN
from ..._typing import Booleans, Floats
from .. import nanstats
from ..kinds import MAX_FAULT_SHARE
from ..limits import WIDE_MARGIN

_BUMP_FOOT = 1.5  # in residual SDs: a bump ends where it falls below this


def major_faults(faulty: Booleans, errors: Floats) -> Booleans:
    """Keep the faults whose errors are not small beside the largest one's."""
    stretches = label_segments(faulty | np.isnan(errors))  # a gap cuts none
    norms = np.sqrt(segment_sums(stretches, np.nan_to_num(errors) ** 2))
    return np.asarray(
        faulty & (norms >= norms.max(axis=1, keepdims=True) / WIDE_MARGIN)
    )


def tallest_bump(residuals: Floats, sd: Floats) -> Booleans:
    """Follow the largest standardised residual down to its foot on either side."""
    z = (residuals - nanstats.median(residuals)[:, None]) / sd
    peak = np.nan_to_num(np.abs(z)).argmax(axis=1)[:, None]
    is_low = z * np.sign(np.take_along_axis(z, peak, axis=1)) < _BUMP_FOOT
    bump = joined_to(np.arange(z.shape[1]) == peak, ~is_low) & ~np.isnan(z)
    is_local = bump.sum(axis=1) < MAX_FAULT_SHARE * nanstats.count(z)
    return np.asarray(bump & is_local[:, None])


def clipped_readings(curves: Floats, reference: Floats) -> Booleans:
    """Mark the maxima of curves that reach them far more often than the sample does."""
    at_top = _at_maximum(curves)
    n_at_top = at_top.sum(axis=1)
    is_local = n_at_top < MAX_FAULT_SHARE * nanstats.count(curves)
    is_clipped = is_local & (n_at_top > SHORT_RUN)
    for row in np.flatnonzero(is_clipped):
        counts = _at_maximum(reference[:, ~np.isnan(curves[row])]).sum(axis=1)
        is_clipped[row] = n_at_top[row] > WIDE_MARGIN * np.quantile(counts, 1 - REGIME)
    return np.asarray(at_top & is_clipped[:, None])


def _at_maximum(curves: Floats) -> Booleans:
    return np.asarray(curves == np.fmax.reduce(curves, axis=1, keepdims=True))
