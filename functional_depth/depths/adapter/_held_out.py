"""Scores on which training curves and new curves can be compared."""

from typing import Self

import numpy as np

from ..._numerics.rounded_copies import RoundedCopies
from ..._numerics.rows import RowIndex
from ..._typing import Floats, Integers
from ..base import Depth


class HeldOutScorer:
    """A fitted depth that gives a training curve the score that it has without itself.

    In-sample, a curve gets credit for the bands that it forms. A new curve gets none,
    so a threshold or a classifier learnt on in-sample depths fails on new curves.

    Attributes
    ----------
    training_depths : ndarray of shape (n_curves,)
        The depth of each training curve without itself.
    """

    _copies: RoundedCopies | None = None

    def __init__(self, depth: Depth, index: RowIndex, held_out: Floats) -> None:
        self.depth = depth
        self.index = index
        # Copies of a curve may fall in different folds, but must share one score.
        lowest = np.full(len(index.distinct), np.inf)
        np.minimum.at(lowest, index.groups, held_out)
        self.training_depths = lowest[index.groups]

    @classmethod
    def fit(cls, template: Depth, X: Floats) -> Self:
        depth = template.fit(X)
        scorer = cls(depth, RowIndex(X), depth.held_out(X))
        scorer._copies = RoundedCopies.of(X, scorer.index)
        return scorer

    def find(self, X: Floats) -> Integers:
        """Return the training row that each curve is, even if rounded, or -1."""
        if self._copies is None:
            return self.index.find(X)
        return self._copies.find(X, self.index)

    def score(self, X: Floats, rows: Integers | None = None) -> Floats:
        """Return the depths. ``rows`` is what `find` gives, if that is at hand."""
        rows = self.find(X) if rows is None else rows
        new = rows < 0
        if new.all():
            return self.depth.score(X)
        depths = self.training_depths[rows]
        if new.any():
            depths[new] = self.depth.score(X[new])
        return np.asarray(depths)
