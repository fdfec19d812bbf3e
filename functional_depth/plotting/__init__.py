"""Displays in scikit-learn's manner. matplotlib is imported when one is drawn."""

from ._dd import DDPlotDisplay
from ._depth import DepthComparisonDisplay, DepthDisplay
from ._outliers import FunctionalBoxplotDisplay, OutlierDisplay
from ._planes import MagnitudeShapeDisplay, OutliergramDisplay

__all__ = [
    "DDPlotDisplay",
    "DepthComparisonDisplay",
    "DepthDisplay",
    "FunctionalBoxplotDisplay",
    "MagnitudeShapeDisplay",
    "OutlierDisplay",
    "OutliergramDisplay",
]
