"""Read what a display is given: curves, their names, their grid and an estimator."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from .._typing import Array, CurvesLike, Floats, GridLike
from .._validation import (
    as_clock,
    as_curves,
    check_grid,
    column_labels,
    own_grid,
    row_labels,
)

Labels = Sequence[Any] | Array | None


class Curves(NamedTuple):
    """Curves ready to draw."""

    values: Floats
    grid: Array
    labels: list[str]


def read_curves(
    X: CurvesLike, grid_points: GridLike = None, labels: Labels = None
) -> Curves:
    values = as_curves(X, allow_nan=True, owner="the display").copy()
    if grid_points is not None:
        check_grid(grid_points, values.shape)
    choices = (grid_points, own_grid(X), column_labels(X), np.arange(values.shape[1]))
    grid = as_clock(next(choice for choice in choices if choice is not None))
    names = row_labels(X) or range(len(values)) if labels is None else labels
    if len(names) != len(values):
        raise ValueError(
            f"labels has {len(names)} entries, but X has {len(values)} curves. Pass "
            "one label for each row."
        )
    return Curves(values, grid.copy(), [str(name) for name in names])


def grid_of(estimator: Any, grid_points: GridLike) -> GridLike:
    """Return the grid given, or else the one that the estimator or its depth has."""
    while grid_points is None and estimator is not None:
        grid_points = getattr(estimator, "grid_points", None)
        estimator = getattr(estimator, "depth", None)
    return grid_points


def is_fitted(estimator: Any) -> bool:
    if not isinstance(estimator, BaseEstimator):
        return False
    try:
        check_is_fitted(estimator)
    except NotFittedError:
        return False
    return True


def fitted(estimator: Any, X: CurvesLike, kind: type) -> Any:
    """Return a fitted estimator as it is, or else a clone fitted on ``X``."""
    if not isinstance(estimator, kind):
        raise ValueError(
            f"This display needs a {kind.__name__}, not {type(estimator).__name__}. "
            "For a pipeline, pass pipeline[-1] and pipeline[:-1].transform(X)."
        )
    return estimator if is_fitted(estimator) else clone(estimator).fit(X)
