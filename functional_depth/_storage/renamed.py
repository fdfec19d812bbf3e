"""Where the names in old pickles are today.

A pickle names each private class by its module, and each attribute by its name. So
whoever moves or renames one that a release has stored adds a line here.
"""

import sys
from collections.abc import Iterable, Iterator
from types import ModuleType
from typing import Any

from .. import depths, preprocessing
from .._base import CurveEstimator, State
from .._faults.reasons import ExpectedCurveExplainer
from .._numerics.channels import ChannelScale
from .._numerics.rows import RowIndex
from .._numerics.training_curves import RoundedCopies
from .._sample import GapFiller, NormalRange
from .._validation import Layout
from ..classification._model import ClassModel
from ..depths.band._ordinals import Ordinals
from ..depths.band._pairs import PairDepth
from ..depths.base import DepthCalibration
from ..depths.composite import UserEnsemble
from ..depths.default import DefaultEnsemble, FeatureExtractor, ViewDepth
from ..depths.default import _correlation as correlation
from ..depths.default import _multiscale as multiscale
from ..depths.default import _views as views
from ..depths.default._z_scores import DistanceCalibration
from ..outliers import MUOD
from ..outliers._directional import JointOutlyingness
from ..preprocessing._align import Warper
from . import cleaners, default_2, default_2_views, format_1, median_explainer
from .departures import Departures

_PACKAGE = __name__.partition(".")[0]

# The old path within the package, and what is there now.
PATHS: dict[str, Any] = {
    # Format 1 named public classes by their modules too.
    "depths._band.BandDepth": depths.BandDepth,
    "depths._base.BaseDepth": depths.BaseDepth,
    "depths._consecutive.ConsecutiveInsideDepth": depths.ConsecutiveInsideDepth,
    "depths._consecutive.ConsecutiveOutsideDepth": depths.ConsecutiveOutsideDepth,
    "depths._corrected.CorrectedBandDepth": depths.CorrectedBandDepth,
    "depths._corrected.CorrectedGeneralizedBandDepth": (
        depths.CorrectedGeneralizedBandDepth
    ),
    "depths._ensemble.EnsembleDepth": depths.EnsembleDepth,
    "depths._extremal.ExtremalDepth": depths.ExtremalDepth,
    "depths._fraiman_muniz.FraimanMunizDepth": depths.FraimanMunizDepth,
    "depths._generalized.GeneralizedBandDepth": depths.GeneralizedBandDepth,
    "depths._half_region.HalfRegionDepth": depths.HalfRegionDepth,
    "depths._held_out.Calibration": DepthCalibration,
    "depths._held_out.HeldOutScorer": format_1.KeyedScorer,
    "depths._linf.LInfinityDepth": depths.LInfinityDepth,
    "depths._modal.ModalDepth": depths.ModalDepth,
    "depths._neighbor.NeighborDepth": depths.NeighborDepth,
    "depths._projection.ProjectionDepth": depths.ProjectionDepth,
    "depths._resampled.ResampledDepth": depths.ResampledDepth,
    "depths._simplicial.SimplicialDepth": depths.SimplicialDepth,
    "depths._spatial.SpatialDepth": depths.SpatialDepth,
    # Up to format 2.
    "_channels.ChannelScale": ChannelScale,
    "_rows.RowIndex": RowIndex,
    "_validation.labels.Layout": Layout,
    "depths.composite._default.DefaultPanel": default_2.DefaultEnsemble,
    "depths.geometric._gaps.GapFiller": GapFiller,
    "depths.geometric._view_depth.ViewDepth": default_2.ViewDepth,
    "depths.geometric._views.Correlation": default_2_views.Correlation,
    "depths.geometric._views.Level": default_2_views.Level,
    "depths.geometric._views.Local": default_2_views.Local,
    "depths.geometric._views.Shape": default_2_views.Shape,
    "depths.geometric._views.Slope": default_2_views.Slope,
    "depths.geometric._views.Texture": default_2_views.Texture,
    "outliers._departures.Departures": Departures,
    # Up to format 3.
    "_expected.lens.Lens": cleaners.Part,
    "_expected.model.Expectation": cleaners.Part,
    "_expected.runs.Runs": cleaners.Part,
    "_numerics.copies.RoundedCopies": RoundedCopies,
    "_storage.default_2.DefaultPanel": default_2.DefaultEnsemble,
    "_storage.format_2.ByMedian": median_explainer.Format3Explainer,
    "depths.base._calibration.Calibration": DepthCalibration,
    "depths.composite._panel.Panel": UserEnsemble,
    "depths.default._calibration.Calibration": DistanceCalibration,
    "depths.default._classes.ClassJury": ClassModel,
    "depths.default._correlation.Correlation": correlation.CorrelationView,
    "depths.default._correlation.Regression": correlation.ChannelRegression,
    "depths.default._gaps.GapFiller": GapFiller,
    "depths.default._verdict.DefaultPanel": DefaultEnsemble,
    "depths.default._verdict.ViewDepth": ViewDepth,
    "depths.default._viewer.Viewer": FeatureExtractor,
    "depths.default._views.Changes": multiscale.MultiscaleChanges,
    "depths.default._views.Level": views.LevelView,
    "depths.default._views.Local": multiscale.LocalView,
    "depths.default._views.Scale": views.FeatureScale,
    "depths.default._views.Shape": views.ShapeView,
    "depths.default._views.Slope": views.SlopeView,
    "depths.default._views.Texture": multiscale.TextureView,
    "outliers._explain.explainer.ByExpectation": ExpectedCurveExplainer,
    "preprocessing._warper.Warper": Warper,
    # Up to format 4.
    "_expected.flat_runs.FlatRunLengths": cleaners.Part,
    "_expected.model.ExpectedCurveModel": cleaners.Part,
    "_expected.residuals.ResidualModel": cleaners.Part,
    "_sample.codes.CodeFinder": cleaners.Part,
    "_sample.codes._Channel": cleaners.ChannelCodes,
    "_sample.ranges.SoundRange": NormalRange,
    "depths.band._codes.RankCodes": Ordinals,
    "outliers._explain.explainer.ExpectedCurveExplainer": ExpectedCurveExplainer,
    "preprocessing._repair.events.EventRange": cleaners.Part,
    "preprocessing._repair.repairer.Repairer": cleaners.Part,
    "preprocessing._repair.step_limits.StepLimits": cleaners.Part,
    "_numerics.rounded_copies.RoundedCopies": RoundedCopies,
    # A pipeline may hold these, in a FunctionTransformer.
    "preprocessing._long.curves_from_long": preprocessing.curves_from_long,
    "preprocessing._long.curves_from_series": preprocessing.curves_from_series,
}

