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
    as_separate_curves,
    describe,
    has_channels,
    is_ragged,
    unpack,
)


class Table(NamedTuple):
    """Curves on one grid. ``form`` describes the first batch, without its rows."""

    readings: Floats
    form: Description

    @classmethod
    def of(cls, X: CurvesLike, described: Description) -> "Table":
        frame = None if described.frame is None else described.frame.head(0)
        # An array keeps an axis for its one channel, if it had one.
        empty = (X if type(X) is np.ndarray else described.values)[:0]
        form = described._replace(values=empty, rows=None, frame=frame)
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
            return self.form._replace(values=values)
        return values.reshape(-1, *self.form.values.shape[1:])


class Separate(NamedTuple):
    """Curves with their own lengths or clocks, in two arrays of objects."""

    readings: Array  # each of shape (n_channels, n_points)
    items: Array  # as they were given

    def take(self, rows: Integers) -> "Separate":
        return Separate(self.readings[rows], self.items[rows])

    def as_table(self) -> Floats:
        """Pad the curves with NaN. Twice their usual length tells them apart."""
        n_points = 2 * int(np.median([curve.shape[1] for curve in self.readings]))
        table = np.full((len(self.items), len(self.readings[0]), n_points), np.nan)
        for row, curve in zip(table, self.readings, strict=True):
            row[:, : curve.shape[1]] = curve[:, :n_points]
        return table

    def as_separate(self) -> "Separate":
        return self

    def as_input(self, names: Array, is_ours: bool) -> CurvesLike:
        items = list(self.items)
        return items if is_ours else copy.deepcopy(items)


Curves = Table | Separate


def read_curves(X: CurvesLike, has_steps: bool) -> tuple[Curves, Any]:
    """Return a copy of the curves, and their names or None."""
    if has_steps and is_ragged(X):
        items, names = unpack(X)
        readings = [curve.values.copy() for curve in as_separate_curves(X)]
        return Separate(_objects(readings), _objects(copy.deepcopy(items))), names
    described = describe(X, allow_nan=lambda: True, owner="DepthMonitor")
    names = described.rows
    if names is not None and any(name is None for name in names):
        names = None
    return Table.of(X, described), names


def join(first: Curves, second: Curves) -> Curves:
    """Append curves. Tables of different shapes become separate curves."""
    are_tables = isinstance(first, Table) and isinstance(second, Table)
    if not are_tables or first.readings.shape[1:] != second.readings.shape[1:]:
        pairs = zip(first.as_separate(), second.as_separate(), strict=True)
        return Separate(*map(np.concatenate, pairs))
    return first._replace(readings=np.concatenate([first.readings, second.readings]))


def _objects(items: Iterable[Any]) -> Array:
    return np.fromiter(items, dtype=object)


def _pandas_frame(empty: Any, table: Floats, names: Array) -> Any:
    import pandas as pd

    if has_channels(empty):  # its channels may alternate, and the table's do not
        channels, _ = empty.columns.get_level_values(0).factorize()
        table = table[:, channels.argsort(kind="stable").argsort()]
    index = pd.Index(list(names))
    if index.nlevels == empty.index.nlevels:
        index.names = empty.index.names
    return pd.DataFrame(table, index, empty.columns)
