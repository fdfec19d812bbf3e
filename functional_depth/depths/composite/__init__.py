"""Depths made of depths."""

from ._ensemble import EnsembleDepth
from ._integrated import IntegratedDepth
from ._resampled import ResampledDepth
from ._user_ensemble import UserEnsemble, standardise

__all__ = [
    "EnsembleDepth",
    "IntegratedDepth",
    "ResampledDepth",
    "UserEnsemble",
    "standardise",
]