# Today's class, and its attributes' old and new names.
ATTRIBUTES: dict[type, dict[str, str]] = {
    depths.BandDepth: {"_codes": "_ordinals"},
    PairDepth: {"_codes": "_ordinals"},
    ClassModel: {
        "_codes": "_class_ids",
        "_known": "_held_out_probabilities",
        "_loads": "_coefficients",
        "_viewer": "_extractor",
        "_widths": "_bandwidths",
    },
    correlation.CorrelationView: {"_usual": "_usual_errors"},
    DefaultEnsemble: {
        "_known": "_held_out",
        "_places": "_held_out_rows",
        "_viewer": "_extractor",
    },
    DistanceCalibration: {"_gross": "_outlying"},
    FeatureExtractor: {
        "_channels": "_channel_scale",
        "_seen": "_usually_seen",
        "usual": "sets_scales",
    },
    depths.ElasticDepth: {"_own": "_reference_distances"},
    depths.EnsembleDepth: {"_panel": "_ensemble"},
    GapFiller: {"_damping": "_slope_ridge", "_unknown": "_sparse_points"},
    JointOutlyingness: {"_norms": "_centers_and_spreads"},
    MUOD: {"_ranges": "_iqrs", "_third": "_third_quartiles"},
    ViewDepth: {"_panel": "_ensemble"},
    Warper: {"_least_size": "_min_sd", "_noise": "_residual_variances"},
}


def install_old_paths() -> None:
    """Let pickle find each old path, in a stand-in for a module that is gone."""
    for path, target in PATHS.items():
        module_name, _, name = f"{_PACKAGE}.{path}".rpartition(".")
        module = sys.modules.setdefault(module_name, ModuleType(module_name))
        setattr(module, name, target)


def rename_attributes(kind: type, state: State) -> None:
    """Use today's names in an estimator's state, and in the private objects in it."""
    _rename(kind, state)
    for part in private_objects(state.values()):
        _rename(type(part), vars(part))


def _rename(kind: type, state: State) -> None:
    for base in kind.__mro__:
        for old, new in ATTRIBUTES.get(base, {}).items():
            if old in state:
                state[new] = state.pop(old)


def private_objects(
    values: Iterable[Any], visited: set[int] | None = None
) -> Iterator[Any]:
    """Yield each of the package's private objects among these values, at any depth."""
    visited = set() if visited is None else visited
    for value in values:
        if id(value) in visited:
            continue
        visited.add(id(value))
        if isinstance(value, list | tuple):
            yield from private_objects(value, visited)
        elif isinstance(value, dict):
            yield from private_objects(value.values(), visited)
        elif _is_private_object(value):
            yield value
            yield from private_objects(vars(value).values(), visited)


def _is_private_object(value: Any) -> bool:
    """Leave out estimators: pickle has upgraded the inner ones already."""
    is_ours = type(value).__module__.startswith(f"{_PACKAGE}.")
    return is_ours and not isinstance(value, CurveEstimator)
