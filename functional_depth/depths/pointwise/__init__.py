"""The depths built from the rank of a curve at each point."""

from ._extremal import ExtremalDepth
from ._fraiman_muniz import FraimanMunizDepth
from ._half_region import HalfRegionDepth
from ._total_variation import TotalVariationDepth

__all__ = [
    "ExtremalDepth",
    "FraimanMunizDepth",
    "HalfRegionDepth",
    "TotalVariationDepth",
]
