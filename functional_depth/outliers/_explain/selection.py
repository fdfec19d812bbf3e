"""Pick the reason for each curve, in the channel that is to blame.

Each of these rules overrides those before it:

1. The best description of the whole curve (`whole_curve`).
2. The main local fault, if its repair leaves a lower log misfit than that description's
   score. A flat run needs no such test.
3. Clipping, if the curve is at its maximum unusually often.
4. A curve that is flat all along is stuck. Any other that is far off all along is
   higher or lower than usual.
"""

import numpy as np

from ..._expected import FaultKind
from ..._typing import Booleans, Floats
from . import nanstats
from .departure_models import DELAY, MAX_DELAY
from .local import LocalFault
from .naming import CLIPPED, FLAT, name_fault
from .neighbors import ChannelNeighbors
from .whole_curve import (
    ChannelCurves,
    ChannelExplanation,
    explain_whole_curve,
    name_offset,
)

_TENTATIVE_PENALTY = 0.25  # on the log misfit, for a stretch too weak to be a fault
# An offset is gross if it passes both of these:
_GROSS_LEVEL = 4.0  # as a z-score of the curve's mean
_GROSS_OFFSET = 3.0  # as a multiple of the SD of the curve's residual


def explain_channel(
    neighbors: ChannelNeighbors, X: Floats, fault: LocalFault, residual_sd: Floats
) -> ChannelExplanation:
    """Explain curves of shape (n_curves, n_points), which have NaN in their gaps."""
    gaps = np.isnan(X)
    faulty = fault.kinds > 0
    has_flat_run = np.asarray((fault.kinds == FaultKind.FLAT).any(axis=1))
    padded = has_flat_run & _could_be_padding(faulty, gaps)
    repaired = np.where(gaps, np.nan, fault.repaired)
    expected, expected_if_repaired = neighbors.expect(np.array([X, repaired]))
    level = neighbors.level(X)
    curves = ChannelCurves(X, repaired, expected, residual_sd, level, padded)

    explanation, whole_score = explain_whole_curve(neighbors, curves)
    delayed = np.isin(explanation.reason, [DELAY.up, DELAY.down])

    local_score = neighbors.log_misfit(repaired, expected_if_repaired)
    local_score[fault.is_tentative] += _TENTATIVE_PENALTY
    repair_fits_better = faulty.any(axis=1) & (local_score < whole_score)
    left_by_delay = padded & delayed
    is_local = np.where(has_flat_run, ~left_by_delay, repair_fits_better)
    _report_local_fault(explanation, is_local, X, fault)

    clipped = neighbors.is_clipped(X) & ~has_flat_run & ~delayed
    explanation.reason[clipped] = CLIPPED
    explanation.region[clipped] = nanstats.at_maximum(X[clipped])

    stuck = neighbors.is_stuck(X)
    explanation.reason[stuck] = FLAT
    explanation.region[stuck] = True
    _report_gross_offset(explanation, ~stuck, curves)
    return explanation


def _could_be_padding(faulty: Booleans, gaps: Booleans) -> Booleans:
    """Tell which faults are at an end of the observed part, and as short as a delay."""
    n_curves, n_points = faulty.shape
    rows = np.arange(n_curves)
    first_observed = gaps.argmin(axis=1)
    last_observed = n_points - 1 - gaps[:, ::-1].argmin(axis=1)
    at_an_end = faulty[rows, first_observed] | faulty[rows, last_observed]
    return np.asarray(at_an_end & (faulty.sum(axis=1) < MAX_DELAY * n_points))


def _report_local_fault(
    explanation: ChannelExplanation, where: Booleans, X: Floats, fault: LocalFault
) -> None:
    """Make the local fault the reason, and its repair the expected curve."""
    for row in np.flatnonzero(where):
        observed = ~np.isnan(X[row])
        explanation.reason[row] = name_fault(
            X[row, observed], fault.repaired[row, observed], fault.kinds[row, observed]
        )
    explanation.expected[where] = fault.repaired[where]
    explanation.region[where] = fault.kinds[where] > 0


def _report_gross_offset(
    explanation: ChannelExplanation, where: Booleans, curves: ChannelCurves
) -> None:
    """Make the offset the reason for curves that are far off all along.

    Such a curve has no true neighbours, so its own details look like local faults.
    """
    residuals = curves.values - curves.expected
    offset = nanstats.mean(residuals)
    is_far = np.abs(curves.level) > _GROSS_LEVEL
    all_along = offset**2 > _GROSS_OFFSET**2 * nanstats.variance(residuals)
    reason = name_offset(offset)
    rows = where & is_far & all_along & (explanation.reason != reason)
    explanation.reason[rows] = reason[rows]
    explanation.expected[rows] = curves.expected[rows]
    explanation.region[rows] = True
