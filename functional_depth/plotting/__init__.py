"""Displays in scikit-learn's manner. matplotlib is imported when one is drawn."""

from ._band_display import PredictionBandDisplay
from ._boxplot_display import FunctionalBoxplotDisplay
from ._comparison_display import DepthComparisonDisplay
from ._dd import DDPlotDisplay
from ._depth_display import DepthDisplay
from ._envelope_display import EnvelopeDisplay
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
