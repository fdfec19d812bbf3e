"""Hold copies of curves from several batches, and hand them on as they were given.

The steps of a pipeline are refitted to the window, so they must get what the user
would give them: a frame as a frame, and ragged runs as a list.
"""

import copy
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from .._numerics.channels import side_by_side, with_channels
from .._typing import Array, CurvesLike, Floats, Integers
from .._validation import (
    Description,
    NamedCurves,
    as_separate_curves,
    describe,
    has_channels,
    is_ragged,
    unpack,
)


class Table(NamedTuple):
    """Curves on one grid. ``form`` describes the first batch, cut down to no rows."""

    readings: Floats
    form: Description

    @classmethod
    def of(cls, X: CurvesLike, described: Description) -> "Table":
        frame = None if described.frame is None else described.frame.head(0)
        # An array keeps an axis for its one channel, if it had one.
        empty = (X if type(X) is np.ndarray else described.values)[:0]
        rows = None if described.rows is None else described.rows[:0]
        form = described._replace(values=empty, rows=rows, frame=frame)
        return cls(described.values.copy(), copy.deepcopy(form))

    def take(self, rows: Integers) -> "Table":
        return Table(self.readings[rows], self.form)

    def as_table(self) -> Floats:
        return self.readings

    def as_separate(self) -> "Separate":
        clock = self.form.clock
        items = [row if clock is None else (clock, row) for row in self.readings]
        return Separate(_objects(with_channels(self.readings)), _objects(items))

    def as_input(self, names: Array, is_ours: bool) -> CurvesLike:
        """Return a copy. Only our own estimators read the labels of a description."""
        values = self.readings.copy()
        frame = self.form.frame
        if hasattr(frame, "iloc"):
            return _pandas_frame(frame, side_by_side(values), names)
        if frame is not None:
            return type(frame)(values, schema=frame.columns, orient="row")
        if is_ours:
            rows = (
                None if self.form.rows is None else _names_like(self.form.rows, names)
            )
            return self.form._replace(values=values, rows=rows)
        return values.reshape(-1, *self.form.values.shape[1:])


class Separate(NamedTuple):
    """Curves with their own lengths or clocks, in two arrays of objects."""

    readings: Array  # each of shape (n_channels, n_points)
    items: Array  # as they were given
    index: Any = None  # an empty copy of their pandas index, if they had one

    def take(self, rows: Integers) -> "Separate":
        return Separate(self.readings[rows], self.items[rows], self.index)

    def as_table(self) -> Floats:
        """Pad the curves with NaN. Twice their usual length tells them apart."""
        # Without its blank channels, which one export may have and another may lack.
        curves = [curve[~np.isnan(curve).all(axis=1)] for curve in self.readings]
        n_points = 2 * int(np.median([c.shape[1] for c in curves if c.size]))
        table = np.full((len(curves), max(map(len, curves)), n_points), np.nan)
        for row, curve in zip(table, curves, strict=True):
            row[: len(curve), : curve.shape[1]] = curve[:, :n_points]
        return table

    def as_separate(self) -> "Separate":
        return self

    def as_input(self, names: Array, is_ours: bool) -> CurvesLike:
        if is_ours:
            return NamedCurves(list(self.items), _names_like(self.index, names))
        items = copy.deepcopy(list(self.items))
        if self.index is None:
            return items
        import pandas as pd

        return pd.Series(_objects(items), _names_like(self.index, names))


Curves = Table | Separate


def read_curves(
    X: CurvesLike, has_steps: bool, allow_empty: bool
) -> tuple[Curves, Any]:
    """Return a copy of the curves, and their names or None."""
    if has_steps and is_ragged(X):
        items, names = unpack(X)
        curves = as_separate_curves(X, allow_empty=allow_empty)
        readings = [curve.values.copy() for curve in curves]
        index = names[:0].copy(deep=True) if hasattr(names, "nlevels") else None
        items = _objects(copy.deepcopy(items))
        return Separate(_objects(readings), items, index), names
    described = describe(
        X, allow_nan=lambda: True, owner="DepthMonitor", allow_empty=allow_empty
    )
    names = described.rows
    if names is not None and any(name is None for name in names):
        names = None
    return Table.of(X, described), names


def join(first: Curves, second: Curves) -> Curves:
    """Append curves. Tables of different shapes become separate curves."""
    are_tables = isinstance(first, Table) and isinstance(second, Table)
    if not are_tables or first.readings.shape[1:] != second.readings.shape[1:]:
        first, second = first.as_separate(), second.as_separate()
        readings = np.concatenate([first.readings, second.readings])
        items = np.concatenate([first.items, second.items])
        return Separate(readings, items, first.index)
    return first._replace(readings=np.concatenate([first.readings, second.readings]))


def _objects(items: Iterable[Any]) -> Array:
    return np.fromiter(items, dtype=object)


def _pandas_frame(empty: Any, table: Floats, names: Array) -> Any:
    import pandas as pd

    if has_channels(empty):  # its channels may alternate, and the table's do not
        channels, _ = empty.columns.get_level_values(0).factorize()
        table = table[:, channels.argsort(kind="stable").argsort()]
    return pd.DataFrame(table, _names_like(empty.index, names), empty.columns)


def _names_like(empty: Any, names: Array) -> Any:
    """Keep an index's level names and categoricals: they may be a context."""
    if not hasattr(empty, "nlevels"):
        return list(names)
    import pandas as pd

    index = pd.Index(list(names))
    if index.nlevels != empty.nlevels:
        return index
    levels = [index.get_level_values(k) for k in range(index.nlevels)]
    for k, level in enumerate(levels):
        if isinstance(empty.get_level_values(k), pd.CategoricalIndex):
            levels[k] = pd.CategoricalIndex(level)
    if isinstance(index, pd.MultiIndex):
        return pd.MultiIndex.from_arrays(levels, names=empty.names)
    return levels[0].rename(empty.names[0])
