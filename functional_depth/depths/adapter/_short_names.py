"""Short names."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from ..._typing import DepthLike
from .. import band, geometric, pointwise
from ..base import BaseDepth


def _default_depth() -> BaseDepth:
    # Looked up on use: its members may be names, so its module imports this one.
    depth: BaseDepth = import_module("..composite", __package__).EnsembleDepth()
    return depth


SHORT_NAMES: dict[str, Callable[[], BaseDepth]] = {
    "auto": _default_depth,
    "bd": band.BandDepth,
    "bd3": partial(band.BandDepth, max_band_size=3),
    "gbd": band.GeneralizedBandDepth,
    "mbd": band.GeneralizedBandDepth,
    "cbd": band.CorrectedBandDepth,
    "cgbd": band.CorrectedGeneralizedBandDepth,
    "gbd_i": band.ConsecutiveInsideDepth,
    "gbd_o": band.ConsecutiveOutsideDepth,
    "fm": pointwise.FraimanMunizDepth,
    "tvd": pointwise.TotalVariationDepth,
    "extremal": pointwise.ExtremalDepth,
    "half_region": pointwise.HalfRegionDepth,
    "simplicial": geometric.SimplicialDepth,
    "spatial": geometric.SpatialDepth,
    "modal": geometric.ModalDepth,
    "neighbor": geometric.NeighborDepth,
    "projection": geometric.ProjectionDepth,
    "elastic": geometric.ElasticDepth,
    "linf": geometric.LInfinityDepth,
}


def name_of(depth: DepthLike) -> str:
    """Return a label for a ``depth`` argument."""
    return depth.lower() if isinstance(depth, str) else type(depth).__name__
