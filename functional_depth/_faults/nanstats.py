"""Summaries along the last axis that skip NaN. Of no readings, a mean is zero."""

import numpy as np

from .._numerics.robust import column_medians, seen_before
from .._typing import Floats, Integers


def count(X: Floats) -> Integers:
    return np.asarray((~np.isnan(X)).sum(axis=-1))


def mean(X: Floats) -> Floats:
    sums = X.sum(axis=-1)
    if not np.isnan(sums).any():  # as is usual, and far quicker
        return np.asarray(sums / max(1, X.shape[-1]))
    return np.asarray(np.nansum(X, axis=-1) / np.maximum(1, count(X)))


def median(X: Floats) -> Floats:
    return column_medians(X.T).T


def quantile(X: Floats, share: float) -> Floats:
    """Return the nearest value at or below that quantile."""
    ranks = (share * (count(X) - 1)).astype(int)
    return np.take_along_axis(np.sort(X), ranks[..., None], axis=-1)[..., 0]


def centered(X: Floats) -> Floats:
    return X - mean(X)[..., None]


def variance(X: Floats) -> Floats:
    return mean(centered(X) ** 2)


def steps(X: Floats) -> Floats:
    """Return the change to each point from the last observed reading before it."""
    if not np.isnan(X).any():
        return np.asarray(X[..., 1:] - X[..., :-1])
    last_observed = np.take_along_axis(X, seen_before(~np.isnan(X)).clip(min=0), -1)
    return np.asarray(X[..., 1:] - last_observed[..., :-1])


def weights(X: Floats) -> Floats:
    """Return the weights that average over the points where each curve is observed."""
    return np.asarray(~np.isnan(X) / np.maximum(1, count(X))[..., None])
