"""Depths made of depths."""

from ..adapter import SHORT_NAMES
from ._ensemble import EnsembleDepth, consult, resampling
from ._integrated import IntegratedDepth
from ._panel import Panel, standardise
from ._resampled import ResampledDepth

SHORT_NAMES["auto"] = EnsembleDepth

__all__ = [
    "EnsembleDepth",
    "IntegratedDepth",
    "Panel",
    "ResampledDepth",
    "consult",
    "resampling",
    "standardise",
]
