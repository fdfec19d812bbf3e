"""Containers that hold curves one by one: lists, dicts and the cells of a frame."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._typing import Array, CurvesLike
from .cells import TO_INDEX, column_of
from .dimensions import (
    as_data_array,
    has_tables,
    is_dataset,
    is_xarray,
    own_clock,
    time_dimension,
    variables_as_frame,
)
from .frames import is_frame
from .wording import quote

# The dtypes whose cells are lists, by their names in polars and in Arrow.
_LIST_DTYPES = "List", "Array", "list<", "large_list<", "fixed_size_list<"


class NamedCurves(NamedTuple):
    """Like a dict of curves, but the names may repeat, or be a pandas index."""

    curves: list[Any]
    names: Any


def unpack(X: CurvesLike) -> tuple[CurvesLike, Any]:
    """Turn a dict, or a frame with curves in its cells, into a list and row labels.

    Other input comes back as it is, with None for the labels. An xarray Dataset is a
    dict too, but of channels, unless each variable is one curve.
    """
    if has_tables(X):
        return as_data_array(X), None
    if isinstance(X, Mapping):
        X = NamedCurves(list(X.values()), list(X))
    if isinstance(X, NamedCurves):
        return unpack(X.curves)[0], X.names
    if isinstance(X, list | tuple) and X and all(map(is_dataset, X)):
        return list(map(variables_as_frame, X)), None
    columns = _nested_columns(X)
    if columns:
        return _curves_in_cells(columns), X.index if hasattr(X, "iloc") else None
    return X, None


def _nested_columns(X: CurvesLike) -> list[tuple[Any, Any]]:
    """Return (name, column) pairs if they hold whole curves. Refuse a mixture."""
    if hasattr(X, "to_frame"):  # a Series
        X = X.to_frame()
    if is_frame(X):
        kinds = map(str, set(X.dtypes))
        if not any(kind.startswith(("object", *_LIST_DTYPES)) for kind in kinds):
            return []
        columns = [(name, column_of(X, j)) for j, name in enumerate(X.columns)]
    elif hasattr(X, "column_names"):  # an Arrow table
        columns = list(zip(X.column_names, X.columns, strict=True))
    elif hasattr(X, "to_pylist"):  # an Arrow array
        columns = [("", X)]
    else:
        return []
    nested = [_holds_curves(column) for _, column in columns]
    if any(nested) and not all(nested):
        raise ValueError(
            f"Column {quote(columns[nested.index(False)][0])} holds single values, "
            f"but others hold whole curves. {TO_INDEX}"
        )
    return columns if any(nested) else []


def _holds_curves(column: Any) -> bool:
    """Tell by its dtype, or else by its first cell."""
    if not len(column):
        return False
    dtype = column.type if hasattr(column, "to_pylist") else column.dtype
    if str(dtype) == "object":
        return np.ndim(next(iter(column))) > 0
    return str(dtype).startswith(_LIST_DTYPES)


def _curves_in_cells(columns: list[tuple[Any, Any]]) -> list[Any]:
    """Return each row's one cell, or a frame with a channel for each of its cells."""
    cells = {name: _cells_of(column) for name, column in columns}
    if len(columns) == 1:
        return cells.popitem()[1]
    import pandas as pd

    return [
        pd.DataFrame(dict(zip(cells, map(pd.Series, row), strict=True)))
        for row in zip(*cells.values(), strict=True)
    ]


def _cells_of(column: Any) -> list[Any]:
    """Return the curves in a column. A missing one is empty."""
    cells = column.to_pylist() if hasattr(column, "to_pylist") else column
    are_missing = (cell is None or type(cell).__name__ == "NAType" for cell in cells)
    return [[] if gone else cell for cell, gone in zip(cells, are_missing, strict=True)]


def is_list(X: CurvesLike) -> bool:
    """Tell whether ``X`` is a list, a tuple or a 1-D array of objects, of curves."""
    holds_objects = getattr(X, "dtype", None) == np.dtype(object) and X.ndim == 1
    if not (isinstance(X, list | tuple) or holds_objects):
        return False
    return all(hasattr(curve, "__len__") and not isinstance(curve, str) for curve in X)


def is_ragged(X: CurvesLike) -> bool:
    """Tell whether ``X`` is a list of curves with their own clocks or lengths."""
    X, _ = unpack(X)
    if not is_list(X):
        return False
    if not isinstance(X, list | tuple):
        return True  # an array of objects, which is how NumPy holds ragged curves
    if shared_coordinate(X) is not None:
        return False
    return any(map(has_clock, X)) or len(set(map(_size, X))) > 1


def _size(curve: Any) -> tuple[int, ...]:
    """Return a curve's shape, going by its first channel if it has several."""
    first: Any = next(iter(curve), None)
    return (len(curve), len(first)) if np.ndim(first) == 1 else (len(curve),)


def has_clock(curve: Any) -> bool:
    if is_xarray(curve):
        return own_clock(curve) is not None
    is_pair = isinstance(curve, tuple) and len(curve) == 2 and np.ndim(curve[0]) == 1
    return is_pair or hasattr(curve, "iloc") or is_frame(curve)


def shared_coordinate(curves: Any) -> Array | None:
    """Return the clock of DataArrays that are the rows of one table, or None."""
    run_along_last = (is_xarray(c) and time_dimension(c) == c.dims[-1] for c in curves)
    return shared_clock(list(map(own_clock, curves))) if all(run_along_last) else None


def shared_clock(clocks: list[Array | None]) -> Array | None:
    """Return the clock that all curves have, or None."""
    known = [clock for clock in clocks if clock is not None]
    if not known or len(known) < len(clocks):
        return None
    return known[0] if all(np.array_equal(c, known[0]) for c in known) else None


def without_coordinates(X: CurvesLike) -> CurvesLike:
    """Return separate DataArrays as bare arrays, and other input as it is."""
    curves, names = unpack(X)
    if not is_list(curves) or not any(map(is_xarray, curves)):
        return X
    return NamedCurves([c.values if is_xarray(c) else c for c in curves], names)
