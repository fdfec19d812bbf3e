"""The depths built on distances, projections and simplices."""

from ._gaps import GapFiller
from ._linf import LInfinityDepth
from ._modal import ModalDepth
from ._neighbor import NeighborDepth
from ._projection import ProjectionDepth
from ._simplicial import SimplicialDepth
from ._spatial import SpatialDepth
from ._view_depth import ViewDepth

__all__ = [
    "GapFiller",
    "LInfinityDepth",
    "ModalDepth",
    "NeighborDepth",
    "ProjectionDepth",
    "SimplicialDepth",
    "SpatialDepth",
    "ViewDepth",
]
