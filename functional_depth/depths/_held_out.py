"""Scores on which training curves and new curves can be compared."""

from typing import Any

import numpy as np

from .._robust import center_and_spread, divide
from .._rows import row_keys, row_order
from .._typing import Floats, Integers
from . import _traits

_N_FOLDS = 10


def held_out_depths(template: Any, fitted: Any, X: Floats) -> Floats:
    """Score each training curve without itself, by cross-fitting if need be."""
    depths = _traits.closed_form_held_out(fitted, X)
    if depths is not None:
        return depths
    minimum = _traits.min_curves(template, X.shape[1])
    if len(X) <= minimum:
        raise ValueError(
            f"Scoring each curve without itself under {type(template).__name__} needs "
            f"at least {minimum + 1} curves, but got n_samples={len(X)}. Pass more."
        )
    n_folds = _N_FOLDS if len(X) >= 2 * max(_N_FOLDS, minimum) else len(X)
    order, depths = row_order(X), np.empty(len(X))
    for k in range(n_folds):
        rest = np.delete(order, slice(k, None, n_folds))
        fold = order[k::n_folds]
        depths[fold] = _traits.score(_traits.fit(template, X[rest]), X[fold])
    return depths


class HeldOutScorer:
    """A fitted depth that gives a training curve the score that it has without itself.

    In-sample, a curve gets credit for the bands that it forms. A new curve gets none,
    so a threshold or a classifier learnt on in-sample depths fails on new curves.
    """

    def __init__(self, template: Any, X: Floats) -> None:
        self.depth = _traits.fit(template, X)
        depths = held_out_depths(template, self.depth, X)
        self._rows = row_order(X)
        self._keys = row_keys(X[self._rows])
        # Copies of a curve may fall in different folds, but must share one score.
        is_first = np.concatenate([[True], self._keys[1:] != self._keys[:-1]])
        lowest = np.minimum.reduceat(depths[self._rows], np.flatnonzero(is_first))
        self.training_depths = np.empty(len(X))
        self.training_depths[self._rows] = lowest[is_first.cumsum() - 1]

    def find(self, X: Floats) -> Integers:
        """Return the training row that equals each curve, or -1."""
        keys = row_keys(X)
        places = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
        return np.where(self._keys[places] == keys, self._rows[places], -1)

    def score(self, X: Floats) -> Floats:
        rows = self.find(X)
        depths = self.training_depths[rows]
        if (rows < 0).any():
            depths[rows < 0] = _traits.score(self.depth, X[rows < 0])
        return depths


class Calibration:
    """Maps a depth to robust standard deviations from its median held-out score."""

    def __init__(self, depth: Any, held_out: Floats) -> None:
        # On a log scale, depths that crowd at zero get a tail in which to be extreme.
        self._shift: float | None = None
        if _traits.crowds_at_zero(depth):
            self._shift = float(held_out[held_out > 0].min(initial=1.0)) / 2 or 5e-324
        center, spread = center_and_spread(np.sort(self._stretch(held_out))[:, None])
        self._center, self._spread = float(center[0]), float(spread[0])

    def _stretch(self, depths: Floats) -> Floats:
        return depths if self._shift is None else np.log(depths + self._shift)

    def standardise(self, depths: Floats) -> Floats:
        return divide(self._stretch(depths) - self._center, self._spread)

    def depth_at(self, standard_score: float) -> float:
        stretched = self._center + standard_score * self._spread
        return (
            stretched if self._shift is None else float(np.exp(stretched)) - self._shift
        )
