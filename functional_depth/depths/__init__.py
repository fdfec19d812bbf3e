"""The depths. The layers above use any of them through `_names` and `_traits`."""

from ._band import BandDepth
from ._base import BaseDepth
from ._consecutive import ConsecutiveInsideDepth, ConsecutiveOutsideDepth
from ._corrected import CorrectedBandDepth, CorrectedGeneralizedBandDepth
from ._ensemble import EnsembleDepth
from ._extremal import ExtremalDepth
from ._fraiman_muniz import FraimanMunizDepth
from ._generalized import GeneralizedBandDepth, ModifiedBandDepth
from ._half_region import HalfRegionDepth
from ._linf import LInfinityDepth
from ._modal import ModalDepth
from ._neighbor import NeighborDepth
from ._projection import ProjectionDepth
from ._resampled import ResampledDepth
from ._simplicial import SimplicialDepth
from ._spatial import SpatialDepth

__all__ = [
    "BandDepth",
    "BaseDepth",
    "ConsecutiveInsideDepth",
    "ConsecutiveOutsideDepth",
    "CorrectedBandDepth",
    "CorrectedGeneralizedBandDepth",
    "EnsembleDepth",
    "ExtremalDepth",
    "FraimanMunizDepth",
    "GeneralizedBandDepth",
    "HalfRegionDepth",
    "LInfinityDepth",
    "ModalDepth",
    "ModifiedBandDepth",
    "NeighborDepth",
    "ProjectionDepth",
    "ResampledDepth",
    "SimplicialDepth",
    "SpatialDepth",
]
