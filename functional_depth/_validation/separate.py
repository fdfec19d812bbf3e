"""Curves that come one by one: in a list, a dict or the cells of a frame."""

import datetime
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._typing import Array, CurvesLike, Floats
from .cells import TO_INDEX, as_numbers
from .dimensions import as_data_array, has_tables, is_dataset, variables_as_frame
from .frames import column_of, is_frame, values_of_channels
from .grid import are_times_of_day, as_clock, check_grid
from .wording import as_text, name_rows, quote, quote_some, warn


class Curve(NamedTuple):
    """One curve, with values of shape (n_channels, n_points)."""

    clock: Array | None
    values: Floats
    channels: tuple[str, ...] = ()
    daily: bool = False  # whether the clock has times of day, which name no day


def unpack(X: CurvesLike) -> tuple[CurvesLike, Any]:
    """Turn a dict, or a frame with curves in its cells, into a list and row labels.

    An xarray Dataset is a dict too, but of channels, unless each variable is one curve.
    """
    if has_tables(X):
        return as_data_array(X), None
    if isinstance(X, Mapping):
        return unpack(list(X.values()))[0], list(X)
    if isinstance(X, list | tuple) and X and all(map(is_dataset, X)):
        return list(map(variables_as_frame, X)), None
    table = X.to_frame() if hasattr(X, "iloc") and X.ndim == 1 else X
    if (
        not is_frame(table)
        or not len(table)
        or not any(
            str(kind).startswith(("object", "List", "Array"))
            for kind in set(table.dtypes)
        )
    ):
        return X, None
    columns = [column_of(table, j) for j in range(table.shape[1])]
    nested = [np.ndim(next(iter(column))) > 0 for column in columns]
    if not any(nested):
        return X, None
    if not all(nested):
        raise ValueError(
            f"Column {quote(table.columns[nested.index(False)])} holds single values, "
            f"but others hold whole curves. {TO_INDEX}"
        )
    rows = getattr(table, "index", None)
    if len(columns) == 1:
        return list(columns[0]), rows
    import pandas as pd

    runs = (map(pd.Series, cells) for cells in zip(*columns, strict=True))
    return [
        pd.DataFrame(dict(zip(table.columns, run, strict=True))) for run in runs
    ], rows


def is_list(X: CurvesLike) -> bool:
    holds_objects = getattr(X, "dtype", None) == np.dtype(object) and X.ndim == 1
    if not (isinstance(X, list | tuple) or holds_objects):
        return False
    return all(hasattr(curve, "__len__") and not isinstance(curve, str) for curve in X)


def is_ragged(X: CurvesLike) -> bool:
    """Tell whether ``X`` is a list of curves with their own clocks or lengths."""
    X, _ = unpack(X)
    return is_list(X) and (
        not isinstance(X, list | tuple)
        or any(map(_has_clock, X))
        or len(set(map(_size, X))) > 1
    )


def _size(curve: Any) -> tuple[int, ...]:
    first: Any = next(iter(curve), None)
    return (len(curve), len(first)) if np.ndim(first) == 1 else (len(curve),)


def _has_clock(curve: Any) -> bool:
    is_pair = isinstance(curve, tuple) and len(curve) == 2 and np.ndim(curve[0]) == 1
    return is_pair or hasattr(curve, "iloc") or is_frame(curve)


def as_separate_curves(X: CurvesLike, channels: tuple[str, ...] = ()) -> list[Curve]:
    """Read each curve. Named channels come in the given order, or the first curve's."""
    (X, labels), curves = unpack(X), []
    for row, curve in enumerate(X):
        try:
            curves.append(_as_curve(curve))
        except ValueError as error:
            raise ValueError(
                f"The curve in {name_rows([row], labels)} cannot be used. {error}"
            ) from None
    refuse_empty([np.isnan(curve.values).all() for curve in curves], labels)
    kinds = {
        "" if c.clock is None else c.clock.dtype.kind in "iuf" or c.clock.dtype.kind
        for c in curves
    }
    if len(kinds) > 1:
        raise ValueError(
            "The curves have different kinds of clock. Give all one kind, or none."
        )
    if len({len(curve.values) for curve in curves}) > 1:
        raise ValueError(
            "The curves differ in their number of channels. Pass each as (n_channels, "
            "n_points), or as a frame with a column for each channel."
        )
    return in_one_order(curves, channels or curves[0].channels)


def refuse_empty(empty: Any, labels: Any) -> None:
    rows = np.flatnonzero(empty)
    if len(rows):
        one, several = "curve in {} of X is", f"{len(rows)} curves in {{}} of X are"
        subject = (several if len(rows) > 1 else one).format(name_rows(rows, labels))
        raise ValueError(
            f"The {subject} all missing (NaN) or empty. Drop such rows, in pandas with "
            "X.dropna(how='all')."
        )


def in_one_order(curves: list[Curve], wanted: tuple[str, ...]) -> list[Curve]:
    """Match named channels by name, or warn that they are matched by position."""
    others = []
    for row, curve in enumerate(curves):
        names = curve.channels
        if names == wanted or len(names) != len(wanted) or len(names) < 2:
            continue
        if sorted(names) == sorted(set(wanted)):
            values = curve.values[[names.index(name) for name in wanted]]
            curves[row] = curve._replace(values=values, channels=wanted)
        else:
            others.append(row)
    if others:
        warn(
            f"The channels in {name_rows(others, None)} are "
            f"{quote_some(curves[others[0]].channels)}, where {quote_some(wanted)} "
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
        values, names = values_of_channels(curve), tuple(map(as_text, curve.columns))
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
    """Take a frame's one column of times, or else its index. In polars rows count."""
    kinds = datetime.date, datetime.time, datetime.timedelta
    names = list(curve.columns) if is_frame(curve) and len(curve) else []
    timed = [
        j
        for j in range(len(names))
        if isinstance(next(iter(column_of(curve, j))), kinds)
    ]
    if len(timed) == 1 and len(names) > 1:
        rest = [name for j, name in enumerate(names) if j != timed[0]]
        return column_of(curve, timed[0]), curve[rest]
    return (curve.index if hasattr(curve, "iloc") else np.arange(len(curve))), curve
