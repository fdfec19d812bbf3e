"""What frames and FDataGrids say about their rows and columns."""

from typing import NamedTuple

import numpy as np

from .._typing import Array, CurvesLike
from .curves import is_frame
from .grid import as_clock


class Layout(NamedTuple):
    """What identifies the points of some curves, as far as their container tells."""

    grid: Array | None
    labels: tuple[str, ...]


def layout_of(X: CurvesLike) -> Layout:
    return Layout(own_grid(X), tuple(map(str, X.columns)) if is_frame(X) else ())


def check_same_layout(first: Layout, second: Layout) -> None:
    """Refuse curves whose points are known not to match.

    Labels that differ outright may be the same hours of another day, so they pass.
    """
    if first.labels != second.labels and sorted(first.labels) == sorted(second.labels):
        raise ValueError(
            "These curves have the columns of the reference curves, but in another "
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


def column_labels(X: CurvesLike) -> Array | None:
    """Return a frame's column labels, if they are numbers or times."""
    if not is_frame(X):
        return None
    try:
        return as_clock(X.columns)
    except ValueError:
        return None


def row_labels(X: CurvesLike) -> list[str] | None:
    """Return the names that a frame or an FDataGrid gives its curves."""
    labels = X.index if hasattr(X, "iloc") else getattr(X, "sample_names", [None])
    return None if any(label is None for label in labels) else list(map(str, labels))
