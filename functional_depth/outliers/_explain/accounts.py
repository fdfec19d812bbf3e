"""Accounts of how a curve departs from a sample. Each can be undone.

Every function takes curves and what is expected of them, both (n_curves, n_points), and
returns the curves with that kind of departure undone, and whether it was upwards. The
curves may have gaps, and an account is fitted to the readings that are seen.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._numerics.robust import divide
from ..._typing import Booleans, Floats
from . import seen

Undone = tuple[Floats, Booleans]
LONGEST_DELAY = 0.15  # as a share of the curve
_DELAYS = np.linspace(-LONGEST_DELAY, LONGEST_DELAY, 31)
_CACHED_VALUES = 2**15


def _less(X: Floats, expected: Floats, pattern: Floats) -> Undone:
    """Take off the multiple of a pattern that fits best, beside any offset."""
    centered = seen.centered(np.where(np.isnan(X), np.nan, pattern))
    amount = divide(seen.mean((X - expected) * centered), seen.mean(centered**2))
    return X - amount[:, None] * centered, amount > 0


def _offset(X: Floats, expected: Floats) -> Undone:
    return X, seen.mean(X - expected) > 0


def _gain(X: Floats, expected: Floats) -> Undone:
    return _less(X, expected, expected)


def _drift(X: Floats, expected: Floats) -> Undone:
    return _less(X, expected, np.arange(float(X.shape[1])))


def _step(X: Floats, expected: Floats) -> Undone:
    """Cut where a jump stands out, both from the steps nearby and in the levels."""
    residuals = seen.centered(X - expected)
    steps = seen.steps(residuals)
    before = (~np.isnan(X)).cumsum(axis=1)[:, :-1]
    after = seen.count(X)[:, None] - before
    sums = np.nancumsum(residuals, axis=1)[:, :-1]
    contrast = -sums / np.sqrt(np.maximum(1, before * after))
    evidence = contrast * np.abs(contrast) * steps
    cut = np.where(np.isnan(evidence), -np.inf, evidence).argmax(axis=1)
    undone, up = _less(X, expected, 1.0 * (np.arange(X.shape[1]) > cut[:, None]))
    at = np.arange(len(X)), cut
    jumps = np.abs(seen.steps(undone - expected)[at]) < np.abs(steps[at]) * 0.7
    return np.where(jumps[:, None], undone, X), up


def _delay(X: Floats, expected: Floats) -> Undone:
    n = X.shape[1]
    shifts = _DELAYS * n
    places = (np.arange(n) - shifts[:, None]).clip(0, n - 1)
    low = places.astype(int).clip(max=n - 2)
    rests, rises = places - low, np.diff(expected)

    def misfits(tried: slice) -> Floats:
        at = low[tried]
        delayed = expected.take(at, axis=1) + rests[tried] * rises.take(at, axis=1)
        return seen.variance(X[:, None] - delayed)

    step = max(1, _CACHED_VALUES // X.size)
    tried = (slice(k, k + step) for k in range(0, len(shifts), step))
    best = np.hstack([misfits(delays) for delays in tried]).argmin(axis=1)
    at = np.arange(len(X))[:, None], low[best]
    delayed = expected[at] + rests[best] * rises[at]
    return X - (delayed - expected), shifts[best] > 0


class Account(NamedTuple):
    undo: Callable[[Floats, Floats], Undone]
    down: str
    up: str
    cost: float  # what it must gain over an offset: the freer it is, the more


OFFSET = Account(_offset, "lower than usual", "higher than usual", 0.0)
GAIN = Account(_gain, "swings less than usual", "swings more than usual", 0.06)
DRIFT = Account(_drift, "drifts down", "drifts up", 0.06)
STEP = Account(_step, "has a step down", "has a step up", 0.12)
DELAY = Account(_delay, "runs early", "runs late", 0.12)
ACCOUNTS = OFFSET, GAIN, DRIFT, STEP, DELAY
