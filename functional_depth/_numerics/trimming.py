"""Select curves by their depths, with ties treated alike."""

import math

import numpy as np

from .._typing import Floats
from .._validation import check_number, share_of
from .robust import weighted_mean

TRIM_FRACTION = 0.2  # the default


def count_trimmed(n_curves: int, trim_fraction: float) -> int:
    fraction = check_number(trim_fraction, "trim_fraction", 0, 1)
    return min(n_curves - 1, math.floor(share_of(n_curves, fraction)))


def keep_deepest(depths: Floats, n_kept: int) -> Floats:
    """Return weights that sum to ``n_kept``; those tied at the cut share the rest."""
    cut = np.partition(depths, -n_kept)[-n_kept]
    above = depths > cut
    tied = depths == cut
    share_of_tied = (n_kept - above.sum()) / tied.sum()
    return np.asarray(above + tied * share_of_tied)


def trim_weights(depths: Floats, trim_fraction: float) -> Floats:
    n_kept = len(depths) - count_trimmed(len(depths), trim_fraction)
    return keep_deepest(depths, n_kept)


def trimmed_mean(X: Floats, depths: Floats, trim_fraction: float) -> Floats:
    return weighted_mean(X, trim_weights(depths, trim_fraction))


def deepest_curve(X: Floats, depths: Floats) -> Floats:
    """Return the deepest curve, or the mean of those tied for it.

    At each point only the curves seen there compete, so the next deepest fills a gap.
    """
    tied = X[depths == depths.max()]
    curve = weighted_mean(tied, np.ones(len(tied)))
    holes = np.isnan(curve)
    if holes.any():
        values = X[:, holes]
        seen = np.where(np.isnan(values), -np.inf, depths[:, None])
        best = np.where(seen == seen.max(axis=0), values, np.nan)
        curve[holes] = weighted_mean(best, np.ones(len(X)))
    return curve
