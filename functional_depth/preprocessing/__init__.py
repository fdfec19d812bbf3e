"""Prepare curves for a depth: reshape, fill, smooth and differentiate them."""

from ._aligner import CurveAligner
from ._cleaner import CurveCleaner
from ._derivative import CurveDerivative
from ._fourier import FourierSmoother
from ._interpolator import CurveInterpolator
from ._tables import curves_from_long, curves_from_series, cycles_from_series

__all__ = [
    "CurveAligner",
    "CurveCleaner",
    "CurveDerivative",
    "CurveInterpolator",
    "FourierSmoother",
    "curves_from_long",
    "curves_from_series",
    "cycles_from_series",
]
