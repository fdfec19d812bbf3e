"""Scores on which training curves and new curves can be compared."""

from typing import Self

import numpy as np

from ..._numerics.training_curves import TrainingCurves
from ..._typing import Floats
from ..base import Depth


class HeldOutScorer:
    """A fitted depth that gives a training curve the score that it has without itself.

    In-sample, a curve gets credit for the bands that it forms. A new curve gets none,
    so a threshold or a classifier learnt on in-sample depths fails on new curves.

    Attributes
    ----------
    training : TrainingCurves
        Tells which curves are training curves.
    training_depths : ndarray of shape (n_curves,)
        The depth of each training curve without itself.
    """

    def __init__(
        self, depth: Depth, training: TrainingCurves, held_out: Floats
    ) -> None:
        self.depth = depth
        self.training = training
        # Copies of a curve may fall in different folds, but must share one score.
        index = training.index
        lowest = np.full(len(index.distinct), np.inf)
        np.minimum.at(lowest, index.groups, held_out)
        self.training_depths = lowest[index.groups]

    @classmethod
    def fit(cls, template: Depth, X: Floats) -> Self:
        depth = template.fit(X)
        return cls(depth, depth.training_curves(X), depth.held_out(X))

    def score(self, X: Floats) -> Floats:
        rows = self.training.find(X)
        depths = self.training_depths[rows]
        new = rows < 0
        if new.any():
            depths[new] = self.depth.score_new(X if new.all() else X[new])
        return np.asarray(depths)
