"""Displays in scikit-learn's manner. matplotlib is imported when one is drawn."""

from ._band import PredictionBandDisplay
from ._boxplot import FunctionalBoxplotDisplay
from ._comparison import DepthComparisonDisplay
from ._dd import DDPlotDisplay
from ._depth import DepthDisplay
from ._envelope import EnvelopeDisplay
from ._outliers import OutlierDisplay
from ._planes import MagnitudeShapeDisplay, OutliergramDisplay

__all__ = [
    "DDPlotDisplay",
    "DepthComparisonDisplay",
    "DepthDisplay",
    "EnvelopeDisplay",
    "FunctionalBoxplotDisplay",
    "MagnitudeShapeDisplay",
    "OutlierDisplay",
    "OutliergramDisplay",
    "PredictionBandDisplay",
]
