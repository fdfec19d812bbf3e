"""From format 3 to format 4. Each step says what format 3 stored in its place."""

import numpy as np

from .._base import State
from .._numerics.interpolation import domain_shares, times_to_columns
from .._sample import MovingEdges, NormalRange
from .._typing import Booleans
from .._validation import is_even
from ..classification import DepthClassifier
from ..classification._logit import Logit
from ..depths.default import DefaultEnsemble, FeatureExtractor
from ..depths.default._correlation import CorrelationView
from ..depths.default._zero_inflation import ZeroInflation
from ..depths.geometric import ElasticDepth
from ..outliers import DepthOutlierDetector
from ..preprocessing import CurveAligner
from ..preprocessing._align import TemplateAxis
from .median_explainer import Format3Explainer


def upgrade(kind: type, state: State) -> None:
    """Give neutral values to what estimators have learnt to do since."""
    if issubclass(kind, DepthOutlierDetector):
        _upgrade_detector(state)
    if issubclass(kind, ElasticDepth) and "_slopes" in state:
        _upgrade_elastic(state)
    if issubclass(kind, CurveAligner) and "_warper" in state:
        _upgrade_aligner(state)
    if issubclass(kind, DepthClassifier):
        _upgrade_classifier(state)
    ensemble = state.get("_ensemble")
    if isinstance(ensemble, DefaultEnsemble):
        _upgrade_extractor(ensemble._extractor)
        ensemble._zero_inflation = ZeroInflation.nowhere()
        ensemble._range = NormalRange.everything(len(ensemble._extractor.varying))
        ensemble._joined = (_every_channel(ensemble._extractor),) * len(ensemble.names)


def _upgrade_detector(state: State) -> None:
    state.setdefault("sensitivity", 1.0)
    if isinstance(state.get("_explainer"), Format3Explainer):
        state["_explainer"] = state["_explainer"].upgraded()


def _upgrade_aligner(state: State) -> None:
    """Its template was learnt from curves as they came, so new ones are taken so."""
    warper = state["_warper"]
    # It stored `max_shift` as `_reach`, in whole cells. A half more rounds down to it.
    warper.max_shift = (warper._reach + 0.5) / warper._n_cells
    state["_axis"] = TemplateAxis(direction=0, times=None, keeps_late_gaps=False)
    state["_max_spike_height"] = np.full((len(warper._template), 1), np.inf)


def _upgrade_classifier(state: State) -> None:
    """Its class model was `_jury`, in which every curve was a centre of the ridge."""
    state.setdefault("class_weight", None)
    if "_jury" not in state:  # it was never fitted
        return
    model = state.pop("_jury")
    state.update(_model=model, _logit=None)
    # Copies of one classifier may share their model.
    if model is not None and "_weights" in vars(model):
        _upgrade_extractor(model._extractor)
        model._centers = np.arange(len(model._class_ids))
        # Every third depth is a view's modal one, which had the classes' shares added
        # to it. Today that is an intercept.
        slopes = model._weights
        shares = model._shares
        del model._weights, model._shares
        model._logit = Logit(slopes, slopes[2::3].sum() * shares)


def _upgrade_elastic(state: State) -> None:
    """Its slopes were taken at even times, so those of new curves must be too."""
    grid = state["_grid"]
    times = np.linspace(0, 1, state["_slopes"].shape[2] + 1)
    places = np.linspace(0, state["n_features_in_"] - 1, len(times))
    if grid is not None and not is_even(grid):
        places = times_to_columns(times, domain_shares(grid))
    state.update(_border_columns=places, _times=times)


def _upgrade_extractor(extractor: FeatureExtractor) -> None:
    extractor._edges = MovingEdges.none()
    if isinstance(view := extractor.views.get("correlation"), CorrelationView):
        view._regression._has_scatter = _every_channel(extractor)
        view._error_profile = np.ones(view._regression._median.shape)


def _every_channel(extractor: FeatureExtractor) -> Booleans:
    return np.ones(len(extractor.varying), bool)
