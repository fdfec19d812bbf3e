"""The six depths of López-Pintado and Jörnsten (2007)."""

from ._band import BandDepth
from ._consecutive import ConsecutiveInsideDepth, ConsecutiveOutsideDepth
from ._corrected import CorrectedBandDepth, CorrectedGeneralizedBandDepth
from ._generalized import GeneralizedBandDepth, ModifiedBandDepth

__all__ = [
    "BandDepth",
    "ConsecutiveInsideDepth",
    "ConsecutiveOutsideDepth",
    "CorrectedBandDepth",
    "CorrectedGeneralizedBandDepth",
    "GeneralizedBandDepth",
    "ModifiedBandDepth",
]
