"""Rank curves, average them robustly and find the odd ones, by functional depth."""

from . import _storage, datasets, plotting, preprocessing, stats
from .classification import DepthClassifier, DepthTransformer
from .cluster import DepthClustering
from .depths import (
    BandDepth,
    BaseDepth,
    ConsecutiveInsideDepth,
    ConsecutiveOutsideDepth,
    CorrectedBandDepth,
    CorrectedGeneralizedBandDepth,
    ElasticDepth,
    EnsembleDepth,
    ExtremalDepth,
    FraimanMunizDepth,
    GeneralizedBandDepth,
    HalfRegionDepth,
    IntegratedDepth,
    LInfinityDepth,
    ModalDepth,
    ModifiedBandDepth,
    NeighborDepth,
    ProjectionDepth,
    ResampledDepth,
    SimplicialDepth,
    SpatialDepth,
    TotalVariationDepth,
)
from .inspection import explain
from .location import DepthTrimmedMean
from .monitor import DepthMonitor
from .outliers import (
    MUOD,
    DepthOutlierDetector,
    FunctionalBoxplot,
    MagnitudeShapeDetector,
    Outliergram,
    PredictionBand,
)

__version__ = "0.5.0"

__all__ = [
    "MUOD",
    "BandDepth",
    "BaseDepth",
    "ConsecutiveInsideDepth",
    "ConsecutiveOutsideDepth",
    "CorrectedBandDepth",
    "CorrectedGeneralizedBandDepth",
    "DepthClassifier",
    "DepthClustering",
    "DepthMonitor",
    "DepthOutlierDetector",
    "DepthTransformer",
    "DepthTrimmedMean",
    "ElasticDepth",
    "EnsembleDepth",
    "ExtremalDepth",
    "FraimanMunizDepth",
    "FunctionalBoxplot",
    "GeneralizedBandDepth",
    "HalfRegionDepth",
    "IntegratedDepth",
    "LInfinityDepth",
    "MagnitudeShapeDetector",
    "ModalDepth",
    "ModifiedBandDepth",
    "NeighborDepth",
    "Outliergram",
    "PredictionBand",
    "ProjectionDepth",
    "ResampledDepth",
    "SimplicialDepth",
    "SpatialDepth",
    "TotalVariationDepth",
    "datasets",
    "explain",
    "plotting",
    "preprocessing",
    "stats",
]

_storage.install(globals()[name] for name in __all__)
