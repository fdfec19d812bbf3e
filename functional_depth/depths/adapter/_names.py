"""Short names."""

from collections.abc import Callable
from functools import partial

from ..._typing import DepthLike
from .. import band, geometric, pointwise
from ..base import BaseDepth

# The composite depths, which are above this module, add "auto".
SHORT_NAMES: dict[str, Callable[[], BaseDepth]] = {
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
