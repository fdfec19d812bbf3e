"""Read what a display is given: curves, their names, their grid and an estimator."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from .._typing import Array, CurvesLike, Floats, GridLike
from .._validation import (
    Description,
    as_clock,
    as_text,
    check_grid,
    describe,
    warn_of_layout_mistakes,
)

Labels = Sequence[Any] | Array | None
_MAX_TICK_CHARACTERS = 6  # longer names of points would run into each other


class Curves(NamedTuple):
    """Curves ready to draw."""

    values: Floats  # (n_curves, n_points) or (n_curves, n_channels, n_points)
    grid: Array  # numbers, dates or time deltas
    labels: list[str]  # of the curves
    channels: list[str]
    point_names: list[str]  # for labels that are no clock, such as months
    time_zone: Any


def read_curves(
    X: CurvesLike,
    grid_points: GridLike = None,
    labels: Labels = None,
    allow_empty: bool = False,
) -> Curves:
    """Copy the curves, with the grid and names that are given or that ``X`` has."""
    described = describe(
        X, allow_nan=lambda: True, owner="the display", allow_empty=allow_empty
    )
    warn_of_layout_mistakes(described)
    clock = _choose_clock(described, grid_points)
    if clock is None:
        grid = np.arange(described.values.shape[-1])
        point_names = _point_names(described.points)
    else:
        grid = as_clock(clock).copy()
        point_names = []
    times = described.points if grid_points is None else grid_points
    return Curves(
        described.values.copy(),
        grid,
        labels=_curve_names(described, labels),
        channels=_channel_names(described),
        point_names=point_names,
        time_zone=getattr(times, "tz", None),
    )


def _choose_clock(described: Description, grid_points: GridLike) -> GridLike:
    """Return the grid given, or the input's own, or labels that can be an axis."""
    shape = described.values.shape
    if grid_points is not None:
        check_grid(grid_points, shape)
        return grid_points
    if described.grid is not None:
        return described.grid
    clock = described.clock
    try:
        check_grid(clock, shape)
    except ValueError:
        return None
    return clock


def _point_names(points: Any) -> list[str]:
    """Return the labels of the points, if all are short enough to be ticks."""
    names = [] if points is None else list(map(as_text, points))
    return names if all(len(name) <= _MAX_TICK_CHARACTERS for name in names) else []


def _curve_names(described: Description, labels: Labels) -> list[str]:
    n_curves = len(described.values)
    if labels is None:
        labels = described.row_names or range(n_curves)
    if len(labels) != n_curves:
        raise ValueError(
            f"labels has {len(labels)} entries, but X has {n_curves} curves. Pass "
            "one label for each row."
        )
    return list(map(as_text, labels))


def _channel_names(described: Description) -> list[str]:
    layout = described.layout
    if layout.n_channels > 1 and layout.channel_names:
        return list(layout.channel_names)
    return [f"channel {c}" for c in range(layout.n_channels)]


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
