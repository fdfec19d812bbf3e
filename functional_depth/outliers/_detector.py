"""Outlier detection by any depth."""

import warnings
from typing import Any

import numpy as np
from sklearn.utils import Bunch

from .._robust import column_medians, divide, rms_distance
from .._typing import CurvesLike, DepthLike, Floats, Integers
from .._validation import check_number, share_of
from ..depths import _traits
from ..depths._ensemble import consult_members
from ..depths._held_out import Calibration, HeldOutScorer
from ..depths._names import make_depth, name_of
from ._base import BaseDetector
from ._departures import Departures, main_region

_FENCE = 5.0  # robust standard deviations below the median
_TIE_BREAK = 1e-12  # relative: far below the gap between two distinct depths


class DepthOutlierDetector(BaseDetector):
    """Flag the curves of lowest depth.

    Each training curve is scored without itself, and a query equal to a training curve
    gets that score. So new curves are judged on the same scale as the sample. Equal
    depths are ordered by distance to the sample's pointwise median.

    Parameters
    ----------
    depth : str or estimator, default="auto"
        A short name, or any estimator with ``fit`` and ``score_samples``.
    contamination : float or "auto", default=0.1
        The share of curves to flag, in (0, 0.5]. ``"auto"`` flags those more than five
        robust standard deviations below the median depth, however many they are. That
        suits depths that measure how far out a curve is, as the default does; depths
        built on ranks alone seldom fall so low.

    Attributes
    ----------
    depths_ : ndarray of shape (n_curves,)
        The score of each training curve.
    offset_ : float
        Curves that score below it are outliers.
    depth_ : estimator
        The fitted depth.

    Examples
    --------
    >>> from functional_depth import DepthOutlierDetector, datasets
    >>> weather = datasets.load_canadian_weather()
    >>> labels = DepthOutlierDetector("gbd").fit_predict(weather.data)
    >>> weather.stations[labels == -1].tolist()
    ['Iqaluit', 'Inuvik', 'Resolute']
    """

    def __init__(
        self, depth: DepthLike = "auto", *, contamination: float | str = 0.1
    ) -> None:
        self.depth = depth
        self.contamination = contamination

    def _fit(self, X: Floats) -> None:
        if self.contamination != "auto":
            check_number(
                self.contamination, "contamination, unless 'auto',", 0, 0.5, "(]"
            )
        self._scorer = HeldOutScorer(make_depth(self.depth, self._layout.grid), X)
        self.depth_ = self._scorer.depth
        self._departures = Departures(X)
        self._center = column_medians(X)
        distances = rms_distance(X, self._center)
        self._typical_distance = float(np.median(distances) or distances.max() or 1.0)
        raw = self._scorer.training_depths
        self.depths_ = self._break_ties(raw, distances)

        if self.contamination == "auto":
            self.offset_ = Calibration(self.depth_, raw).depth_at(-_FENCE)
        else:
            self.offset_ = _threshold(self.depths_, float(self.contamination))
            self._warn_if_cut_in_tie(raw)

    def _break_ties(self, depths: Floats, distances: Floats) -> Floats:
        relative = np.nan_to_num(divide(distances, self._typical_distance))
        size = np.where(depths == 0, 1.0, np.abs(depths))
        return np.asarray(depths - _TIE_BREAK * size * relative / (1 + relative))

    def _warn_if_cut_in_tie(self, raw: Floats) -> None:
        flagged = self.depths_ < self.offset_
        tied = raw == raw[~flagged].min()
        if (tied & flagged).any():
            warnings.warn(
                f"The threshold falls inside a tie of {tied.sum()} curves at depth "
                f"{raw[tied][0]:.3g}, so distance to the pointwise median decides "
                "among them. Depths such as 'auto' and 'gbd' have fewer ties.",
                stacklevel=4,
            )

    def _score(self, X: Floats) -> Floats:
        return self._break_ties(self._scorer.score(X), rms_distance(X, self._center))

    def fit_predict(self, X: CurvesLike, y: Any = None) -> Integers:
        """Return ``fit(X).predict(X)``, without scoring the curves twice."""
        return np.where(self.fit(X).depths_ < self.offset_, -1, 1)

    def p_values(self, X: CurvesLike) -> Floats:
        """Return, for each curve, the chance that a clean one scores as low.

        It is ``(1 + k) / (1 + n)``, where k of the n ``depths_`` are at or below the
        curve's score. It holds for new curves drawn like the training sample.
        """
        scores = self.score_samples(X)
        n_as_low = np.searchsorted(np.sort(self.depths_), scores, side="right")
        return (1 + n_as_low) / (1 + len(self.depths_))

    def explain(self, X: CurvesLike) -> Bunch:
        """Say which member finds each curve most extreme, and where the curve departs.

        Parameters
        ----------
        X : array-like of shape (n_queries, n_points)
            Any curves, flagged or not.

        Returns
        -------
        explanation : Bunch
            is_outlier : ndarray of shape (n_queries,)
                Whether ``predict`` flags the curve.
            member : ndarray of shape (n_queries,)
                The name of the ensemble member that decides its score. A single depth
                is its own only member.
            member_names : ndarray of shape (n_members,)
                The names of all members.
            member_scores : ndarray of shape (n_queries, n_members)
                Their depths, in robust standard deviations from the training median.
            departure : ndarray of shape (n_queries, n_points)
                Distance from the pointwise median, in robust standard deviations: of
                the slopes if the deciding member compares slopes, else of the values.
            peak : ndarray of shape (n_queries,)
                The column of the largest departure.
            region : ndarray of shape (n_queries, n_points)
                True at the peak, and where the departure is above both 2 and 60% of
                the peak's.
        """
        curves = self._check_input(X)
        members, scores, deciding = consult_members(
            self._scorer, curves, name_of(self.depth)
        )
        names = np.array([name for name, _ in members], dtype=object)
        on_slopes = np.array([_traits.compares_slopes(depth) for _, depth in members])
        departure = self._departures.measure(curves, on_slopes[deciding])
        return Bunch(
            is_outlier=self._score(curves) < self.offset_,
            member=names[deciding],
            member_names=names,
            member_scores=scores,
            departure=departure,
            peak=np.nan_to_num(departure, nan=-1.0).argmax(axis=1),
            region=main_region(departure),
        )

    def _allows_nan(self) -> bool:
        return _traits.allows_nan(self.depth)


def _threshold(scores: Floats, contamination: float) -> float:
    """Return the score below which a new curve falls with this probability.

    A new score is below the k-th lowest of n with probability k / (n + 1), which is
    Weibull's quantile. A sample too small to have one flags its lowest curve.
    """
    if share_of(len(scores) + 1, contamination) <= 1:
        return float(np.quantile(scores, contamination))
    return float(np.quantile(scores, contamination, method="weibull"))
