"""Depths made of depths."""

from ..adapter import SHORT_NAMES
from ._ensemble import EnsembleDepth
from ._integrated import IntegratedDepth
from ._resampled import ResampledDepth
from ._user_ensemble import UserEnsemble, standardise

SHORT_NAMES["auto"] = EnsembleDepth

__all__ = [
    "EnsembleDepth",
    "IntegratedDepth",
    "ResampledDepth",
    "UserEnsemble",
    "standardise",
]
