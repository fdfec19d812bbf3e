"""The scikit-learn interface that all detectors share."""

from abc import ABCMeta, abstractmethod
from typing import Any, Self

import numpy as np
from sklearn.base import OutlierMixin

from .._base import CurveEstimator, all_or_nothing
from .._numerics.empty import are_empty, skip_empty
from .._typing import CurvesLike, Floats, Integers
from .._validation import warn

_FEW = 0.4  # of the labels: more ones than that are a class, not outliers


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
        """Learn what is usual from the curves ``X``, one in each row.

        ``y`` is not learnt from. For a search's scorer, it is 1 for a normal curve and
        -1 for an outlier.
        """
        curves = self._check_fit_input(X, y, min_curves=2)
        _warn_if_outliers_are_ones(y)
        self._fit(curves)
        return self

    def fit_predict(self, X: CurvesLike, y: Any = None) -> Integers:
        """Return ``fit(X, y).predict(X)``."""
        return self.fit(X, y).predict(X)

    def score_samples(self, X: CurvesLike) -> Floats:
        """Return a score for each curve: the lower, the more abnormal.

        A curve with no reading at all gets a finite score below ``offset_``.
        """
        curves = self._check_input(X, allow_empty=True)
        # Without a detour where none is needed, to keep the call stack short.
        score = self._score_any if are_empty(curves).any() else self._score
        return score(curves)

    def _score_any(self, X: Floats) -> Floats:
        """Score validated curves, of which some may have no reading."""
        return skip_empty(self._score, X, self._empty_score())

    def _empty_score(self) -> float:
        return self.offset_ - max(1.0, abs(self.offset_))

    def decision_function(self, X: CurvesLike) -> Floats:
        """Return ``score_samples(X) - offset_``, which is negative for outliers."""
        return self.score_samples(X) - self.offset_

    def predict(self, X: CurvesLike) -> Integers:
        """Return -1 for each outlier and 1 for each other curve."""
        return np.where(self.decision_function(X) < 0, -1, 1)


def _warn_if_outliers_are_ones(y: Any) -> None:
    """Warn of labels as PyOD writes them, by which a search picks the worst setting."""
    try:
        labels = np.asarray(y, dtype=float)
    except (TypeError, ValueError):
        return
    n_ones = (labels == 1).sum()
    n_zeros = (labels == 0).sum()
    if 0 < n_ones <= _FEW * labels.size and n_ones + n_zeros == labels.size:
        warn(
            "y has zeros and a few ones, as if 1 marked an outlier. Here 1 is normal "
            "and -1 an outlier, and higher scores are more normal, so a search by "
            "roc_auc would pick the worst setting. Pass np.where(y == 1, -1, 1), or no "
            "y: fit does not learn from it."
        )
