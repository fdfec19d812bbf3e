"""Depths as features."""

from typing import Any, Self

import numpy as np
from sklearn.base import OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._base import FitThenTransform, all_or_nothing, with_row_names
from .._typing import Array, CurvesLike, DepthLike, Floats
from ..depths.adapter import DepthMetaEstimator, HeldOutScorer
from ._classes import encode_classes, fit_classes, score_classes


class DepthTransformer(FitThenTransform, TransformerMixin, DepthMetaEstimator):
    """Turn each curve into its depths: one in each class, or one in the whole sample.

    A training curve is scored without itself, so a later step sees the same kind of
    features in training as it will for new curves.

    Parameters
    ----------
    depth : str or estimator, default="auto"
        A short name, or any estimator with ``fit`` and ``score_samples``. A bandwidth
        that it would learn is learnt once, from all classes together.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,) or None
        The class of each output column, or None if ``fit`` got no ``y``.

    Examples
    --------
    >>> from functional_depth import DepthTransformer, datasets
    >>> weather = datasets.load_canadian_weather()
    >>> transformer = DepthTransformer("gbd").fit(weather.data, weather.regions)
    >>> transformer.get_feature_names_out().tolist()
    ['depth_Arctic', 'depth_Atlantic', 'depth_Continental', 'depth_Pacific']
    """

    def __init__(self, depth: DepthLike = "auto") -> None:
        self.depth = depth

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Fit the depth to the curves ``X``, separately for each class in ``y``."""
        curves = self._check_fit_input(X, y)
        depth = self._make_depth()
        self.classes_: Array | None = None
        if y is None:
            self._scorers = [HeldOutScorer.fit(depth, curves)]
        else:
            self.classes_, class_ids = encode_classes(curves, y)
            self._scorers = fit_classes(depth, curves, self.classes_, class_ids)
        return self

    def transform(self, X: CurvesLike) -> Floats:
        """Return the depths, of shape (n_queries, n_classes) or (n_queries, 1)."""
        curves = self._check_input(X)
        return score_classes(self._scorers, curves)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Return ``depth_<class>`` for each class, or ``depth``."""
        check_is_fitted(self)
        if self._layout.n_channels == 1:
            # The mixin is the public way to check the input names against those of fit.
            OneToOneFeatureMixin.get_feature_names_out(self, input_features)
        if self.classes_ is None:
            return np.array(["depth"], dtype=object)
        return np.array([f"depth_{label}" for label in self.classes_], dtype=object)


# Outside the wrapper of `set_output`, which makes the frame.
DepthTransformer.transform = with_row_names(DepthTransformer.transform)  # type: ignore[method-assign]
