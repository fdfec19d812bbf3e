"""From format 2 to format 3."""

from typing import Any

import numpy as np

from .._base import State
from .._numerics.channels import ChannelScale
from .._numerics.rows import RowIndex
from .._sample import GapFiller
from .._typing import Floats
from .._validation import Layout
from ..classification import DepthClassifier
from ..cluster import DepthClustering
from ..depths import BaseDepth, EnsembleDepth, GeneralizedBandDepth
from ..depths.base import Depth, Opinions
from ..outliers import DepthOutlierDetector
from ..outliers._explain import Explanation
from ..preprocessing import CurveInterpolator
from ..preprocessing._readers import ListReader, TableReader
from . import default_2, default_2_views
from .departures import Departures

_OF_EVERY_DEPTH = {"_layout", "_grid", "_channel_depths", "_shared_scale"}
_VIEWS = "Level", "Slope", "Shape", "Texture", "Local", "Correlation"
MODULES: dict[str, dict[str, Any]] = {
    "_channels": {"ChannelScale": ChannelScale},
    "_validation.labels": {"Layout": Layout},
    "_rows": {"RowIndex": RowIndex},
    "depths.composite._default": {"DefaultPanel": default_2.DefaultPanel},
    "depths.geometric._gaps": {"GapFiller": GapFiller},
    "depths.geometric._view_depth": {"ViewDepth": default_2.ViewDepth},
    "depths.geometric._views": {n: getattr(default_2_views, n) for n in _VIEWS},
    "outliers._departures": {"Departures": Departures},
}


class ByMedian:
    """The explainer of a stored detector. Pickles of format 3 may hold it."""

    def __init__(self, departures: Departures, depth: Depth) -> None:
        self._departures, self._depth = departures, depth

    def explain(self, X: Floats, opinions: Opinions) -> Explanation:
        estimator, members = self._depth.estimator, [self._depth]
        if isinstance(estimator, EnsembleDepth):
            panel: Any = estimator._panel
            if isinstance(panel, default_2.DefaultPanel):
                return self._departures.explain(
                    X, *panel.describe(X, opinions.deciding)
                )
            members = panel.members
        on_slopes = [member.facts(X.shape).compares_slopes for member in members]
        aspects = np.where(on_slopes, "slopes", "values").astype(object)
        no_words = np.full(len(X), "", object)
        return self._departures.explain(
            X, aspects[opinions.deciding], no_words, opinions.channels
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
