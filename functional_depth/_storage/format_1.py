"""From format 1 to format 2."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .. import classification, cluster, depths, location, outliers, preprocessing
from .._base import CurveEstimator, State
from .._numerics.channels import ChannelScale
from .._numerics.rows import RowIndex, rows_of_keys
from .._numerics.training_curves import TrainingCurves
from .._validation import Layout
from ..depths.adapter import HeldOutScorer, adapt
from ..depths.band._ordinals import Ordinals
from ..depths.base import DepthCalibration, JointDepth
from ..depths.composite import UserEnsemble
from ..outliers._directional import SignedOutlyingness
from .departures import Departures


class KeyedScorer:
    """Receives the state of a `HeldOutScorer`, which then kept the curves as keys."""

    def upgraded(self) -> HeldOutScorer:
        state = vars(self)
        curves = rows_of_keys(state["_keys"])[np.argsort(state["_rows"])]
        training = TrainingCurves(RowIndex(curves))
        return HeldOutScorer(adapt(state["depth"]), training, state["training_depths"])


def upgrade(kind: type, state: State) -> None:
    _add_new_parameters(kind, state)
    if "_layout" not in state and "grid_points_" not in state:
        return  # it was never fitted
    state.setdefault("_layout", Layout())
    for owners, step in _STEPS:
        if issubclass(kind, owners):
            step(state)


def _add_new_parameters(kind: type, state: State) -> None:
    package = __name__.partition(".")[0]
    ours = next(k for k in kind.__mro__ if k.__module__.partition(".")[0] == package)
    if ours not in (CurveEstimator, depths.BaseDepth):
        for name, parameter in inspect.signature(ours).parameters.items():
            state.setdefault(name, parameter.default)


def _encode_columns(state: State, keep_order: bool = False) -> None:
    state["_ordinals"] = Ordinals(state.pop("_columns").T, keep_order=keep_order)


def _upgrade_resampled(state: State) -> None:
    state["_depths"] = list(map(adapt, state["estimators_"]))


def _upgrade_ensemble(state: State) -> None:
    # The default of format 1 is an ensemble of chosen members, until it is refitted.
    members = list(map(adapt, state["estimators_"]))
    rest = map(state.pop, ("_calibrations", "_handicaps", "_training_scores"))
    state["_ensemble"] = UserEnsemble(state["names_"], members, *rest)


def _upgrade_scorers(state: State) -> None:
    state["_scorers"] = [scorer.upgraded() for scorer in state["_scorers"]]


def _upgrade_detector(state: State) -> None:
    scorer = state["_scorer"] = state["_scorer"].upgraded()
    facts = scorer.depth.facts((len(state["depths_"]), state["n_features_in_"]))
    state["_calibration"] = DepthCalibration.by_deviation(
        scorer.training_depths, facts.crowds_at_zero
    )
    old = vars(state["_departures"])
    state["_departures"] = Departures(
        [{"values": old["_values"], "slopes": old["_slopes"]}]
    )


def _upgrade_boxplot(state: State) -> None:
    lower, upper = state["_box"]
    state["_heights"] = np.array([upper - lower] * 2)


def _upgrade_ms_plot(state: State) -> None:
    state["_outlyingness"] = SignedOutlyingness(
        state.pop("_center"), state.pop("_spread")
    )


def _upgrade_interpolator(state: State) -> None:
    # Later steps of a pipeline may have been fitted to these names.
    kept = state["_table_clock"] is not None and state["n_points"] is None
    if not (kept and "feature_names_in_" in state):
        names = [f"x{i}" for i in range(len(state["grid_points_"]))]
        state["_output_names"] = np.array(names, dtype=object)


_WITH_CHANNEL_SCALE = (
    JointDepth,
    classification.DepthClassifier,
    cluster.DepthClustering,
    location.DepthTrimmedMean,
    outliers.DepthOutlierDetector,
)
_STEPS: list[tuple[Any, Callable[[State], None]]] = [
    (depths.BaseDepth, lambda state: state.update(_channel_depths=())),
    (_WITH_CHANNEL_SCALE, lambda state: state.update(_channel_scale=ChannelScale())),
    ((depths.BandDepth, depths.CorrectedBandDepth), _encode_columns),
    (
        (depths.ConsecutiveInsideDepth, depths.ConsecutiveOutsideDepth),
        partial(_encode_columns, keep_order=True),
    ),
    (depths.ResampledDepth, _upgrade_resampled),
    (depths.EnsembleDepth, _upgrade_ensemble),
    (
        location.DepthTrimmedMean,
        lambda state: state.update(_depth=adapt(state["depth_"])),
    ),
    (
        (classification.DepthClassifier, classification.DepthTransformer),
        _upgrade_scorers,
    ),
    (outliers.DepthOutlierDetector, _upgrade_detector),
    (preprocessing.CurveInterpolator, _upgrade_interpolator),
    (outliers.FunctionalBoxplot, _upgrade_boxplot),
    (outliers.MagnitudeShapeDetector, _upgrade_ms_plot),
]
