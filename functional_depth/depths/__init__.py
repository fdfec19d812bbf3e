"""The depths, by family. The layers above use any of them through `adapter`."""

from .band import (
    BandDepth,
    ConsecutiveInsideDepth,
    ConsecutiveOutsideDepth,
    CorrectedBandDepth,
    CorrectedGeneralizedBandDepth,
    GeneralizedBandDepth,
    ModifiedBandDepth,
)
from .base import BaseDepth
from .composite import EnsembleDepth, IntegratedDepth, ResampledDepth
from .geometric import (
    ElasticDepth,
    LInfinityDepth,
    ModalDepth,
    NeighborDepth,
    ProjectionDepth,
    SimplicialDepth,
    SpatialDepth,
)
from .pointwise import (
    ExtremalDepth,
    FraimanMunizDepth,
    HalfRegionDepth,
    TotalVariationDepth,
)

__all__ = [
    "BandDepth",
    "BaseDepth",
    "ConsecutiveInsideDepth",
    "ConsecutiveOutsideDepth",
    "CorrectedBandDepth",
    "CorrectedGeneralizedBandDepth",
    "ElasticDepth",
    "EnsembleDepth",
    "ExtremalDepth",
    "FraimanMunizDepth",
    "GeneralizedBandDepth",
    "HalfRegionDepth",
    "IntegratedDepth",
    "LInfinityDepth",
    "ModalDepth",
    "ModifiedBandDepth",
    "NeighborDepth",
    "ProjectionDepth",
    "ResampledDepth",
    "SimplicialDepth",
    "SpatialDepth",
    "TotalVariationDepth",
]
