"""What every depth is built on, and what it offers to the layers above."""

from ._calibration import Calibration
from ._depth import BaseDepth, NativeDepth
from ._interface import Cost, Depth, Facts, Opinions, check_scores
from ._joint import JointDepth
from ._ranked import RankedDepth

__all__ = [
    "BaseDepth",
    "Calibration",
    "Cost",
    "Depth",
    "Facts",
    "JointDepth",
    "NativeDepth",
    "Opinions",
    "RankedDepth",
    "check_scores",
]
