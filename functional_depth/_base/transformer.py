"""The base of the transformers that turn curves into curves."""

from typing import Any, Self

import numpy as np
from sklearn import get_config
from sklearn.base import OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._typing import Array, CurvesLike, Floats, Shape
from .._validation import CHANNEL_LEVEL
from .estimator import CurveEstimator


class CurveTransformer(OneToOneFeatureMixin, TransformerMixin, CurveEstimator):
    """A transformer whose frames hold channels as (channel, point) columns."""

    _container: str | None = None

    def set_output(self, *, transform: str | None = None) -> Self:
        """Make ``transform`` return frames, with ``"pandas"`` or ``"polars"``."""
        super().set_output(transform=transform)
        self._container = transform or self._container
        return self

    def __sklearn_clone__(self) -> Self:
        twin: Self = super().__sklearn_clone__()
        if self._container is not None:
            twin._container = self._container
        return twin

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        """Return the labels of the output's columns."""
        check_is_fitted(self)
        names = self._point_names(input_features)
        if self._layout.n_channels == 1:
            return names
        import pandas as pd

        channels = self._layout.channel_names or range(self._layout.n_channels)
        return pd.MultiIndex.from_product(
            [channels, names], names=[CHANNEL_LEVEL, None]
        )

    def _point_names(self, input_features: Any) -> Array:
        if self._layout.n_channels > 1 and self._layout.labels:
            return np.array(self._layout.labels, dtype=object)
        given = input_features if self._layout.n_channels == 1 else None
        return np.asarray(super().get_feature_names_out(given))

    def _output(self, curves: Floats) -> CurvesLike:
        """Lay channels side by side if scikit-learn is to make a frame of them."""
        container = self._container or get_config()["transform_output"]
        if curves.ndim == 2 or container == "default":
            return curves
        if container != "pandas":
            raise ValueError(
                f"A {container} frame cannot hold curves with several channels. Use "
                "set_output(transform='pandas'), or arrays."
            )
        return curves.reshape(len(curves), -1)


class Preprocessor(CurveTransformer):
    """A transformer that learns a grid at most: no curve affects another's output."""

    def _compares_points(self, shape: Shape) -> bool:
        return False
