"""From format 4 to format 5. Each step says what format 4 stored in its place."""

import numpy as np

from .._base import State
from .._numerics.rows import RowIndex
from .._numerics.training_curves import RoundedCopies, TrainingCurves
from ..classification import DepthClassifier
from ..classification._model import ClassModel
from ..depths.adapter import HeldOutScorer
from ..depths.default import DefaultEnsemble, FeatureExtractor
from ..depths.default._correlation import ChannelRegression
from ..outliers import DepthOutlierDetector, Outliergram
from ..preprocessing import CurveAligner, CurveCleaner, CurveInterpolator
from . import cleaners
from .renamed import private_objects


def upgrade(kind: type, state: State) -> None:
    if issubclass(kind, Outliergram) and "offset_" in state:
        state["_training"] = None  # without which it shifts no curve
    if issubclass(kind, DepthOutlierDetector):
        state.setdefault("context", None)
        state["_context"] = None
        if "_explainer" in state:  # formats 1 and 2 kept no curves to draw
            state["_normal"] = getattr(state["_explainer"], "_sample", None)
    if issubclass(kind, CurveInterpolator):
        state.setdefault("duration", False)
        if "grid_points_" in state:
            state["_step"] = None
    if issubclass(kind, CurveAligner) and "template_" in state:
        state["_has_clock"] = False  # so it goes on ignoring those of DataArrays
    if issubclass(kind, CurveCleaner):
        cleaners.upgrade(state)
    if issubclass(kind, DepthClassifier) and "classes_" in state:
        state["_lacks_decisions"] = True
    # Several estimators may share one of these, which is upgraded for the first.
    for part in private_objects(state.values()):
        old = vars(part)
        if isinstance(part, HeldOutScorer) and "index" in old:
            part.training = _look_up(old.pop("index"), old.pop("_copies", None))
        if isinstance(part, ClassModel) and "_index" in old:
            part._training = _look_up(old.pop("_index"), old.pop("_copies"))
        if isinstance(part, FeatureExtractor):
            old.setdefault("channels", [])  # so it snaps no reading to a level
        if isinstance(part, ChannelRegression):
            old.setdefault("_is_predicted", part._has_scatter)
        if isinstance(part, DefaultEnsemble) and "_index" in old:
            _upgrade_ensemble(part)


def _look_up(index: RowIndex, stored: RoundedCopies | None) -> TrainingCurves:
    """One code could set the tolerance, so learn it anew from the stored curves."""
    if stored is None:
        return TrainingCurves(index)
    offsets = stored._table.reshape(-1, *stored._center.shape)
    distinct = np.empty(offsets.shape)
    with np.errstate(over="ignore"):
        distinct[index.groups[stored._rows]] = offsets * stored._unit + stored._center
    return TrainingCurves.of(distinct[index.groups], index)


def _upgrade_ensemble(ensemble: DefaultEnsemble) -> None:
    """It knew only the exact curves of its sample, and nothing of recipes."""
    ensemble._training = TrainingCurves(vars(ensemble).pop("_index"))
    ensemble._n_curves = len(ensemble._held_out_rows)
    ensemble._recipes = None
    ensemble._skips_ties = True
