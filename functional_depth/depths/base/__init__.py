"""What every depth is built on, and what it offers to the layers above."""

from ._calibration import DepthCalibration
from ._depth import BaseDepth, NativeDepth
from ._ensemble_interface import (
    Ensemble,
    EnsembleTemplate,
    MapBlocks,
    Score,
    margin_handicaps,
)
from ._interface import (
    Cost,
    Depth,
    Facts,
    MemberScores,
    ResampleScorer,
    SelfHoldingOut,
    check_scores,
)
from ._joint import JointDepth
from ._ranked import RankedDepth

__all__ = [
    "BaseDepth",
    "Cost",
    "Depth",
    "DepthCalibration",
    "Ensemble",
    "EnsembleTemplate",
    "Facts",
    "JointDepth",
    "MapBlocks",
    "MemberScores",
    "NativeDepth",
    "RankedDepth",
    "ResampleScorer",
    "Score",
    "SelfHoldingOut",
    "check_scores",
    "margin_handicaps",
]
