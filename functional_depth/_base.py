"""What every estimator of the package shares: input checks and the storage format."""

from typing import Any

from sklearn.base import BaseEstimator
from sklearn.utils import Tags, get_tags
from sklearn.utils.validation import check_is_fitted, validate_data

from ._typing import CurvesLike, Floats, GridLike
from ._validation import as_curves, check_grid, check_same_layout, layout_of

# Raise this when fitted state changes, and migrate older states in __setstate__.
FORMAT_VERSION = 1


class CurveEstimator(BaseEstimator):
    """An estimator whose input is curves."""

    def _check_fit_input(self, X: CurvesLike, *, min_curves: int = 1) -> Floats:
        """Return training curves as a clean array, and note how they are laid out."""
        curves = self._as_curves(X)
        self._require_curves(len(curves), min_curves)
        self._layout = layout_of(X)
        self._check_features(X, curves, reset=True)
        return curves

    def _check_input(self, X: CurvesLike) -> Floats:
        """Return new curves as a clean array, if they are laid out as in ``fit``."""
        check_is_fitted(self)
        curves = self._as_curves(X)
        try:
            self._check_features(X, curves, reset=False)
        except ValueError as error:
            raise ValueError(
                f"{error}\nEach row must be a curve at the points seen in fit; "
                "preprocessing.CurveInterpolator puts curves on one grid."
            ) from None
        check_same_layout(self._layout, layout_of(X))
        return curves

    def _as_curves(self, X: CurvesLike) -> Floats:
        allow_nan = get_tags(self).input_tags.allow_nan
        return as_curves(X, allow_nan=allow_nan, owner=type(self).__name__)

    def _check_features(self, X: CurvesLike, curves: Floats, *, reset: bool) -> None:
        named = X if hasattr(X, "columns") else curves
        validate_data(self, named, reset=reset, skip_check_array=True)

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
        return tags

    def _allows_nan(self) -> bool:
        return False

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_format_version": FORMAT_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        version = state.pop("_format_version", FORMAT_VERSION)
        if version > FORMAT_VERSION:
            raise ValueError(
                f"This {type(self).__name__} was stored in format {version}, but this "
                f"release reads up to {FORMAT_VERSION}. Upgrade functional_depth."
            )
        super().__setstate__(state)
