"""Curves that do not form a table: each has its own length, or its own clock."""

from typing import Any

import numpy as np

from .._typing import Array, CurvesLike, Floats
from .cells import as_numbers
from .frames import is_frame, values_of_frame
from .grid import as_clock, check_grid


def is_ragged(X: CurvesLike) -> bool:
    """Tell whether ``X`` is a list of curves with their own clocks or lengths."""
    holds_objects = getattr(X, "dtype", None) == np.dtype(object) and X.ndim == 1
    if not (isinstance(X, list | tuple) or holds_objects):
        return False
    if not all(hasattr(curve, "__len__") and not isinstance(curve, str) for curve in X):
        return False
    return holds_objects or any(map(_has_clock, X)) or len(set(map(_size, X))) > 1


def _size(curve: Any) -> tuple[int, ...]:
    first: Any = next(iter(curve), None)
    return (len(curve), len(first)) if np.ndim(first) == 1 else (len(curve),)


def _has_clock(curve: Any) -> bool:
    is_pair = isinstance(curve, tuple) and len(curve) == 2 and np.ndim(curve[0]) == 1
    return is_pair or hasattr(curve, "iloc")


def as_separate_curves(X: CurvesLike) -> list[tuple[Array | None, Floats]]:
    """Return each curve's clock, if any, and its (n_channels, n_points) values."""
    curves = []
    for row, curve in enumerate(X):
        try:
            curves.append(_as_curve(curve))
        except ValueError as error:
            raise ValueError(
                f"The curve in row {row} cannot be used. {error}"
            ) from None
    kinds = {
        "" if t is None else t.dtype.kind in "iuf" or t.dtype.kind for t, _ in curves
    }
    if len(kinds) > 1:
        raise ValueError(
            "The curves have different kinds of clock. Give all one kind, or none."
        )
    if len({len(values) for _, values in curves}) > 1:
        raise ValueError(
            "The curves differ in their number of channels. Pass each as (n_channels, "
            "n_points), or as a frame with a column for each channel."
        )
    return curves


def _as_curve(curve: Any) -> tuple[Array | None, Floats]:
    times = None
    if _has_clock(curve):
        times, curve = curve if isinstance(curve, tuple) else (curve.index, curve)
    values = values_of_frame(curve).T if is_frame(curve) else as_numbers(curve, "It")
    if values.ndim not in (1, 2):
        raise ValueError("Pass an array, a Series, a frame or a (times, values) tuple.")
    values = np.atleast_2d(values)
    if np.isinf(values).any():
        raise ValueError("It contains infinity: clip that, or make it NaN.")
    if np.isnan(values).all():
        raise ValueError("It is empty or all missing (NaN): drop it.")
    if times is None:
        return None, values
    check_grid(times, (0, values.shape[1]))
    return as_clock(times), values
