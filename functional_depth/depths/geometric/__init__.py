"""The depths built on distances, projections and simplices."""

from ._elastic import ElasticDepth
from ._linf import LInfinityDepth
from ._metric import weighted_slopes, weighted_values
from ._modal import ModalDepth
from ._neighbor import NeighborDepth
from ._projection import ProjectionDepth
from ._simplicial import SimplicialDepth
from ._spatial import SpatialDepth

__all__ = [
    "ElasticDepth",
    "LInfinityDepth",
    "ModalDepth",
    "NeighborDepth",
    "ProjectionDepth",
    "SimplicialDepth",
    "SpatialDepth",
    "weighted_slopes",
    "weighted_values",
]
