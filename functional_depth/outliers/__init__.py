"""Outlier detectors for curves."""

from ._boxplot import FunctionalBoxplot
from ._detector import DepthOutlierDetector
from ._magnitude_shape import MagnitudeShapeDetector
from ._outliergram import Outliergram

__all__ = [
    "DepthOutlierDetector",
    "FunctionalBoxplot",
    "MagnitudeShapeDetector",
    "Outliergram",
]
