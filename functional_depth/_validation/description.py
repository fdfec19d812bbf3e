"""Read any container of curves, once, into one description."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._numerics.empty import are_empty
from .._typing import Array, Booleans, CurvesLike, Floats
from .cells import as_numbers
from .containers import NamedCurves, is_list, shared_coordinate, unpack
from .dimensions import (
    coordinate,
    has_tables,
    is_dataset,
    is_time,
    is_xarray,
    order_dimensions,
    seems_transposed,
)
from .frames import has_channels, is_frame, split_columns, values_of_frame
from .grid import clock_of
from .layout import Layout, count_channels
from .names import labelled_names
from .separate import as_separate_curves, refuse_empty
from .wording import as_text, quote

_VARIABLES_AS_CURVES = (
    "Each variable of the Dataset has one dimension, so it is taken as a curve. If "
    "that is meant, pass dict(X). If they are the channels of one long series, cut it "
    "into curves with preprocessing.curves_from_series."
)


class Description(NamedTuple):
    """Curves, and all that their container says of them.

    ``values`` is C-ordered float64, and may be the caller's own array. Its shape is
    (n_curves, n_points), or (n_curves, n_channels, n_points) with two channels or more.
    """

    values: Floats
    points: Any = None  # the labels of the points, as they were given
    channels: Any = None  # the names of the channels
    rows: Any = None  # the labels of the curves
    grid: Array | None = None  # an FDataGrid's: unlike labels, it weights the points
    frame: Any = None  # the table itself, if the curves came as one
    oriented: bool = False  # whether the container says which axis has the points
    warning: str = ""  # about the container; not raised until `warn_of_layout_mistakes`
    arrow_columns: tuple[str, ...] = ()  # see `Layout`

    @property
    def layout(self) -> Layout:
        labels = () if self.points is None else tuple(map(str, self.points))
        n_channels = count_channels(self.values.shape)
        return Layout(
            self.grid, labels, _texts(self.channels), n_channels, self.arrow_columns
        )

    @property
    def clock(self) -> Array | None:
        """The labels of the points, if they are numbers or times."""
        return clock_of(self.points)

    @property
    def row_names(self) -> tuple[str, ...]:
        return _texts(self.rows)


def _texts(labels: Any) -> tuple[str, ...]:
    if labels is None or any(label is None for label in labels):
        return ()
    return tuple(map(as_text, labels))


def describe(
    X: CurvesLike,
    *,
    allow_nan: Callable[[], bool],
    owner: str,
    allow_empty: bool = False,
) -> Description:
    """Read curves in any accepted form, or say why that cannot be done.

    ``allow_nan`` is called only if there are gaps, as looking up tags is slow.
    ``owner`` names the estimator in messages. With ``allow_empty``, a curve with no
    reading passes, and is not taken to have gaps.
    """
    if type(X) is np.ndarray and X.ndim > 1:
        found = Description(as_numbers(X, "X"))
    else:
        found = _read(X)
    values = found.values
    _check_shape(values.shape)
    if values.ndim == 3:
        n_curves, n_channels, n_points = values.shape
        if n_points == 1 and n_channels > 1:
            # One channel, on the last axis: the labels were given the wrong roles.
            found = found._replace(points=None, channels=None)
        if n_points == 1 or n_channels == 1:
            values = values.reshape(n_curves, -1)
    values = np.ascontiguousarray(values)
    if not np.isfinite(values).all():
        _refuse_infinity(values)
        is_empty = are_empty(values)
        if not allow_empty:
            refuse_empty(is_empty, found.rows)
        if not allow_nan():
            _refuse_gaps(values, is_empty, owner)
    return found._replace(values=values)


def _read(X: CurvesLike) -> Description:
    if isinstance(X, Description):  # a monitor passes on what it has read
        return X
    if sparse.issparse(X):
        raise ValueError(
            "Sparse input is not supported, as every point of a curve counts. Pass "
            "X.toarray()."
        )
    if is_dataset(X) and not has_tables(X):
        return _read(dict(X))._replace(warning=_VARIABLES_AS_CURVES)
    X, rows = unpack(X)
    if is_frame(X):
        return _read_frame(X)
    if is_xarray(X):
        return _read_xarray(X)
    if hasattr(X, "data_matrix"):
        return _read_fdatagrid(X)
    if is_list(X):
        return _read_list(X, rows)
    arrow_columns = tuple(getattr(X, "column_names", ()))
    return Description(as_numbers(X, "X"), rows=rows, arrow_columns=arrow_columns)


def _read_frame(frame: Any) -> Description:
    if has_channels(frame):
        channels, points = split_columns(frame)
    else:
        channels, points = None, frame.columns
    return Description(
        values_of_frame(frame),
        points=points,
        channels=channels,
        rows=frame.index if hasattr(frame, "iloc") else None,
        frame=frame,
        oriented=True,
    )


def _read_list(X: Any, rows: Any) -> Description:
    """Read a list, a tuple or a 1-D array of objects, with a curve in each item."""
    if len(X) and all(map(_has_channel_columns, X)):
        curves = as_separate_curves(X, allow_empty=True)
        rows = labelled_names(NamedCurves(list(X), rows))
        values = as_numbers([curve.values for curve in curves], "X")
        channels = curves[0].channels
        return Description(values, channels=channels, rows=rows, oriented=True)
    values = as_numbers(list(X), "X")
    warning = _reordered_series_warning(X)
    return Description(values, shared_coordinate(X), rows=rows, warning=warning)


def _reordered_series_warning(curves: Any) -> str:
    indexes = [curve.index for curve in curves if hasattr(curve, "iloc")]
    for index in indexes:
        if not index.equals(indexes[0]) and set(index) == set(indexes[0]):
            return (
                "The Series have the same labels in different orders, but are matched "
                "by position. Sort them, or pass them through "
                "preprocessing.CurveInterpolator."
            )
    return ""


def _has_channel_columns(curve: Any) -> bool:
    """Tell whether one curve is a frame with time down its rows.

    Every frame is taken so, unless it is wide and its column labels are a clock.
    """
    if not is_frame(curve):
        return False
    return len(curve) > len(curve.columns) or clock_of(curve.columns) is None


def _read_xarray(X: Any) -> Description:
    dimensions = order_dimensions(X)
    axes = [X.dims.index(name) for name in dimensions]
    values = as_numbers(np.transpose(X.values, axes), "X")
    if X.ndim < 2:
        return Description(values)
    first, last = dimensions[0], dimensions[-1]
    warning = ""
    if seems_transposed(X):
        warning = (
            f"A curve is taken for each {quote(first)}, with its points along "
            f"{quote(last)}. If the curves run along {quote(first)}, transpose X."
        )
    return Description(
        values,
        points=coordinate(X, last),
        channels=coordinate(X, dimensions[1]) if X.ndim > 2 else None,
        rows=coordinate(X, first),
        oriented=is_time(last),
        warning=warning,
    )


def _read_fdatagrid(X: Any) -> Description:
    values = np.asarray(X.data_matrix)
    if values.ndim != 3:
        raise ValueError(
            "The FDataGrid must hold curves over a one-dimensional domain, but its "
            f"data has shape {values.shape}. Pass one slice of each surface."
        )
    return Description(
        as_numbers(values.transpose(0, 2, 1), "X"),
        channels=getattr(X, "coordinate_names", None),
        rows=getattr(X, "sample_names", None),
        grid=np.array(X.grid_points[0]),
        oriented=True,
    )


def _check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) < 2 and shape != (0,):
        raise ValueError(
            f"Expected a 2-D array with a curve in each row, but X is {len(shape)}-D. "
            "Reshape your data: X.reshape(1, -1) is a single curve, and "
            "preprocessing.curves_from_series cuts a long series into days or shifts."
        )
    if len(shape) > 3:
        raise ValueError(
            f"X is {len(shape)}-D with shape {shape}. Reshape it to (n_curves, "
            "n_points) or (n_curves, n_channels, n_points)."
        )
    if 0 in shape:
        what = "sample(s)" if shape[0] == 0 else "feature(s)"
        raise ValueError(
            f"X is empty: 0 {what} (shape={shape}) while a minimum of 1 is required. "
            "Pass curves in rows and their points in columns."
        )


def _refuse_infinity(curves: Floats) -> None:
    if np.isinf(curves).any():
        raise ValueError(
            f"X contains infinity, first at {_locate(np.isinf(curves))}. Clip it, or "
            "make it NaN and fill the gap with preprocessing.CurveInterpolator."
        )


def _refuse_gaps(curves: Floats, is_empty: Booleans, owner: str) -> None:
    missing = np.isnan(curves)
    missing[is_empty] = False
    if missing.any():
        raise ValueError(
            f"X contains NaN, first at {_locate(missing)}, and {owner} needs complete "
            "curves. Fill the gaps with preprocessing.CurveInterpolator, or use the "
            "depth 'auto', 'gbd' or 'fm', which accept gaps."
        )


def _locate(mask: Array) -> str:
    """Name the first cell that is true, as in "row 3, channel 1, column 7"."""
    index = np.unravel_index(mask.argmax(), mask.shape)
    if mask.ndim == 3:
        return f"row {index[0]}, channel {index[1]}, column {index[2]}"
    return f"row {index[0]}, column {index[1]}"
