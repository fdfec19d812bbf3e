"""Find a channel that is wrong all along, in a curve whose other channels are sound.

A *misfit* is a channel's mean absolute residual, as a multiple of a typical curve's.
"""

import numpy as np

from .._typing import Array, Booleans, Floats
from .medians import row_medians
from .residuals import ResidualModel
from .stretches import MAX_FAULT_SHARE, FaultKind

FEWEST_CHANNELS = 3  # of two that disagree, nothing tells which is wrong
_BAD_MISFIT = 5.0  # a bad channel's misfit is above this,
_BAD_LOG_SDS = 4.0  # and its log is so many of the sample's SDs above zero
_SOUND_MISFIT = 2.5  # the median misfit of a curve's channels must be below this
_LOG_FLOOR = 1e-9  # keeps the log of a perfect fit finite


def mark_bad_channel(
    curves: Floats,
    kinds: Array,
    gaps: Booleans,
    models: list[ResidualModel],
    expected: list[Floats],
    sensitivity: float,
    smooth: Booleans,
) -> None:
    """Mark at most one channel of each curve as `FaultKind.CHANNEL`, in ``kinds``.

    ``models`` and ``expected`` hold two entries: for each channel alone, and given the
    others. ``smooth`` is as in `ExpectedCurveModel.inspect`.
    """
    # These have shape (n_curves, n_channels).
    misfit_alone = models[0].misfits(curves, expected[0])
    misfit_given_others = models[1].misfits(curves, expected[1])
    bad_alone = _is_extreme(misfit_alone * sensitivity, models[0].log_misfit_sd)
    bad_given_others = _is_extreme(
        misfit_given_others * sensitivity, models[1].log_misfit_sd
    )
    # A filled gap is a guess, which spoils the regressions.
    bad_given_others &= ~np.asarray(gaps.any(axis=(1, 2)))[:, None]
    mostly_faulty = (kinds > 0).mean(axis=2) > MAX_FAULT_SHARE
    bad = bad_alone | bad_given_others | mostly_faulty

    median_misfit = row_medians(np.where(mostly_faulty, np.inf, misfit_alone))[:, 0]
    others_are_sound = median_misfit < _SOUND_MISFIT
    worst = np.where(mostly_faulty, np.inf, bad * misfit_given_others).argmax(axis=1)

    fits_others = misfit_given_others <= _BAD_MISFIT * misfit_alone.clip(min=1)
    is_exempt = (smooth & fits_others)[np.arange(len(curves)), worst]
    rows = bad.any(axis=1) & others_are_sound & ~is_exempt
    kinds[rows, worst[rows]] = FaultKind.CHANNEL


def _is_extreme(misfits: Floats, log_sd: Floats) -> Booleans:
    log_limit = np.maximum(np.log(_BAD_MISFIT), _BAD_LOG_SDS * log_sd)
    return np.asarray(np.log(misfits + _LOG_FLOOR) > log_limit)
