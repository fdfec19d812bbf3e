"""Curves in every accepted form. Frames and FDataGrids are known by their looks."""

import datetime
import re
from typing import Any

import numpy as np
from scipy import sparse

from .._typing import Array, CurvesLike, Floats

_ID_LABEL = re.compile(r"(.*[ _])?id|index|unnamed: \d+", re.IGNORECASE)
_NOT_NUMBERS = (str, bytes, datetime.date, datetime.timedelta, np.datetime64)
_TO_INDEX = "Drop it, or make it the row labels (in pandas, with set_index)."


def as_curves(X: CurvesLike, *, allow_nan: bool, owner: str) -> Floats:
    """Return curves as a C-ordered float64 array, which may be the caller's own."""
    if sparse.issparse(X):
        raise ValueError(
            "Sparse input is not supported, as every point of a curve counts. Pass "
            "X.toarray()."
        )
    if hasattr(X, "data_matrix"):
        X = _values_of_fdatagrid(X)
    curves = _values_of_frame(X) if is_frame(X) else as_numbers(X, "X")
    _check_shape(curves.shape)
    curves = np.ascontiguousarray(curves)
    if not np.isfinite(curves).all():
        _check_gaps(curves, allow_nan, owner)
    return curves


def as_numbers(values: Any, name: str) -> Floats:
    """Convert to float64, with NaN for whatever marks a missing value."""
    if isinstance(values, list | tuple) and any(map(np.ma.isMaskedArray, values)):
        values = [as_numbers(row, name) for row in values]
    if np.ma.isMaskedArray(values):
        visible = as_numbers(values.filled(0), name)
        return np.where(np.ma.getmaskarray(values), np.nan, visible)
    try:
        array = np.asarray(values)
    except ValueError:
        raise _ragged(name) from None
    if array.dtype.kind == "c":
        raise ValueError(
            f"Complex data not supported, as it has no order. Pass abs({name}), or the "
            "real part."
        )
    if array.dtype.kind in "biuf":
        return array.astype(np.float64, copy=False)
    numbers = np.empty(array.shape)
    for index, value in np.ndenumerate(array):
        if isinstance(value, list | tuple | np.ndarray):
            raise _ragged(name)
        if isinstance(value, (*_NOT_NUMBERS, np.timedelta64)):
            where = f"Column {index[1]} of {name}" if len(index) == 2 else name
            raise ValueError(f"{where} holds {str(value)!r}, not a number. {_TO_INDEX}")
        missing = value is None or type(value).__name__ in ("NAType", "MaskedConstant")
        numbers[index] = np.nan if missing else float(value)
    return numbers


def _ragged(name: str) -> ValueError:
    return ValueError(
        f"The curves in {name} are ragged: they differ in length. Put them on one grid "
        "with preprocessing.CurveInterpolator."
    )


def is_frame(X: Any) -> bool:
    return hasattr(X, "columns") and hasattr(X, "dtypes")


def _values_of_frame(frame: Any) -> Floats:
    labels = list(frame.columns)
    texts = [label for label in labels if isinstance(label, str)]
    for label in texts:
        if _ID_LABEL.fullmatch(label):
            raise ValueError(
                f"Column {label!r} looks like an ID, not a point of the curves. "
                f"{_TO_INDEX} If it is a point, rename it."
            )
    if 0 < len(texts) < len(labels):
        raise ValueError(
            f"Column {texts[0]!r} is named by text, unlike the points of the curves. "
            f"{_TO_INDEX} If it is a point, give all labels one type."
        )
    if all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in frame.dtypes):
        return np.asarray(frame, dtype=np.float64)
    values = np.empty(frame.shape)
    for j, label in enumerate(labels):
        column = frame.iloc[:, j] if hasattr(frame, "iloc") else frame[label]
        values[:, j] = as_numbers(column.to_numpy(), f"Column {label!r}")
    return values


def _values_of_fdatagrid(X: Any) -> Array:
    values = np.asarray(X.data_matrix)
    if values.ndim != 3 or values.shape[2] != 1:
        raise ValueError(
            "The FDataGrid must hold one variable over a one-dimensional domain, but "
            f"its data has shape {values.shape}. Select one with X.coordinates[i]."
        )
    return values[:, :, 0]


def _check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) < 2:
        raise ValueError(
            f"Expected a 2-D array with a curve in each row, but X is {len(shape)}-D. "
            "Reshape your data: X.reshape(1, -1) is a single curve."
        )
    if len(shape) > 2:
        raise ValueError(
            f"Expected a 2-D array with a curve in each row, but X is {len(shape)}-D "
            f"with shape {shape}. Select one variable, as in X[:, :, 0] or X[:, 0, :]."
        )
    if 0 in shape:
        what = "sample(s)" if shape[0] == 0 else "feature(s)"
        raise ValueError(
            f"X is empty: 0 {what} (shape={shape}) while a minimum of 1 is required. "
            "Pass curves in rows and their points in columns."
        )


def _check_gaps(curves: Floats, allow_nan: bool, owner: str) -> None:
    infinite, missing = np.isinf(curves), np.isnan(curves)
    if infinite.any():
        row, column = divmod(int(infinite.argmax()), curves.shape[1])
        raise ValueError(
            f"X contains infinity, first at row {row}, column {column}. Clip it, or "
            "make it NaN and fill the gap with preprocessing.CurveInterpolator."
        )
    if missing.all(axis=1).any():
        raise ValueError(
            f"The curve in row {missing.all(axis=1).argmax()} of X is all missing "
            "(NaN). Drop that row."
        )
    if not allow_nan:
        row, column = divmod(int(missing.argmax()), curves.shape[1])
        raise ValueError(
            f"X contains NaN, first at row {row}, column {column}, and {owner} needs "
            "complete curves. Fill the gaps with preprocessing.CurveInterpolator, or "
            "use the depth 'gbd' or 'fm', which accept gaps."
        )
