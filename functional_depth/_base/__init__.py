"""The base classes of all estimators."""

from .estimator import CurveEstimator, State, all_or_nothing, use_format
from .transformer import (
    CurveTransformer,
    FitThenTransform,
    Preprocessor,
    with_row_names,
)

__all__ = [
    "CurveEstimator",
    "CurveTransformer",
    "FitThenTransform",
    "Preprocessor",
    "State",
    "all_or_nothing",
    "use_format",
    "with_row_names",
]
