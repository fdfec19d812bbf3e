"""The base classes of all estimators."""

from .curve_transformer import (
    CurveTransformer,
    FitThenTransform,
    Preprocessor,
    with_row_names,
)
from .estimator import CurveEstimator, State, all_or_nothing, use_format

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
