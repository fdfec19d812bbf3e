"""Outlier detectors for curves."""

from ._boxplot import FunctionalBoxplot
from ._detector import DepthOutlierDetector
from ._magnitude_shape import MagnitudeShapeDetector
from ._muod import MUOD
from ._outliergram import Outliergram
from ._prediction_band import PredictionBand

__all__ = [
    "MUOD",
    "DepthOutlierDetector",
    "FunctionalBoxplot",
    "MagnitudeShapeDetector",
    "Outliergram",
    "PredictionBand",
]
