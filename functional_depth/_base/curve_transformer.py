"""The base of the transformers that turn curves into curves."""

import functools
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, ClassVar, Self

import numpy as np
from sklearn import get_config
from sklearn.base import OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._typing import Array, CurvesLike, Floats, Shape
from .._validation import (
    CHANNEL_LEVEL,
    Curve,
    Layout,
    as_index,
    grid_of,
    labelled_names,
)
from .estimator import CurveEstimator


class FitThenTransform:
    """A ``fit_transform`` that ``set_output`` does not wrap.

    scikit-learn wraps the method only in its own subclasses. Here ``transform`` has
    labelled the frame already, and a wrapper would label it a second time.
    """

    def fit_transform(self: Any, X: CurvesLike, y: Any = None) -> CurvesLike:
        """Fit to the curves ``X``, and transform them."""
        return self.fit(X, y).transform(X)


def with_row_names(transform: Callable[..., Any]) -> Callable[..., Any]:
    """Name a frame's rows as any container does: scikit-learn knows only an index."""

    @functools.wraps(transform)
    def named(self: Any, X: CurvesLike, *arguments: Any, **options: Any) -> Any:
        output = transform(self, X, *arguments, **options)
        if hasattr(output, "iloc") and (names := labelled_names(X)) is not None:
            output.index = as_index(names)
        return output

    return named


def _with_channel_columns(transform: Callable[..., Any]) -> Callable[..., Any]:
    """Label a frame by (channel, point) pairs, which feature names cannot be."""

    @functools.wraps(transform)
    def labelled(self: Any, X: CurvesLike, *arguments: Any, **options: Any) -> Any:
        output = transform(self, X, *arguments, **options)
        if hasattr(output, "iloc") and len(self._output_channels()) > 1:
            import pandas as pd

            output.columns = pd.MultiIndex.from_product(
                self._channels_and_points(), names=[CHANNEL_LEVEL, None]
            )
        return output

    return labelled


class CurveTransformer(
    FitThenTransform, OneToOneFeatureMixin, TransformerMixin, CurveEstimator
):
    """A transformer whose frames hold channels as (channel, point) columns."""

    _container: str | None = None  # as given to set_output
    # Whether labels that are no text become names too, in place of x0, x1, ...
    _keeps_any_labels: ClassVar[bool] = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "transform" in vars(cls):
            cls.transform = with_row_names(_with_channel_columns(cls.transform))

    def set_output(self, *, transform: str | None = None) -> Self:
        """Make ``transform`` return frames, with ``"pandas"`` or ``"polars"``."""
        super().set_output(transform=transform)
        self._container = transform or self._container
        return self

    def __sklearn_clone__(self) -> Self:
        cloned: Self = super().__sklearn_clone__()
        if self._container is not None:
            cloned._container = self._container
        return cloned

    def _learn_list_layout(self, curves: list[Curve]) -> None:
        """Note the layout of separate curves, which have channels but no columns."""
        for name in ("n_features_in_", "feature_names_in_"):
            self.__dict__.pop(name, None)  # left by an earlier fit to a table
        first = curves[0]
        self._layout = Layout(
            channel_names=first.channels, n_channels=len(first.values)
        )

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Return a name for each point: with channels, ``<channel>_<point>``."""
        check_is_fitted(self)
        if len(self._output_channels()) == 1:
            return self._point_names(input_features)
        pairs = product(*self._channels_and_points())
        names = [f"{channel}_{point}" for channel, point in pairs]
        return np.array(names, dtype=object)

    def _channels_and_points(self) -> list[Any]:
        return [self._output_channels(), self._point_names(None)]

    def _output_channels(self, given: tuple[str, ...] = ()) -> Sequence[str | int]:
        """Return the output's channels. ``given`` names those of an input array."""
        return self._layout.channel_names or given or self._layout.channels

    def _output_points(self, given: Any) -> Any:
        """Return the labels of the output's points, given the input's or None."""
        grid = grid_of(self)
        return given if grid is None else grid

    def _point_names(self, input_features: Any) -> Array:
        """Return the names of one channel's output points."""
        keeps_labels = self._keeps_any_labels and input_features is None
        if self._layout.labels and (keeps_labels or self._layout.n_channels > 1):
            return np.array(self._layout.labels, dtype=object)
        return np.asarray(super().get_feature_names_out(input_features))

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
