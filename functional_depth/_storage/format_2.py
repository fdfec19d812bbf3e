"""From format 2 to format 3."""

from typing import Any

import numpy as np

from .._base import State
from .._typing import Floats
from ..classification import DepthClassifier
from ..cluster import DepthClustering
from ..depths import BaseDepth, EnsembleDepth, GeneralizedBandDepth
from ..depths.base import Depth, MemberScores
from ..outliers import DepthOutlierDetector
from ..outliers._explain import Explanation
from ..preprocessing import CurveInterpolator
from ..preprocessing._readers import ListReader, TableReader
from . import default_2
from .departures import Departures

_OF_EVERY_DEPTH = {"_layout", "_grid", "_channel_depths", "_shared_scale"}


class ByMedian:
    """The explainer of a stored detector. Pickles of format 3 may hold it."""

    def __init__(self, departures: Departures, depth: Depth) -> None:
        self._departures, self._depth = departures, depth

    def explain(self, X: Floats, members: MemberScores) -> Explanation:
        estimator, depths = self._depth.estimator, [self._depth]
        if isinstance(estimator, EnsembleDepth):
            ensemble: Any = estimator._ensemble
            if isinstance(ensemble, default_2.DefaultEnsemble):
                return self._departures.explain(
                    X, *ensemble.describe(X, members.deciding)
                )
            depths = ensemble.members
        on_slopes = [member.facts(X.shape).compares_slopes for member in depths]
        aspects = np.where(on_slopes, "slopes", "values").astype(object)
        no_words = np.full(len(X), "", object)
        return self._departures.explain(
            X, aspects[members.deciding], no_words, members.channels
        )


def upgrade(kind: type, state: State) -> None:
    if issubclass(kind, BaseDepth) and "n_curves_" in state:
        # A user's subclass may have attributes that no fit has set.
        ours = kind.__module__.partition(".")[0] == __name__.partition(".")[0]
        private = [name for name in state if ours and name.startswith("_")]
        state["_learnt"] = tuple(sorted({*private, "reference_"} - _OF_EVERY_DEPTH))
    if issubclass(kind, GeneralizedBandDepth) and "_curves" in state:
        state.setdefault("_n_missed", None)
    if issubclass(kind, CurveInterpolator) and "_has_clock" in state:
        clock, has_clock = state.pop("_table_clock"), state.pop("_has_clock")
        reader = (
            ListReader(has_clock) if clock is None else TableReader(clock, has_clock)
        )
        state["_reader"] = reader
        state.setdefault("_output_names", None)
    if issubclass(kind, DepthClassifier) and "classes_" in state:
        state["_jury"] = None
    if issubclass(kind, DepthClustering) and "cluster_centers_" in state:
        state["n_clusters_"] = len(state["cluster_centers_"])
    if issubclass(kind, DepthOutlierDetector) and "_departures" in state:
        state["_explainer"] = ByMedian(state.pop("_departures"), state["_scorer"].depth)
