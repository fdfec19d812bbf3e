"""Where the points of a curve lie on the template's axis, before any warp."""

from typing import NamedTuple, Self

import numpy as np

from ..._numerics.channels import with_channels
from ..._numerics.resampling import read_at
from ..._typing import Booleans, Floats
from ..._validation import Curve, Description, check_grid, is_even, is_ordered, warn


class Timed(NamedTuple):
    """Curves of shape (n_curves, n_channels, n_points), padded with NaN."""

    values: Floats
    times: Floats  # of each point, from 0 to 1, and NaN in the padding
    clocked: Booleans  # for each curve: if not, its times merely count its points

    @property
    def ends(self) -> Floats:
        """The column of each curve's last point."""
        return np.asarray((~np.isnan(self.times)).sum(axis=1) - 1.0)

    def packed(self) -> Floats:
        """Return one array, which can be sorted and cut into blocks of rows."""
        flags = np.broadcast_to(self.clocked[:, None], self.times.shape)
        return np.concatenate(
            [self.values, self.times[:, None], flags[:, None]], axis=1
        )

    @classmethod
    def unpack(cls, rows: Floats) -> Self:
        return cls(rows[:, :-2], rows[:, -2], rows[:, -1, 0] > 0)


class TemplateAxis(NamedTuple):
    """The template's points, and how curves are laid beside them.

    Warps count in points, so that the dense part of an uneven clock keeps its weight.
    """

    direction: int  # of its clock: 1 or -1, or 0 to take each curve as it comes
    times: Floats | None  # from 0 to 1, if they are uneven
    keeps_late_gaps: bool  # or else NaN at a curve's end is padding

    @classmethod
    def of_table(cls, table: Description) -> Self:
        lasts = last_readings(with_channels(table.values))
        complete = _is_most(lasts == table.values.shape[-1] - 1)
        clock = clock_of_columns(table)
        if clock is None:
            return cls(1, None, complete)
        direction = 1 if clock[-1] > clock[0] else -1
        return cls(direction, None if is_even(clock) else _shares(clock), complete)

    @classmethod
    def of_list(cls, curves: list[Curve]) -> Self:
        _warn_if_descending(curves)
        timed = cls(1, None, False).lay_out(curves)
        complete = _is_most(timed.ends == timed.times.shape[1] - 1)
        timed = cls(1, None, complete).lay_out(curves)
        return cls(1, _shared_clock(timed) if timed.clocked.any() else None, complete)

    def lay_out(self, curves: list[Curve]) -> Timed:
        n_points = max(curve.values.shape[1] for curve in curves)
        table = np.full((len(curves), len(curves[0].values), n_points), np.nan)
        clocks = np.full((len(curves), n_points), np.nan)
        for row, (clock, values, *_) in enumerate(curves):
            length = values.shape[1]
            counts = np.arange(length, dtype=float)
            times = counts if clock is None else check_grid(clock, values.shape)
            if clock is not None and self.direction * (times[-1] - times[0]) < 0:
                times, values = times[::-1], values[:, ::-1]
            table[row, :, :length] = values
            clocks[row, :length] = counts if is_even(times) else times
        return self._timed(table, clocks, curves[0].clock is not None)

    def lay_out_table(self, X: Floats) -> Timed:
        """Take the columns for the template's own points."""
        columns = np.arange(X.shape[2], dtype=float)
        return self._timed(X, np.tile(columns, (len(X), 1)), False)

    def _timed(self, X: Floats, clocks: Floats, clocked: bool) -> Timed:
        if not self.keeps_late_gaps:
            clocks[np.arange(X.shape[2]) > last_readings(X)[:, None]] = np.nan
        elapsed = np.abs(clocks - clocks[:, :1])
        durations = np.nanmax(elapsed, axis=1, keepdims=True)
        times = elapsed / np.where(durations > 0, durations, 1)
        return Timed(X, times, np.full(len(X), clocked))

    def columns(self, curves: Timed, places: Floats) -> Floats:
        """Turn places on this axis, from 0 to 1, into each curve's own columns."""
        columns = places * curves.ends[:, None]
        for row in np.flatnonzero(curves.clocked):
            times = curves.times[row, : int(curves.ends[row]) + 1]
            columns[row] = np.interp(self.at(places[row]), times, range(len(times)))
        return columns

    def at(self, places: Floats) -> Floats:
        """Return the times of places on this axis."""
        if self.times is None:
            return places
        return np.asarray(
            np.interp(places, np.linspace(0, 1, len(self.times)), self.times)
        )

    def within(self, places: Floats, max_shift: float) -> Floats:
        """Bound warps in time too: where a clock is sparse, a few points are long."""
        if self.times is None:
            return places
        even = np.linspace(0, 1, len(self.times))
        earliest = np.interp(self.times - max_shift, self.times, even)
        latest = np.interp(self.times + max_shift, self.times, even)
        return places.clip(earliest, latest)

    def evenly(self, curves: Timed) -> Floats:
        """Read each curve at even places on this axis, as many as it has points."""
        if not curves.clocked.any():
            return curves.values
        places = np.arange(curves.times.shape[1]) / curves.ends.clip(1)[:, None]
        return read_at(curves.values, self.columns(curves, places.clip(max=1)))


def last_readings(X: Floats) -> Floats:
    """Return the column of each curve's last reading."""
    seen = np.asarray(~np.isnan(X).all(axis=1))
    return np.asarray(X.shape[2] - 1.0 - seen[:, ::-1].argmax(axis=1))


def clock_of_columns(table: Description) -> Floats | None:
    """Return a table's grid, or its labels if they are a clock and no mere count."""
    clock = table.clock if table.grid is None else table.grid
    if clock is None or len(clock) < 2 or not is_ordered(clock):
        return None
    if clock.dtype.kind in "iuf" and not np.isfinite(clock).all():
        return None
    times = check_grid(clock, table.values.shape)
    return None if np.array_equal(times, np.arange(len(times))) else times


def _is_most(marks: Booleans) -> bool:
    return bool(marks.mean() > 0.5)


def _shares(clock: Floats) -> Floats:
    return np.asarray((clock - clock[0]) / (clock[-1] - clock[0]))


def _shared_clock(curves: Timed) -> Floats | None:
    """Return the typical clock, if the curves keep closer to it than to an even one."""
    even = np.linspace(0, 1, curves.times.shape[1])
    clocks = read_at(curves.times[:, None], even * curves.ends[:, None])[:, 0]
    shared = np.median(clocks, axis=0)
    scatter = np.median(np.abs(clocks - shared).max(axis=1))
    if is_even(shared) or np.abs(shared - even).max() <= 2 * scatter:
        return None
    return np.asarray(shared)


def _warn_if_descending(curves: list[Curve]) -> None:
    """Times may be listed newest first, but wavenumbers are often meant to descend."""
    clocks = [curve.clock for curve in curves if curve.clock is not None]
    if not clocks or clocks[0].dtype.kind in "mM":
        return
    if _is_most(np.array([clock[-1] < clock[0] for clock in clocks])):
        warn(
            "These curves are listed from their highest grid point to their lowest, "
            "but the aligned ones will run from the lowest to the highest. Sort them, "
            "or pass a table, whose columns keep their order."
        )
