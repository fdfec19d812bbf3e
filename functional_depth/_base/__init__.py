"""The base classes of all estimators."""

from .estimator import CurveEstimator, State, all_or_nothing, use_format
from .transformer import CurveTransformer, Preprocessor

__all__ = [
    "CurveEstimator",
    "CurveTransformer",
    "Preprocessor",
    "State",
    "all_or_nothing",
    "use_format",
]
