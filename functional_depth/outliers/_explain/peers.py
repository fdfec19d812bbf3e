"""The curves of a reference that are most like a curve, and how far it is from them."""

import numpy as np

from ..._numerics.robust import center_and_spread, typical
from ..._typing import Booleans, Floats, Integers

_PEERS = 5
_AS_GOOD = 0.1  # of the usual squared residual: a closer fit is no better
_LEAST_SPREAD = 0.05  # of the log roughness


class Peers:
    """One channel of a reference. Its methods take one row for each entry of ``own``.

    ``own`` is the row of the reference that each curve is, or -1.
    """

    def __init__(self, reference: Floats, own: Integers) -> None:
        self._reference = reference
        self._own: Integers = np.arange(len(reference))
        self._centered = reference - reference.mean(axis=1, keepdims=True)
        self._floor = 0.01 * typical(_bends(reference)) + 1e-9
        squares = _squares(reference - self.expect(reference))
        self._units = typical(squares.T)[:, None] + 1e-12
        self._level = center_and_spread(reference.mean(axis=1, keepdims=True))
        self._texture = center_and_spread(self._log_roughness(reference)[:, None])
        self._own = own

    def _nearest(self, X: Floats) -> Integers:
        distances = (self._centered**2).sum(axis=1) - 2 * X @ self._centered.T
        known = np.flatnonzero(self._own >= 0)
        distances[known, self._own[known]] = np.inf
        count = max(1, min(_PEERS, len(self._reference) - 1))
        return np.argpartition(distances, count - 1, axis=1)[:, :count]

    def expect(self, X: Floats) -> Floats:
        """Return the mean of the curves that are nearest, whatever their level."""
        return np.asarray(self._reference[self._nearest(X)].mean(axis=1))

    def oddness(self, X: Floats, expected: Floats) -> Floats:
        """Return the log of the residual's size in values, plus that in slopes."""
        relative = _squares(X - expected) / self._units
        return np.asarray(np.log(relative + _AS_GOOD).sum(axis=0) / 2)

    def level(self, X: Floats) -> Floats:
        """Return how much higher than the sample curves are, in deviations."""
        center, spread = self._level
        return np.asarray((X.mean(axis=1) - center) / spread)

    def roughness(self, X: Floats) -> Floats:
        """Return how much rougher than their peers curves are, in deviations."""
        center, spread = self._texture
        excess = self._log_roughness(X) - center
        return np.asarray(excess / np.hypot(spread, _LEAST_SPREAD))

    def _log_roughness(self, X: Floats) -> Floats:
        own, usual = (np.log(_bends(Z) + self._floor) for Z in (X, self._reference))
        return np.asarray(own - np.median(usual[self._nearest(X)], axis=1))

    def is_clipped(self, X: Floats) -> Booleans:
        """Tell which curves are at their maximum far more often than the sample is."""
        own, usual = (
            (Z.max(axis=1, keepdims=True) == Z).sum(axis=1)
            for Z in (X, self._reference)
        )
        return np.asarray((own > 3 * np.quantile(usual, 0.9)) & (2 * own < X.shape[1]))


def _squares(residuals: Floats) -> Floats:
    return np.array([residuals.var(axis=1), (np.diff(residuals) ** 2).sum(axis=1)])


def _bends(X: Floats) -> Floats:
    """Sum the second differences but for the largest, which a local fault has."""
    bends = np.sort(np.abs(np.diff(X, 2)))
    return np.asarray(bends[:, : 3 * bends.shape[1] // 4 + 1].sum(axis=1))
