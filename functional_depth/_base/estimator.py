"""What all estimators of the package share: input checks, atomic fits and pickling."""

import functools
from collections.abc import Callable
from typing import Any, ClassVar, Protocol, SupportsIndex, TypeVar, cast

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils import Tags, get_tags
from sklearn.utils.validation import check_is_fitted, validate_data

from .._typing import CurvesLike, Floats, GridLike, Shape
from .._validation import (
    Description,
    Layout,
    check_grid,
    check_same_channels,
    check_same_layout,
    describe,
    series_hint,
    shorten,
    warn_if_sparse,
    warn_of_layout_mistakes,
)

Method = TypeVar("Method", bound=Callable[..., Any])
State = dict[str, Any]

_MAX_LINE = 120  # characters quoted from each line of a message of scikit-learn's


def all_or_nothing(fit: Method) -> Method:
    """Leave an estimator as it was if its ``fit`` is refused or interrupted.

    So a fit must assign new attributes, and never change the old ones in place.
    """

    @functools.wraps(fit)
    def guarded(self: Any, *arguments: Any, **options: Any) -> Any:
        before = dict(vars(self))
        try:
            return fit(self, *arguments, **options)
        except BaseException:
            self.__dict__ = before
            raise

    return cast(Method, guarded)


class Format(Protocol):
    """How estimators are pickled.

    `_storage` implements this. It imports every estimator, so this module cannot import
    it, and is given it through `use_format`.
    """

    def stamp(self, state: State) -> State:
        """Return the state with the version of the format added."""

    def upgrade(self, kind: type, state: State) -> State:
        """Return the current state for one that any release has stored."""

    def recipe(self, kind: type) -> tuple[Any, ...] | None:
        """Return the (function, arguments) that make a blank public estimator."""


def use_format(stored_format: Format) -> None:
    CurveEstimator._format = stored_format


class CurveEstimator(BaseEstimator):
    """An estimator whose input is curves.

    A subclass calls ``_check_fit_input`` in ``fit``, and ``_check_input`` afterwards.
    It says what it accepts through ``_takes_channels``, ``_allows_nan`` and
    ``_compares_points``. A fit keeps the labels of the points and channels in
    ``_layout``.
    """

    _format: ClassVar[Format]
    _takes_channels: ClassVar[bool] = True

    def _check_fit_input(
        self, X: CurvesLike, y: Any = None, *, min_curves: int = 1
    ) -> Floats:
        """Return training curves as a validated array, and note their layout."""
        return self._learn_layout(self._describe(X), y, min_curves)

    def _learn_layout(
        self, described: Description, y: Any = None, min_curves: int = 1
    ) -> Floats:
        """Do as ``_check_fit_input`` does, for curves that are already read."""
        curves = described.values
        self._require_curves(len(curves), min_curves)
        warn_of_layout_mistakes(described, y)
        has_gaps = np.isnan(curves.min())  # needs no array of flags
        if has_gaps and self._compares_points(curves.shape):
            warn_if_sparse(curves)
        self._layout = described.layout
        self._check_features(described, reset=True)
        return curves

    def _check_input(self, X: CurvesLike, allow_empty: bool = False) -> Floats:
        """Return new curves as a validated array, if they have the fitted layout."""
        return self._describe_new(X, allow_empty).values

    def _describe_new(self, X: CurvesLike, allow_empty: bool = False) -> Description:
        """Do as ``_check_input`` does, but return the labels too."""
        if not hasattr(self, "n_features_in_"):  # the full check is slow
            check_is_fitted(self)
        described = self._describe(X, allow_empty)
        self._check_shape(described)
        check_same_layout(self._layout, described.layout)
        return described

    def _check_shape(self, described: Description) -> None:
        """Require the channels, number of points and column names of ``fit``."""
        self._check_channels(described.values.shape)
        try:
            self._check_features(described, reset=False)
        except ValueError as error:
            lines = "\n".join(
                shorten(line, _MAX_LINE) for line in str(error).splitlines()
            )
            raise ValueError(
                f"{lines}\nEach row must be a curve at the points seen in fit; "
                "preprocessing.CurveInterpolator puts curves on one grid."
                f"{series_hint(self._layout)}"
            ) from None

    def _describe(self, X: CurvesLike, allow_empty: bool = False) -> Description:
        name = type(self).__name__
        described = describe(
            X, allow_nan=self._takes_gaps, owner=name, allow_empty=allow_empty
        )
        if described.values.ndim == 3 and not self._takes_channels:
            raise ValueError(
                f"{name} does not take several channels, and X has "
                f"{described.values.shape[1]}. Pass one, as in X[:, 0], or use "
                "MagnitudeShapeDetector or DepthOutlierDetector."
            )
        return described

    def _takes_gaps(self) -> bool:
        """Read the tag, which a subclass may set without ``_allows_nan``."""
        return bool(get_tags(self).input_tags.allow_nan)

    def _check_channels(self, shape: Shape) -> None:
        owner = f"the fitted {type(self).__name__}"
        check_same_channels(shape, self._layout.n_channels, owner)

    def _check_features(self, described: Description, *, reset: bool) -> None:
        """Set or check scikit-learn's ``n_features_in_`` and ``feature_names_in_``."""
        curves = described.values
        is_frame = curves.ndim == 2 and described.frame is not None
        if is_frame:
            table = described.frame
        elif curves.ndim == 3:
            table = curves[:, 0]  # the features are the points of one channel
        else:
            table = curves
        # validate_data takes as long as a small sample's depths. So it is called only
        # if there are names to handle, or an error to raise.
        if is_frame or hasattr(self, "feature_names_in_"):
            validate_data(self, table, reset=reset, skip_check_array=True)
        elif reset:
            self.n_features_in_ = curves.shape[-1]
        elif self.n_features_in_ != curves.shape[-1]:
            validate_data(self, table, reset=False, skip_check_array=True)

    def _take_clock(self, layout: Layout) -> None:
        """Receive the labels of the user's input, before a fit inside a depth.

        An estimator there gets bare arrays. One that needs the clock overrides this.
        """

    def _require_curves(self, n_curves: int, minimum: int) -> None:
        if n_curves < minimum:
            raise ValueError(
                f"{type(self).__name__} needs at least {minimum} curves, but got "
                f"n_samples={n_curves}. Pass more curves, one in each row of X."
            )

    def _check_grid(self, grid_points: GridLike, curves: Floats) -> Floats | None:
        """Return the given grid as numbers, or else the one that the input carried."""
        grid = self._layout.grid if grid_points is None else grid_points
        return None if grid is None else check_grid(grid, curves.shape)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self._allows_nan()
        tags.input_tags.three_d_array = self._takes_channels
        return tags

    def _allows_nan(self) -> bool:
        """Tell whether curves may have gaps."""
        return False

    def _compares_points(self, shape: Shape) -> bool:
        """Tell whether ``fit`` should warn of curves that share few points."""
        return True

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        recipe = self._format.recipe(type(self))
        if recipe is None:
            return super().__reduce_ex__(protocol)
        return *recipe, self.__getstate__()

    def __getstate__(self) -> State:
        return self._format.stamp(super().__getstate__())

    def __setstate__(self, state: State) -> None:
        super().__setstate__(self._format.upgrade(type(self), state))
