"""Rank curves, average them robustly and find the odd ones, by functional depth."""

from . import datasets, plotting, preprocessing, stats
from .classification import DepthClassifier, DepthTransformer
from .cluster import DepthClustering
from .depths import (
    BandDepth,
    BaseDepth,
    ConsecutiveInsideDepth,
    ConsecutiveOutsideDepth,
    CorrectedBandDepth,
    CorrectedGeneralizedBandDepth,
    EnsembleDepth,
    ExtremalDepth,
    FraimanMunizDepth,
    GeneralizedBandDepth,
    HalfRegionDepth,
    LInfinityDepth,
    ModalDepth,
    ModifiedBandDepth,
    NeighborDepth,
    ProjectionDepth,
    ResampledDepth,
    SimplicialDepth,
    SpatialDepth,
)
from .location import DepthTrimmedMean
from .outliers import (
    DepthOutlierDetector,
    FunctionalBoxplot,
    MagnitudeShapeDetector,
    Outliergram,
)

__version__ = "0.1.0"

__all__ = [
    "BandDepth",
    "BaseDepth",
    "ConsecutiveInsideDepth",
    "ConsecutiveOutsideDepth",
    "CorrectedBandDepth",
    "CorrectedGeneralizedBandDepth",
    "DepthClassifier",
    "DepthClustering",
    "DepthOutlierDetector",
    "DepthTransformer",
    "DepthTrimmedMean",
    "EnsembleDepth",
    "ExtremalDepth",
    "FraimanMunizDepth",
    "FunctionalBoxplot",
    "GeneralizedBandDepth",
    "HalfRegionDepth",
    "LInfinityDepth",
    "MagnitudeShapeDetector",
    "ModalDepth",
    "ModifiedBandDepth",
    "NeighborDepth",
    "Outliergram",
    "ProjectionDepth",
    "ResampledDepth",
    "SimplicialDepth",
    "SpatialDepth",
    "datasets",
    "plotting",
    "preprocessing",
    "stats",
]
