"""Simple models of how a whole curve departs from what is expected of it.

Each ``_remove_*`` function takes curves and their expected values, both of shape
(n_curves, n_points). It fits its model to the readings that are not NaN, and returns
the curves without that departure and whether it was upwards. Every model also allows a
constant offset. That is left in, as curves are compared whatever their level.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from sklearn.utils import gen_batches

from ..._numerics.robust import divide
from ..._typing import Array, Booleans, Floats, Integers
from .. import nanstats

MAX_DELAY = 0.15  # as a share of the curve, either way
_DELAYS = np.linspace(-MAX_DELAY, MAX_DELAY, 31)  # in steps of 1% of the curve
PENALTY = 0.12  # on the log misfit, for a model that searches for a time
_BLOCK_VALUES = 2**15  # for the cache: delays are tried in blocks, to the same result
_MAX_JUMP_LEFT = 0.7  # of the jump at a step: if more is left, it was no abrupt step

Removed = tuple[Floats, Booleans]


class DepartureModel(NamedTuple):
    """One way to depart, and the reasons that are given for its two directions."""

    remove: Callable[[Floats, Floats], Removed]
    down: str
    up: str
    penalty: float  # added to its log misfit: the more flexible a model, the larger


def _remove_multiple_of(regressor: Floats, X: Floats, expected: Floats) -> Removed:
    """Regress the residuals on it, with an intercept, and take off the fitted slope."""
    centered = nanstats.centered(np.where(np.isnan(X), np.nan, regressor))
    covariance = nanstats.mean((X - expected) * centered)
    slope = divide(covariance, nanstats.mean(centered**2))
    return X - slope[:, None] * centered, slope > 0


def _remove_nothing(X: Floats, expected: Floats) -> Removed:
    return X, nanstats.mean(X - expected) > 0


def _remove_scaling(X: Floats, expected: Floats) -> Removed:
    return _remove_multiple_of(expected, X, expected)


def _remove_drift(X: Floats, expected: Floats) -> Removed:
    time = np.arange(X.shape[1], dtype=float)
    return _remove_multiple_of(time, X, expected)


def _remove_step(X: Floats, expected: Floats) -> Removed:
    """Remove a shift in level at one change point, if the curve jumps there."""
    residuals = nanstats.centered(X - expected)
    jumps = nanstats.steps(residuals)
    last_before = _change_point(residuals, jumps)
    is_after = np.arange(X.shape[1]) > last_before[:, None]
    adjusted, is_up = _remove_multiple_of(is_after.astype(float), X, expected)

    rows = np.arange(len(X))
    jump = jumps[rows, last_before]
    jump_left = nanstats.steps(adjusted - expected)[rows, last_before]
    is_abrupt = np.abs(jump_left) < _MAX_JUMP_LEFT * np.abs(jump)
    return np.where(is_abrupt[:, None], adjusted, X), is_up


def _change_point(residuals: Floats, jumps: Floats) -> Integers:
    """Return the last point before the most likely step in centred residuals.

    The squared CUSUM statistic for a shift in mean is weighted by the jump at that
    point, which must have the shift's direction.
    """
    n_before = (~np.isnan(residuals)).cumsum(axis=1)[:, :-1]
    n_after = nanstats.count(residuals)[:, None] - n_before
    sums_before = np.nancumsum(residuals, axis=1)[:, :-1]
    cusum = -sums_before / np.sqrt(np.maximum(1, n_before * n_after))
    evidence = cusum * np.abs(cusum) * jumps
    return np.asarray(np.where(np.isnan(evidence), -np.inf, evidence).argmax(axis=1))


def _remove_delay(X: Floats, expected: Floats) -> Removed:
    """Remove the shift in time that leaves the least variance. "Upwards" is late.

    The expected curve is shifted, by linear interpolation, so that the curve keeps its
    own noise and gaps.
    """
    n_points = X.shape[1]
    shifts = _DELAYS * n_points
    # Where each point takes its value from, with shape (n_delays, n_points).
    sources = (np.arange(n_points) - shifts[:, None]).clip(0, n_points - 1)
    left = sources.astype(int).clip(max=n_points - 2)
    fractions = sources - left
    slopes = np.diff(expected)

    variances = []
    for block in gen_batches(len(shifts), max(1, _BLOCK_VALUES // X.size)):
        delayed = expected[:, left[block]] + fractions[block] * slopes[:, left[block]]
        variances.append(nanstats.variance(X[:, None] - delayed))
    best = np.hstack(variances).argmin(axis=1)

    rows = np.arange(len(X))[:, None]
    delayed = expected[rows, left[best]] + fractions[best] * slopes[rows, left[best]]
    return X - (delayed - expected), shifts[best] > 0


OFFSET = DepartureModel(
    _remove_nothing, "lower than usual", "higher than usual", penalty=0.0
)
SCALING = DepartureModel(
    _remove_scaling,
    "swings less than usual",
    "swings more than usual",
    penalty=PENALTY / 2,
)
DRIFT = DepartureModel(_remove_drift, "drifts down", "drifts up", penalty=PENALTY / 2)
STEP = DepartureModel(_remove_step, "has a step down", "has a step up", penalty=PENALTY)
DELAY = DepartureModel(_remove_delay, "runs early", "runs late", penalty=PENALTY)
DEPARTURES = OFFSET, SCALING, DRIFT, STEP, DELAY  # in a tie, the first wins


def name_offset(offset: Floats) -> Array:
    return np.where(offset > 0, OFFSET.up, OFFSET.down)
