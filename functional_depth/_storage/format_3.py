"""From format 3 to format 4."""

from typing import Any

import numpy as np

from .._base import State
from .._sample import Codes, GapFiller, MovingEdges, SoundRange
from .._typing import Booleans
from .._validation import is_even
from ..classification import DepthClassifier
from ..classification._logit import Logit
from ..classification._model import ClassModel
from ..depths.default import DefaultPanel, Viewer
from ..depths.default._agreement import Agreement
from ..depths.default._correlation import Correlation
from ..depths.geometric import ElasticDepth
from ..outliers import DepthOutlierDetector
from ..preprocessing import (
    CurveAligner,
    CurveCleaner,
    curves_from_long,
    curves_from_series,
)
from ..preprocessing._align import TemplateAxis, Warper
from ..preprocessing._repair import Repairer

MODULES: dict[str, dict[str, Any]] = {
    "depths.default._classes": {"ClassJury": ClassModel},
    "depths.default._gaps": {"GapFiller": GapFiller},
    # A pipeline may hold these, in a FunctionTransformer.
    "preprocessing._long": {
        "curves_from_long": curves_from_long,
        "curves_from_series": curves_from_series,
    },
    "preprocessing._warper": {"Warper": Warper},
}


def upgrade(kind: type, state: State) -> None:
    """Give neutral values to what estimators have learnt to do since."""
    if issubclass(kind, DepthOutlierDetector):
        state.setdefault("sensitivity", 1.0)
    if issubclass(kind, ElasticDepth) and "_slopes" in state:
        _upgrade_elastic(state)
    if issubclass(kind, CurveAligner) and "_warper" in state:
        _upgrade_aligner(state)
    if issubclass(kind, CurveCleaner) and "_expectation" in state:
        _upgrade_cleaner(state)
    if issubclass(kind, DepthClassifier):
        _upgrade_classifier(state)
    panel = state.get("_panel")
    if isinstance(panel, DefaultPanel):
        _upgrade_viewer(panel._viewer)
        panel._agreement = Agreement.nowhere()
        panel._range = SoundRange.everything(len(panel._viewer.varying))
        panel._joined = (_every_channel(panel._viewer),) * len(panel.names)


def _upgrade_aligner(state: State) -> None:
    """Its template was learnt from curves as they came, so new ones are taken so."""
    warper = state["_warper"]
    warper.max_shift = (warper._reach + 0.5) / warper._n_cells
    state["_axis"] = TemplateAxis(direction=0, times=None, keeps_late_gaps=False)
    state["_tallest"] = np.full((len(warper._template), 1), np.inf)


def _upgrade_classifier(state: State) -> None:
    state.setdefault("class_weight", None)
    if "_jury" not in state:  # it was never fitted
        return
    model = state.pop("_jury")
    state.update(_model=model, _logit=None)
    # Copies of one classifier may share their model.
    if model is not None and "_weights" in vars(model):
        _upgrade_viewer(model._viewer)
        model._centers = np.arange(len(model._codes))
        # Each view's third vote had the classes' shares added to it.
        slopes, shares = model._weights, model._shares
        del model._weights, model._shares
        model._logit = Logit(slopes, slopes[2::3].sum() * shares)


def _upgrade_cleaner(state: State) -> None:
    """Keep its expected curve, and learn the rest from the sample which that holds."""
    model = state.pop("_expectation")
    sample = model.sample
    codes = Codes(sample)
    sample = np.where(codes.find(sample), np.nan, sample)
    state["_repairer"] = Repairer(codes, sample, model)


def _upgrade_elastic(state: State) -> None:
    """Its slopes were taken at even times, so those of new curves must be too."""
    grid, columns = state["_grid"], np.arange(state["n_features_in_"])
    times = np.linspace(0, 1, state["_slopes"].shape[2] + 1)
    places = np.linspace(0, columns[-1], len(times))
    if grid is not None and not is_even(grid):
        places = np.interp(times, (grid - grid[0]) / (grid[-1] - grid[0]), columns)
    state.update(_places=places, _times=times)


def _upgrade_viewer(viewer: Viewer) -> None:
    viewer._edges = MovingEdges.none()
    if isinstance(view := viewer.views.get("correlation"), Correlation):
        view._regression._scatters = _every_channel(viewer)
        view._activity = np.ones(view._regression._median.shape)


def _every_channel(viewer: Viewer) -> Booleans:
    return np.ones(len(viewer.varying), bool)
