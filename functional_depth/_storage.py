"""Everything about stored estimators: the format's version, paths and migrations.

A change to fitted state, or a new constructor parameter, raises the version and adds a
step to `_UPGRADES`. Pickle restores inner objects first, so a step finds the estimators
inside its own already upgraded.
"""

import inspect
import sys
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from . import classification, cluster, depths, location, outliers, preprocessing
from ._base import CurveEstimator, State, use_format
from ._channels import ChannelScale
from ._rows import RowIndex, rows_of_keys
from ._validation import Layout
from .depths.adapter import HeldOutScorer, adapt
from .depths.band._codes import RankCodes
from .depths.base import Calibration, JointDepth
from .depths.composite import Panel
from .outliers._departures import Departures
from .outliers._directional import SignedOutlyingness

FORMAT_VERSION = 2


class _Format:
    def stamp(self, state: State) -> State:
        return {**state, "_format_version": FORMAT_VERSION}

    def upgrade(self, kind: type, state: State) -> State:
        state = dict(state)
        version = state.pop("_format_version", FORMAT_VERSION)
        if version > FORMAT_VERSION:
            raise ValueError(
                f"This {kind.__name__} was stored in format {version}, but this "
                f"release reads up to {FORMAT_VERSION}. Upgrade functional_depth."
            )
        for upgrade in _UPGRADES[version - 1 :]:
            upgrade(kind, state)
        return state


def install(package: ModuleType) -> None:
    """Make new pickles name public paths, and keep the paths in old ones alive."""
    use_format(_Format())
    for module in package, preprocessing:
        for kind in map(vars(module).get, module.__all__):
            if isinstance(kind, type):
                kind.__module__ = module.__name__
    for name, contents in _FORMAT_1_MODULES.items():
        alias = ModuleType(f"{depths.__name__}.{name}")
        for kind in contents.split():
            setattr(alias, kind, _FORMAT_1_HELPERS.get(kind) or getattr(depths, kind))
        sys.modules[alias.__name__] = alias


# Format 1


class _Format1Scorer:
    """Receives the state of a `HeldOutScorer`, which then kept the curves as keys."""

    def upgraded(self) -> HeldOutScorer:
        state = vars(self)
        curves = rows_of_keys(state["_keys"])[np.argsort(state["_rows"])]
        return HeldOutScorer(
            adapt(state["depth"]), RowIndex(curves), state["training_depths"]
        )


_FORMAT_1_HELPERS = {"HeldOutScorer": _Format1Scorer, "Calibration": Calibration}
_FORMAT_1_MODULES = {
    "_band": "BandDepth",
    "_base": "BaseDepth",
    "_consecutive": "ConsecutiveInsideDepth ConsecutiveOutsideDepth",
    "_corrected": "CorrectedBandDepth CorrectedGeneralizedBandDepth",
    "_ensemble": "EnsembleDepth",
    "_extremal": "ExtremalDepth",
    "_fraiman_muniz": "FraimanMunizDepth",
    "_generalized": "GeneralizedBandDepth",
    "_half_region": "HalfRegionDepth",
    "_held_out": "Calibration HeldOutScorer",
    "_linf": "LInfinityDepth",
    "_modal": "ModalDepth",
    "_neighbor": "NeighborDepth",
    "_projection": "ProjectionDepth",
    "_resampled": "ResampledDepth",
    "_simplicial": "SimplicialDepth",
    "_spatial": "SpatialDepth",
}


def _upgrade_format_1(kind: type, state: State) -> None:
    _add_new_parameters(kind, state)
    if "_layout" not in state and "grid_points_" not in state:
        return  # it was never fitted
    state.setdefault("_layout", Layout())
    for owners, upgrade in _FORMAT_1_STEPS:
        if issubclass(kind, owners):
            upgrade(state)


def _add_new_parameters(kind: type, state: State) -> None:
    ours = next(
        k for k in kind.__mro__ if k.__module__.partition(".")[0] == __package__
    )
    if ours not in (CurveEstimator, depths.BaseDepth):
        for name, parameter in inspect.signature(ours).parameters.items():
            state.setdefault(name, parameter.default)


def _encode_columns(state: State, keep_order: bool = False) -> None:
    state["_codes"] = RankCodes(state.pop("_columns").T, keep_order=keep_order)


def _upgrade_resampled(state: State) -> None:
    state["_depths"] = list(map(adapt, state["estimators_"]))


def _upgrade_ensemble(state: State) -> None:
    # The default of format 1 is a panel of chosen members today, until it is refitted.
    members = list(map(adapt, state["estimators_"]))
    rest = map(state.pop, ("_calibrations", "_handicaps", "_training_scores"))
    state["_panel"] = Panel(state["names_"], members, *rest)


def _upgrade_scorers(state: State) -> None:
    state["_scorers"] = [scorer.upgraded() for scorer in state["_scorers"]]


def _upgrade_detector(state: State) -> None:
    scorer = state["_scorer"] = state["_scorer"].upgraded()
    facts = scorer.depth.facts((len(state["depths_"]), state["n_features_in_"]))
    state["_calibration"] = Calibration.by_deviation(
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


_WITH_CHANNEL_SCALE = (
    JointDepth,
    classification.DepthClassifier,
    cluster.DepthClustering,
    location.DepthTrimmedMean,
    outliers.DepthOutlierDetector,
)
_FORMAT_1_STEPS: list[tuple[Any, Callable[[State], None]]] = [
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
    (outliers.FunctionalBoxplot, _upgrade_boxplot),
    (outliers.MagnitudeShapeDetector, _upgrade_ms_plot),
]

_UPGRADES = [_upgrade_format_1]  # the first takes format 1 to 2, and so on
