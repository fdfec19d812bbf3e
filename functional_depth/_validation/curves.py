"""Curves in every accepted form, as one clean array."""

import numpy as np
from scipy import sparse

from .._typing import Array, CurvesLike, Floats
from .cells import as_numbers
from .dimensions import is_xarray, roles
from .frames import is_frame, values_of_frame


def as_curves(X: CurvesLike, *, allow_nan: bool, owner: str) -> Floats:
    """Return curves as a C-ordered float64 array, which may be the caller's own.

    Its shape is (n_curves, n_points), or (n_curves, n_channels, n_points) if there are
    two channels or more.
    """
    if sparse.issparse(X):
        raise ValueError(
            "Sparse input is not supported, as every point of a curve counts. Pass "
            "X.toarray()."
        )
    curves = values_of_frame(X) if is_frame(X) else as_numbers(_unwrap(X), "X")
    _check_shape(curves.shape)
    if curves.ndim == 3 and 1 in curves.shape[1:]:
        curves = curves.reshape(len(curves), -1)
    curves = np.ascontiguousarray(curves)
    if not np.isfinite(curves).all():
        _check_gaps(curves, allow_nan, owner)
    return curves


def _unwrap(X: CurvesLike) -> CurvesLike:
    if is_xarray(X):
        return np.transpose(X.values, [X.dims.index(name) for name in roles(X)])
    if not hasattr(X, "data_matrix"):
        return X
    values = np.asarray(X.data_matrix)
    if values.ndim != 3:
        raise ValueError(
            "The FDataGrid must hold curves over a one-dimensional domain, but its "
            f"data has shape {values.shape}. Pass one slice of each surface."
        )
    return values.transpose(0, 2, 1)


def _check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) < 2:
        raise ValueError(
            f"Expected a 2-D array with a curve in each row, but X is {len(shape)}-D. "
            "Reshape your data: X.reshape(1, -1) is a single curve."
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


def _check_gaps(curves: Floats, allow_nan: bool, owner: str) -> None:
    if np.isinf(curves).any():
        raise ValueError(
            f"X contains infinity, first at {_first(np.isinf(curves))}. Clip it, or "
            "make it NaN and fill the gap with preprocessing.CurveInterpolator."
        )
    missing = np.isnan(curves)
    empty = missing.reshape(len(curves), -1).all(axis=1)
    if empty.any():
        raise ValueError(
            f"The curve in row {empty.argmax()} of X is all missing (NaN). Drop that "
            "row."
        )
    if not allow_nan:
        raise ValueError(
            f"X contains NaN, first at {_first(missing)}, and {owner} needs complete "
            "curves. Fill the gaps with preprocessing.CurveInterpolator, or use the "
            "depth 'auto', 'gbd' or 'fm', which accept gaps."
        )


def _first(where: Array) -> str:
    row, *channel, column = np.unravel_index(where.argmax(), where.shape)
    return f"row {row}, {''.join(f'channel {c}, ' for c in channel)}column {column}"


def check_same_channels(shape: tuple[int, ...], n_channels: int, owner: str) -> None:
    """Refuse curves of this shape, unless they have so many channels."""
    found = count_channels(shape)
    if found != n_channels:
        raise ValueError(
            f"X has {found} channel(s), but {owner} has {n_channels}. Pass the same "
            "channels, as (n_curves, n_channels, n_points); X[None] is a single curve."
        )


def count_channels(shape: tuple[int, ...]) -> int:
    return shape[1] if len(shape) == 3 else 1
