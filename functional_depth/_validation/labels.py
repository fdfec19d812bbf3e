"""What frames, xarrays and FDataGrids say about their curves, channels and points."""

from typing import Any, NamedTuple

import numpy as np

from .._typing import Array, CurvesLike, Shape
from .dimensions import coordinate, is_xarray, roles
from .frames import has_channels, is_frame, split_columns
from .grid import as_clock, check_grid
from .text import resembles_clock
from .wording import as_text, quote_some, warn


class Layout(NamedTuple):
    """What identifies the points and channels of curves, as far as is known."""

    grid: Array | None = None
    labels: tuple[str, ...] = ()
    channel_names: tuple[str, ...] = ()
    n_channels: int = 1


def layout_of(X: CurvesLike, n_channels: int = 1) -> Layout:
    labels = point_labels(X)
    texts = () if labels is None else tuple(map(str, labels))
    return Layout(own_grid(X), texts, channel_names(X), n_channels)


def check_same_layout(first: Layout, second: Layout) -> None:
    """Refuse curves whose points or channels are known not to match.

    Labels that differ outright may be the same hours of another day, so they pass.
    """
    for what, ours, theirs in (
        ("columns", first.labels, second.labels),
        ("channels", first.channel_names, second.channel_names),
    ):
        if ours != theirs and sorted(ours) == sorted(theirs):
            raise ValueError(
                f"These curves have the {what} of the reference curves, but in another "
                "order. Reorder them to match."
            )
    if first.grid is None or second.grid is None:
        return
    if not np.allclose(first.grid, second.grid, rtol=0, atol=1e-6 * np.ptp(first.grid)):
        raise ValueError(
            "These curves are sampled on another grid than the reference curves. Put "
            "both on one grid with preprocessing.CurveInterpolator."
        )


def own_grid(X: CurvesLike) -> Array | None:
    """Return the grid that an FDataGrid carries."""
    return np.array(X.grid_points[0]) if hasattr(X, "data_matrix") else None


def point_labels(X: CurvesLike) -> Any:
    """Return a frame's column labels or an xarray's clock as they are, or None."""
    if is_xarray(X):
        return coordinate(X, roles(X)[-1])
    if has_channels(X):
        return split_columns(X)[1]
    return X.columns if is_frame(X) else None


def column_labels(X: CurvesLike) -> Array | None:
    """Return the labels of the points, if they are numbers or times."""
    labels = point_labels(X)
    try:
        return None if labels is None else as_clock(labels)
    except ValueError:
        return None


def clock_of_labels(X: CurvesLike, shape: Shape) -> Array | None:
    """Return the points' labels if they can serve as a clock, and are meant to."""
    labels, clock = point_labels(X), column_labels(X)
    if labels is None:
        return None
    is_text = all(isinstance(label, str) for label in labels)
    if clock is None:
        if is_text and resembles_clock(list(labels)):
            _warn_of_unused(
                labels, "They can be read in more than one way, or in none."
            )
        return None
    counts = clock.dtype.kind in "iuf" and np.array_equal(clock, np.arange(len(clock)))
    if counts and is_frame(X) and getattr(labels, "name", None) is None:
        return None  # default labels mean no more than an array's column numbers do
    try:
        check_grid(clock, shape)
    except ValueError as error:
        if is_frame(X) and not is_text:
            raise
        _warn_of_unused(labels, str(error).replace("grid_points", "The clock"))
        return None
    return clock.copy()


def _warn_of_unused(labels: Any, cause: str) -> None:
    warn(
        f"The labels {quote_some(labels)} are not used as a clock, so the points count "
        f"as evenly spaced. {cause} To use them, convert them, for example with "
        "pandas.to_datetime(X.columns, format=...), or pass grid_points."
    )


def row_labels(X: CurvesLike) -> list[str] | None:
    """Return the names that a container gives its curves."""
    if is_xarray(X):
        return _texts(coordinate(X, roles(X)[0]))
    return _texts(X.index if hasattr(X, "iloc") else getattr(X, "sample_names", None))


def channel_names(X: CurvesLike) -> tuple[str, ...]:
    """Return the names that a container gives its channels."""
    names: Any = None
    if is_xarray(X):
        names = coordinate(X, roles(X)[1]) if X.ndim == 3 else None
    elif has_channels(X):
        names = split_columns(X)[0]
    elif hasattr(X, "data_matrix"):
        names = getattr(X, "coordinate_names", None)
    return tuple(_texts(names) or ())


def _texts(labels: Any) -> list[str] | None:
    if labels is None or any(label is None for label in labels):
        return None
    return list(map(as_text, labels))
