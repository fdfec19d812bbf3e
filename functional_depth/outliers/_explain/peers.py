"""The curves of a reference that are most like a curve, and how far it is from them."""

import copy
from typing import Self

import numpy as np

from ..._expected.medians import row_medians
from ..._numerics.robust import center_and_spread, typical
from ..._typing import Booleans, Floats, Integers
from . import seen

_PEERS = 5
_AS_GOOD = 0.1  # of the usual squared residual: a closer fit is no better
_LEAST_SPREAD = 0.05  # of the log roughness
_CLIPPED = 3  # times as many readings at the maximum as the sample's curves have


class Peers:
    """One channel of a reference. Its methods take the curves named in `without`.

    A curve with gaps is compared with the reference at the points where it is seen.
    `expect`, `oddness` and `roughness` take a stack of versions of the curves too.
    """

    def __init__(self, reference: Floats) -> None:
        self._reference = reference
        self._own: Integers = np.arange(len(reference))
        self._centered = seen.centered(reference)
        self._squared = self._centered**2
        self._floor = 0.01 * typical(_bends(reference)) + 1e-9
        squares = _squares(reference - self.expect(reference))
        self._units = typical(squares) + 1e-12
        self._texture = center_and_spread(self._log_roughness(reference)[:, None])

    def without(self, own: Integers) -> Self:
        """Return the peers of curves that are these rows of the reference, or -1."""
        peers = copy.copy(self)
        peers._own = own
        return peers

    def _nearest(self, X: Floats) -> Integers:
        """Compare by the variance of the difference, less the curve's own."""
        weights = _weights(X)
        variances = weights @ self._squared.T - (weights @ self._centered.T) ** 2
        centered = np.where(np.isnan(X), 0, seen.centered(X))
        covariances = (weights * centered) @ self._centered.T
        distances = variances - 2 * covariances
        known = np.flatnonzero(self._own >= 0)
        distances[..., known, self._own[known]] = np.inf
        count = max(1, min(_PEERS, len(self._reference) - 1))
        return np.argpartition(distances, count - 1)[..., :count]

    def expect(self, X: Floats) -> Floats:
        """Return the mean of the curves that are nearest, whatever their level."""
        nearest = np.moveaxis(self._nearest(X), -1, 0)
        return np.asarray(sum(self._reference[rows] for rows in nearest) / len(nearest))

    def oddness(self, X: Floats, expected: Floats) -> Floats:
        """Return the log of the residual's size in values, plus that in slopes."""
        relative = _squares(X - expected) / self._units
        return np.asarray(np.log(relative + _AS_GOOD).sum(axis=-1) / 2)

    def level(self, X: Floats) -> Floats:
        """Return how much higher than the sample curves are, in deviations."""
        levels = self._reference @ _weights(X).T
        center, spread = center_and_spread(levels)
        spread[np.ptp(levels, axis=0) == 0] = 1  # not that of other curves in the batch
        return np.asarray((seen.mean(X) - center) / spread)

    def roughness(self, X: Floats) -> Floats:
        """Return how much rougher than their peers curves are, in deviations."""
        center, spread = self._texture
        excess = self._log_roughness(X) - center
        # The fewer bends are seen, the more their size varies by chance.
        share = seen.count(np.diff(X, 2)) / max(1, X.shape[-1] - 2)
        return np.asarray(excess * np.sqrt(share) / np.hypot(spread, _LEAST_SPREAD))

    def _log_roughness(self, X: Floats) -> Floats:
        nearest = self._reference[self._nearest(X)]
        peers = np.where(np.isnan(X)[..., None, :], np.nan, nearest)
        own, usual = (np.log(_bends(Z) + self._floor) for Z in (X, peers))
        return np.asarray(own - row_medians(usual)[..., 0])

    def is_clipped(self, X: Floats) -> Booleans:
        """Tell which curves are at their maximum far more often than the sample is."""
        own = _count_at_top(X)
        clipped = (own > _CLIPPED) & (2 * own < seen.count(X))
        for row in np.flatnonzero(clipped):
            usual = _count_at_top(self._reference[:, ~np.isnan(X[row])])
            clipped[row] = own[row] > _CLIPPED * np.quantile(usual, 0.9)
        return np.asarray(clipped)

    def is_stuck(self, X: Floats) -> Booleans:
        """Tell which curves are flat all along, where none of the sample is."""
        stuck = seen.is_flat(X)
        for row in np.flatnonzero(stuck):
            others = np.arange(len(self._reference)) != self._own[row]
            usual = self._reference[np.ix_(others, ~np.isnan(X[row]))]
            stuck[row] = not seen.is_flat(usual).any()
        return stuck


def _weights(X: Floats) -> Floats:
    """Return those that average over the points where each curve is seen."""
    return np.asarray(~np.isnan(X) / np.maximum(1, seen.count(X))[..., None])


def _count_at_top(X: Floats) -> Integers:
    return np.asarray((np.fmax.reduce(X, axis=1, keepdims=True) == X).sum(axis=1))


def _squares(residuals: Floats) -> Floats:
    sizes = seen.variance(residuals), seen.mean(seen.steps(residuals) ** 2)
    return np.stack(sizes, axis=-1)


def _bends(X: Floats) -> Floats:
    """Average the second differences but for the largest, which a local fault has."""
    bends = np.sort(np.abs(np.diff(X, 2)))
    kept = np.arange(bends.shape[-1]) <= 3 * seen.count(bends)[..., None] // 4
    return seen.mean(np.where(kept, bends, np.nan))
