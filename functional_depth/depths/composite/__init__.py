"""Depths made of depths."""

from ..adapter import SHORT_NAMES
from ._ensemble import EnsembleDepth, consult, resampling
from ._integrated import IntegratedDepth
from ._panel import Opinions, Panel
from ._resampled import ResampledDepth

SHORT_NAMES["auto"] = EnsembleDepth

__all__ = [
    "EnsembleDepth",
    "IntegratedDepth",
    "Opinions",
    "Panel",
    "ResampledDepth",
    "consult",
    "resampling",
]
