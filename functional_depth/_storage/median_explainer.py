"""How detectors of formats 1 and 2 explain: by the pointwise median, until refitted."""

import numpy as np

from .._faults.reasons import Explainer, Explanation
from .._typing import Floats
from ..depths import EnsembleDepth
from ..depths.base import Depth, MemberScores
from . import default_2
from .departures import Departures


class MedianExplainer:
    """Explains by values or by slopes, whichever the deciding depth compares."""

    def __init__(self, departures: Departures, depths: list[Depth]) -> None:
        self._departures = departures
        self._depths = depths

    def explain(self, X: Floats, members: MemberScores) -> Explanation:
        on_slopes = [depth.facts(X.shape).compares_slopes for depth in self._depths]
        aspects = np.where(on_slopes, "slopes", "values").astype(object)
        no_reasons = np.full(len(X), "", object)
        return self._departures.explain(
            X, aspects[members.deciding], no_reasons, members.channels
        )


class ViewExplainer:
    """Lets the deciding view of format 2's default give the reason and the channel."""

    def __init__(
        self, departures: Departures, ensemble: default_2.DefaultEnsemble
    ) -> None:
        self._departures = departures
        self._views = ensemble

    def explain(self, X: Floats, members: MemberScores) -> Explanation:
        return self._departures.explain(X, *self._views.describe(X, members.deciding))


class Format3Explainer:
    """Such a detector's explainer as format 3 stored it, with the whole depth."""

    def __init__(self, departures: Departures, depth: Depth) -> None:
        self._departures = departures
        self._depth = depth

    def upgraded(self) -> Explainer:
        estimator = self._depth.estimator
        if not isinstance(estimator, EnsembleDepth):
            return MedianExplainer(self._departures, [self._depth])
        stored = vars(estimator)["_ensemble"]
        if isinstance(stored, default_2.DefaultEnsemble):
            return ViewExplainer(self._departures, stored)
        return MedianExplainer(self._departures, stored.members)
