"""The scikit-learn interface that all detectors share."""

from abc import ABCMeta, abstractmethod
from typing import Any, Self

import numpy as np
from sklearn.base import OutlierMixin

from .._base import CurveEstimator, all_or_nothing
from .._typing import CurvesLike, Floats, Integers


class BaseDetector(OutlierMixin, CurveEstimator, metaclass=ABCMeta):
    """A detector that flags curves whose score is below ``offset_``."""

    offset_: float

    @abstractmethod
    def _fit(self, X: Floats) -> None:
        """Learn from validated curves, and set ``offset_``."""

    @abstractmethod
    def _score(self, X: Floats) -> Floats:
        """Score validated curves."""

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Learn what is usual from the curves ``X``, one in each row."""
        self._fit(self._check_fit_input(X, y, min_curves=2))
        return self

    def score_samples(self, X: CurvesLike) -> Floats:
        """Return a score for each curve: the lower, the more abnormal."""
        return self._score(self._check_input(X))

    def decision_function(self, X: CurvesLike) -> Floats:
        """Return ``score_samples(X) - offset_``, which is negative for outliers."""
        return self.score_samples(X) - self.offset_

    def predict(self, X: CurvesLike) -> Integers:
        """Return -1 for each outlier and 1 for each other curve."""
        return np.where(self.decision_function(X) < 0, -1, 1)
