"""Short names, and turning a ``depth`` argument into an unfitted estimator."""

from collections.abc import Callable
from functools import partial
from typing import Any

from sklearn.base import clone
from sklearn.pipeline import Pipeline

from .._typing import DepthLike, GridLike
from ._band import BandDepth
from ._consecutive import ConsecutiveInsideDepth, ConsecutiveOutsideDepth
from ._corrected import CorrectedBandDepth, CorrectedGeneralizedBandDepth
from ._extremal import ExtremalDepth
from ._fraiman_muniz import FraimanMunizDepth
from ._generalized import GeneralizedBandDepth
from ._half_region import HalfRegionDepth
from ._linf import LInfinityDepth
from ._modal import ModalDepth
from ._neighbor import NeighborDepth
from ._projection import ProjectionDepth
from ._simplicial import SimplicialDepth
from ._spatial import SpatialDepth


def _default_depth() -> Any:
    from ._ensemble import EnsembleDepth  # which itself takes names

    return EnsembleDepth()


SHORT_NAMES: dict[str, Callable[[], Any]] = {
    "auto": _default_depth,
    "bd": BandDepth,
    "bd3": partial(BandDepth, max_band_size=3),
    "gbd": GeneralizedBandDepth,
    "mbd": GeneralizedBandDepth,
    "cbd": CorrectedBandDepth,
    "cgbd": CorrectedGeneralizedBandDepth,
    "gbd_i": ConsecutiveInsideDepth,
    "gbd_o": ConsecutiveOutsideDepth,
    "fm": FraimanMunizDepth,
    "simplicial": SimplicialDepth,
    "spatial": SpatialDepth,
    "modal": ModalDepth,
    "neighbor": NeighborDepth,
    "projection": ProjectionDepth,
    "extremal": ExtremalDepth,
    "half_region": HalfRegionDepth,
    "linf": LInfinityDepth,
}


def make_depth(depth: DepthLike, grid_points: GridLike = None) -> Any:
    """Return a new estimator for a name or an estimator, with a grid if it has none."""
    if isinstance(depth, str) and depth.lower() in SHORT_NAMES:
        estimator = SHORT_NAMES[depth.lower()]()
    elif isinstance(depth, type):
        raise ValueError(f"depth must be an instance: write {depth.__name__}().")
    elif hasattr(depth, "fit") and hasattr(depth, "score_samples"):
        estimator = clone(depth, safe=False)
    else:
        raise ValueError(
            f"Unknown depth {depth!r}. Pass an estimator with fit and score_samples, "
            f"or one of {', '.join(map(repr, SHORT_NAMES))}."
        )
    if grid_points is not None:
        _hand_down(estimator, grid_points)
    return estimator


def _hand_down(estimator: Any, grid_points: GridLike) -> bool:
    """Give the grid to an estimator that lacks one, and tell if its output keeps it."""
    if isinstance(estimator, Pipeline):
        # Stop at a foreign step: it may turn curves into something else.
        return all(_hand_down(step, grid_points) for _, step in estimator.steps)
    parameters = (
        estimator.get_params(deep=False) if hasattr(estimator, "get_params") else {}
    )
    if "depth" in parameters:
        estimator.set_params(depth=make_depth(estimator.depth, grid_points))
    elif "grid_points" in parameters and estimator.grid_points is None:
        estimator.set_params(grid_points=grid_points)
    return "grid_points" in parameters and parameters.get("n_points") is None


def name_of(depth: DepthLike) -> str:
    """Return a label for a ``depth`` argument."""
    return depth.lower() if isinstance(depth, str) else type(depth).__name__
