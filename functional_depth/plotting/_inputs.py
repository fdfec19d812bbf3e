"""Read what a display is given: curves, their names, their grid and an estimator."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from .._typing import Array, CurvesLike, Floats, GridLike, Shape
from .._validation import as_clock, as_text, check_grid, describe, warn_if_doubtful

Labels = Sequence[Any] | Array | None
_MOST_TICK_CHARACTERS = 6


class Curves(NamedTuple):
    """Curves ready to draw."""

    values: Floats
    grid: Array
    labels: list[str]
    channels: list[str]
    point_names: list[str]  # for labels that are no clock, such as months
    time_zone: Any


def read_curves(
    X: CurvesLike, grid_points: GridLike = None, labels: Labels = None
) -> Curves:
    described = describe(X, allow_nan=lambda: True, owner="the display")
    warn_if_doubtful(described)
    values, points, layout = described.values.copy(), described.points, described.layout
    if grid_points is not None:
        check_grid(grid_points, values.shape)
    choices = (grid_points, described.grid, _ordered(described.clock, values.shape))
    clock = next((choice for choice in choices if choice is not None), None)
    grid = np.arange(values.shape[-1]) if clock is None else as_clock(clock).copy()
    short = (
        clock is None
        and points is not None
        and all(len(as_text(p)) <= _MOST_TICK_CHARACTERS for p in points)
    )
    names = described.row_names or range(len(values)) if labels is None else labels
    if len(names) != len(values):
        raise ValueError(
            f"labels has {len(names)} entries, but X has {len(values)} curves. Pass "
            "one label for each row."
        )
    numbered = [f"channel {c}" for c in range(layout.n_channels)]
    return Curves(
        values,
        grid,
        labels=list(map(as_text, names)),
        channels=list((values.ndim == 3 and layout.channel_names) or numbered),
        point_names=list(map(as_text, points)) if short else [],
        time_zone=getattr(points if grid_points is None else grid_points, "tz", None),
    )


def _ordered(clock: Array | None, shape: Shape) -> Array | None:
    """Return labels only if they can be an axis."""
    try:
        check_grid(clock, shape)
    except ValueError:
        return None
    return clock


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
