"""The depths. The layers above use any of them through `_names` and `_traits`."""

from ._band import BandDepth, GeneralizedBandDepth, ModifiedBandDepth
from ._base import BaseDepth
from ._consecutive import ConsecutiveInsideDepth, ConsecutiveOutsideDepth
from ._corrected import CorrectedBandDepth, CorrectedGeneralizedBandDepth
from ._ensemble import EnsembleDepth
from ._global import LInfinityDepth, ProjectionDepth, SpatialDepth
from ._local import ModalDepth, NeighborDepth
from ._pointwise import ExtremalDepth, FraimanMunizDepth, HalfRegionDepth
from ._resampled import ResampledDepth
from ._simplicial import SimplicialDepth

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
