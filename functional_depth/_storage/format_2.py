"""From format 2 to format 3."""

from .._base import State
from ..classification import DepthClassifier
from ..cluster import DepthClustering
from ..depths import BaseDepth, GeneralizedBandDepth
from ..outliers import DepthOutlierDetector
from ..preprocessing import CurveInterpolator
from ..preprocessing._readers import ListReader, TableReader
from .median_explainer import Format3Explainer

_OF_EVERY_DEPTH = {"_layout", "_grid", "_channel_depths", "_shared_scale"}


def upgrade(kind: type, state: State) -> None:
    if issubclass(kind, BaseDepth) and "n_curves_" in state:
        # A user's subclass may have attributes that no fit has set.
        ours = kind.__module__.partition(".")[0] == __name__.partition(".")[0]
        private = [name for name in state if ours and name.startswith("_")]
        state["_learnt"] = tuple(sorted({*private, "reference_"} - _OF_EVERY_DEPTH))
    if issubclass(kind, GeneralizedBandDepth) and "_curves" in state:
        state.setdefault("_n_missed", None)
    if issubclass(kind, CurveInterpolator) and "_has_clock" in state:
        clock = state.pop("_table_clock")
        has_clock = state.pop("_has_clock")
        if clock is None:
            state["_reader"] = ListReader(has_clock)
        else:
            state["_reader"] = TableReader(clock, has_clock)
        state.setdefault("_output_names", None)
    if issubclass(kind, DepthClassifier) and "classes_" in state:
        state["_jury"] = None
    if issubclass(kind, DepthClustering) and "cluster_centers_" in state:
        state["n_clusters_"] = len(state["cluster_centers_"])
    if issubclass(kind, DepthOutlierDetector) and "_departures" in state:
        state["_explainer"] = Format3Explainer(
            state.pop("_departures"), state["_scorer"].depth
        )
