"""Curves that come one by one: in a list, a dict or the cells of a frame."""

import datetime
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._typing import Array, CurvesLike, Floats
from .cells import TO_INDEX, as_numbers, column_of
from .dimensions import as_data_array, has_tables, is_dataset, variables_as_frame
from .frames import is_frame, values_of_channels
from .grid import are_times_of_day, as_clock, check_grid
from .wording import as_text, name_rows, quote, quote_some, warn

# The names of the dtypes whose cells may hold a curve, in pandas and in polars.
_NESTED_DTYPES = "object", "List", "Array"
_TIME_TYPES = datetime.date, datetime.time, datetime.timedelta


class Curve(NamedTuple):
    """One curve, with values of shape (n_channels, n_points)."""

    clock: Array | None
    values: Floats
    channels: tuple[str, ...] = ()
    daily: bool = False  # whether the clock has times of day, which name no day


def unpack(X: CurvesLike) -> tuple[CurvesLike, Any]:
    """Turn a dict, or a frame with curves in its cells, into a list and row labels.

    Other input comes back as it is, with None for the labels. An xarray Dataset is a
    dict too, but of channels, unless each variable is one curve.
    """
    if has_tables(X):
        return as_data_array(X), None
    if isinstance(X, Mapping):
        curves, _ = unpack(list(X.values()))
        return curves, list(X)
    if isinstance(X, list | tuple) and X and all(map(is_dataset, X)):
        return list(map(variables_as_frame, X)), None
    table = X.to_frame() if hasattr(X, "iloc") and X.ndim == 1 else X
    if is_frame(table) and _has_curves_in_cells(table):
        return _curves_in_cells(table), getattr(table, "index", None)
    return X, None


def _has_curves_in_cells(frame: Any) -> bool:
    """Tell by its first row whether a frame holds whole curves. Refuse a mixture."""
    if not len(frame):
        return False
    if not any(str(dtype).startswith(_NESTED_DTYPES) for dtype in set(frame.dtypes)):
        return False
    nested = [np.ndim(_first_cell(frame, j)) > 0 for j in range(frame.shape[1])]
    if any(nested) and not all(nested):
        raise ValueError(
            f"Column {quote(frame.columns[nested.index(False)])} holds single values, "
            f"but others hold whole curves. {TO_INDEX}"
        )
    return any(nested)


def _curves_in_cells(frame: Any) -> list[Any]:
    """Return each row's one cell, or a frame with a channel for each of its cells."""
    columns = [column_of(frame, j) for j in range(frame.shape[1])]
    if len(columns) == 1:
        return list(columns[0])
    import pandas as pd

    curves = []
    for cells in zip(*columns, strict=True):
        channels = dict(zip(frame.columns, map(pd.Series, cells), strict=True))
        curves.append(pd.DataFrame(channels))
    return curves


def _first_cell(frame: Any, j: int) -> Any:
    return next(iter(column_of(frame, j)))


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
    return any(map(_has_clock, X)) or len(set(map(_size, X))) > 1


def _size(curve: Any) -> tuple[int, ...]:
    """Return a curve's shape, going by its first channel if it has several."""
    first: Any = next(iter(curve), None)
    return (len(curve), len(first)) if np.ndim(first) == 1 else (len(curve),)


def _has_clock(curve: Any) -> bool:
    is_pair = isinstance(curve, tuple) and len(curve) == 2 and np.ndim(curve[0]) == 1
    return is_pair or hasattr(curve, "iloc") or is_frame(curve)


def as_separate_curves(X: CurvesLike, channels: tuple[str, ...] = ()) -> list[Curve]:
    """Read each curve. Named channels come in the given order, or the first curve's."""
    X, labels = unpack(X)
    curves = []
    for row, curve in enumerate(X):
        try:
            curves.append(_as_curve(curve))
        except ValueError as error:
            raise ValueError(
                f"The curve in {name_rows([row], labels)} cannot be used. {error}"
            ) from None
    refuse_empty([np.isnan(curve.values).all() for curve in curves], labels)
    if len(set(map(_kind_of_clock, curves))) > 1:
        raise ValueError(
            "The curves have different kinds of clock. Give all one kind, or none."
        )
    if len({len(curve.values) for curve in curves}) > 1:
        raise ValueError(
            "The curves differ in their number of channels. Pass each as (n_channels, "
            "n_points), or as a frame with a column for each channel."
        )
    return in_one_order(curves, channels or curves[0].channels)


def _kind_of_clock(curve: Curve) -> str:
    if curve.clock is None:
        return "none"
    return {"M": "dates", "m": "time deltas"}.get(curve.clock.dtype.kind, "numbers")


def refuse_empty(is_empty: Any, labels: Any) -> None:
    """Refuse the curves that have no reading, given a flag for each curve."""
    rows = np.flatnonzero(is_empty)
    if not len(rows):
        return
    names = name_rows(rows, labels)
    if len(rows) == 1:
        subject = f"curve in {names} of X is"
    else:
        subject = f"{len(rows)} curves in {names} of X are"
    raise ValueError(
        f"The {subject} all missing (NaN) or empty. Drop such rows, in pandas with "
        "X.dropna(how='all')."
    )


def in_one_order(curves: list[Curve], wanted: tuple[str, ...]) -> list[Curve]:
    """Match named channels by name, or warn that they are matched by position."""
    unmatched = []
    for row, curve in enumerate(curves):
        names = curve.channels
        if names == wanted or len(names) != len(wanted) or len(names) < 2:
            continue
        if sorted(names) == sorted(set(wanted)):
            values = curve.values[[names.index(name) for name in wanted]]
            curves[row] = curve._replace(values=values, channels=wanted)
        else:
            unmatched.append(row)
    if unmatched:
        found = curves[unmatched[0]].channels
        warn(
            f"The channels in {name_rows(unmatched, None)} are "
            f"{quote_some(found)}, where {quote_some(wanted)} "
            "were expected. They are matched by position: rename or select the columns."
        )
    return curves


def _as_curve(curve: Any) -> Curve:
    times = None
    names: tuple[str, ...] = ()
    if isinstance(curve, tuple) and _has_clock(curve):
        times, curve = curve
    elif _has_clock(curve):
        times, curve = _split_off_clock(curve)
    if is_frame(curve):
        values = values_of_channels(curve)
        names = tuple(map(as_text, curve.columns))
    else:
        values = as_numbers(curve, "It")
    if values.ndim not in (1, 2):
        raise ValueError("Pass an array, a Series, a frame or a (times, values) tuple.")
    values = np.atleast_2d(values)
    if np.isinf(values).any():
        raise ValueError("It contains infinity: clip that, or make it NaN.")
    if times is None or not values.size:
        return Curve(None, values, names)
    check_grid(times, (0, values.shape[1]))
    return Curve(as_clock(times), values, names, are_times_of_day(times))


def _split_off_clock(curve: Any) -> tuple[Any, Any]:
    """Return the times and the values of a Series or a frame.

    The times are a frame's one column of times, or else the index. polars has no index,
    so there they are the row numbers.
    """
    names = list(curve.columns) if is_frame(curve) and len(curve) else []
    timed = [
        j for j in range(len(names)) if isinstance(_first_cell(curve, j), _TIME_TYPES)
    ]
    if len(timed) == 1 and len(names) > 1:
        channels = [name for j, name in enumerate(names) if j != timed[0]]
        return column_of(curve, timed[0]), curve[channels]
    times = curve.index if hasattr(curve, "iloc") else np.arange(len(curve))
    return times, curve
