"""What every depth is built on, and what it offers to the layers above."""

from ._calibration import DepthCalibration
from ._depth import BaseDepth, NativeDepth
from ._interface import Cost, Depth, Facts, MemberScores, check_scores
from ._joint import JointDepth
from ._ranked import RankedDepth

__all__ = [
    "BaseDepth",
    "Cost",
    "Depth",
    "DepthCalibration",
    "Facts",
    "JointDepth",
    "MemberScores",
    "NativeDepth",
    "RankedDepth",
    "check_scores",
]
