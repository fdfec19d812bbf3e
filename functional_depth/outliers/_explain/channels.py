"""Choose the channel of each curve that is most to blame.

A *misfit* is a channel's mean absolute residual, as a multiple of a typical curve's. It
is measured for the channel alone, and for its regression on the other channels.
"""

import numpy as np

from ..._expected import Diagnosis, ExpectedCurveModel
from ..._expected.residuals import ResidualModel
from ..._typing import Booleans, Floats, Integers

_CLEAR_MISFIT = 2.5  # a channel with more is clearly wrong
_GROSS_MISFIT = 10.0  # the depth's channel is kept if it has more, alone
_OUT_OF_STEP = 1.5  # the least ratio of the misfit given the others to that alone


def blame_channel(
    model: ExpectedCurveModel,
    found: Diagnosis,
    gaps: Booleans,
    is_empty: Booleans,
    by_depth: Integers,
    zero_inflated: tuple[int, ...],
    is_one_number: Booleans,
) -> tuple[Integers, Booleans]:
    """Return each curve's channel, and whether that is out of step with the others.

    The depth also sees faults of texture. So the channel that it blames stands, unless
    another is clearly far from what the rest predict.

    Parameters
    ----------
    is_empty : ndarray of shape (n_curves, n_channels)
        The channels that have no reading.
    by_depth : ndarray of shape (n_curves,)
        The channel that the depth blames, or -1.
    zero_inflated : tuple of int
        The channels in which most curves agree exactly. Any residual there is a huge
        misfit, so they are blamed only if the depth blames them.
    is_one_number : ndarray of shape (n_channels,)
        The channels that are constant along each curve. They follow no other channel
        point by point, so they do not overrule the depth either.
    """
    n_curves, n_channels = gaps.shape[:2]
    if n_channels == 1:
        return np.zeros(n_curves, int), np.zeros(n_curves, bool)
    rows = np.arange(n_curves)
    channels = np.arange(n_channels)
    by_depth = np.where(is_empty[rows, by_depth], -1, by_depth)

    alone, given_others = model.residual_models
    misfit_alone = _misfits(alone, found, gaps)
    misfit_given_others = _misfits(given_others, found, gaps)
    defers = is_one_number & (by_depth[:, None] >= 0)
    defers |= np.isin(channels, zero_inflated)
    eligible = ~defers | (channels == by_depth[:, None])
    misfit_given_others = np.where(is_empty, -1, misfit_given_others * eligible)
    limit = np.maximum(_CLEAR_MISFIT, _OUT_OF_STEP * misfit_alone)
    out_of_step = misfit_given_others > limit

    worst = misfit_given_others.argmax(axis=1)
    usual_variation = np.exp(given_others.log_misfit_sd[worst])
    is_clear = misfit_given_others[rows, worst] > _CLEAR_MISFIT * usual_variation
    # A channel that is worse by itself spoils the predictions of the others.
    worst_alone = misfit_alone[rows, worst].clip(max=_GROSS_MISFIT)
    depth_found_the_cause = misfit_alone[rows, by_depth] > worst_alone
    overruled = is_clear & out_of_step.any(axis=1) & ~depth_found_the_cause

    channel = np.where(overruled | (by_depth < 0), worst, by_depth)
    return channel, out_of_step[rows, channel]


def _misfits(model: ResidualModel, found: Diagnosis, gaps: Booleans) -> Floats:
    return model.misfits(found.curves, model.expect(found.neighbors), observed=~gaps)
