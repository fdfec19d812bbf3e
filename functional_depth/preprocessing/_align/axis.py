"""Where the points of a curve lie on the template's axis, before any warp.

Three coordinates are used. A *column* indexes a curve's own points, and may be
fractional. A *time* is the share of a curve's duration that has passed, from 0 to 1. A
*position* is a column of the template, rescaled to run from 0 to 1. On an even clock,
times and positions are the same.
"""

from typing import NamedTuple, Self

import numpy as np

from ..._numerics.channels import with_channels
from ..._numerics.interpolation import (
    columns_to_times,
    domain_shares,
    read_at,
    times_to_columns,
)
from ..._typing import Booleans, Floats
from ..._validation import Curve, Description, check_grid, is_even, is_ordered, warn

# A list shares an uneven clock if its median clock is further from an even one than so
# many times the scatter of its clocks. Any less may be mere jitter in the stamps.
_MIN_UNEVENNESS = 2


class PaddedCurves(NamedTuple):
    """Curves with their times, padded with NaN to one length."""

    values: Floats  # (n_curves, n_channels, n_points)
    times: Floats  # (n_curves, n_points): from 0 to 1, and NaN in the padding
    has_clock: Booleans  # (n_curves,): if not, a curve's times merely count its points

    @property
    def last_columns(self) -> Floats:
        """The column of each curve's last point before the padding."""
        return np.asarray((~np.isnan(self.times)).sum(axis=1) - 1.0)

    def packed(self) -> Floats:
        """Return one array, which can be sorted and cut into blocks of rows.

        ``times`` and ``has_clock`` become two more channels.
        """
        flags = np.broadcast_to(self.has_clock[:, None], self.times.shape)
        channels = [self.values, self.times[:, None], flags[:, None]]
        return np.concatenate(channels, axis=1)

    @classmethod
    def unpack(cls, rows: Floats) -> Self:
        """Undo `packed`."""
        return cls(values=rows[:, :-2], times=rows[:, -2], has_clock=rows[:, -1, 0] > 0)


class TemplateAxis(NamedTuple):
    """The template's points, and how curves are laid beside them.

    Warps are found on positions and not on times, so that the dense part of an uneven
    clock keeps its weight.

    Attributes
    ----------
    direction : int
        1 if the template's clock ascends, and -1 if it descends. A curve whose clock
        runs the other way is reversed. With 0, as in old pickles, none is.
    times : ndarray of shape (n_points,) or None
        The times of the template's points, or None if they are evenly spaced.
    keeps_late_gaps : bool
        Whether NaN at a curve's end is a gap. Otherwise it is padding.
    """

    direction: int
    times: Floats | None
    keeps_late_gaps: bool

    @classmethod
    def of_table(cls, table: Description) -> Self:
        """Return the axis of a table's columns."""
        last_columns = _last_observed_columns(with_channels(table.values))
        mostly_complete = _is_majority(last_columns == table.values.shape[-1] - 1)
        clock = clock_of_columns(table)
        if clock is None:
            return cls(direction=1, times=None, keeps_late_gaps=mostly_complete)
        return cls(
            direction=1 if clock[-1] > clock[0] else -1,
            times=None if is_even(clock) else domain_shares(clock),
            keeps_late_gaps=mostly_complete,
        )

    @classmethod
    def of_list(cls, curves: list[Curve]) -> Self:
        """Return an ascending axis. It is uneven if the curves share such a clock."""
        _warn_if_descending(curves)
        axis = cls(direction=1, times=None, keeps_late_gaps=False)
        padded = axis.lay_out(curves)
        is_complete = padded.last_columns == padded.times.shape[1] - 1
        axis = axis._replace(keeps_late_gaps=_is_majority(is_complete))
        if not padded.has_clock.any():
            return axis
        return axis._replace(times=_shared_uneven_clock(padded))

    def lay_out(self, curves: list[Curve]) -> PaddedCurves:
        """Put separate curves in one table, each in the direction of this axis."""
        n_channels = len(curves[0].values)
        n_points = max(curve.values.shape[1] for curve in curves)
        table = np.full((len(curves), n_channels, n_points), np.nan)
        clocks = np.full((len(curves), n_points), np.nan)
        for row, curve in enumerate(curves):
            clock, values = self._oriented(curve)
            table[row, :, : len(clock)] = values
            clocks[row, : len(clock)] = clock
        return self._with_times(table, clocks, has_clock=curves[0].clock is not None)

    def lay_out_table(self, X: Floats) -> PaddedCurves:
        """Take the columns of ``X`` for the template's own points."""
        columns = np.arange(X.shape[2], dtype=float)
        return self._with_times(X, np.tile(columns, (len(X), 1)), has_clock=False)

    def _oriented(self, curve: Curve) -> tuple[Floats, Floats]:
        """Return a curve's clock and its values, in the direction of this axis."""
        values = curve.values
        columns = np.arange(values.shape[1], dtype=float)
        if curve.clock is None:
            return columns, values
        clock = check_grid(curve.clock, values.shape)
        if self.direction * (clock[-1] - clock[0]) < 0:
            clock = clock[::-1]
            values = values[:, ::-1]
        # Columns stand in for an even clock, as they are free of its rounding errors.
        return (columns if is_even(clock) else clock), values

    def _with_times(self, X: Floats, clocks: Floats, has_clock: bool) -> PaddedCurves:
        """Turn ``clocks``, which this overwrites, into times from 0 to 1."""
        if not self.keeps_late_gaps:
            is_padding = np.arange(X.shape[2]) > _last_observed_columns(X)[:, None]
            clocks[is_padding] = np.nan
        return PaddedCurves(X, domain_shares(clocks), np.full(len(X), has_clock))

    def columns(self, curves: PaddedCurves, positions: Floats) -> Floats:
        """Turn one row of positions for each curve into that curve's own columns."""
        last_columns = curves.last_columns
        columns = positions * last_columns[:, None]
        for row in np.flatnonzero(curves.has_clock):
            own_times = curves.times[row, : int(last_columns[row]) + 1]
            columns[row] = times_to_columns(self._times_at(positions[row]), own_times)
        return columns

    def _times_at(self, positions: Floats) -> Floats:
        if self.times is None:
            return positions
        return columns_to_times(positions, self.times, relative=True)

    def limit_shifts(self, warps: Floats, max_shift: float) -> Floats:
        """Clip warps, given as positions, so that none exceeds ``max_shift`` in time.

        The search bounds only positions, and where a clock is sparse, a few points
        cover a long time.
        """
        if self.times is None:
            return warps
        earliest = times_to_columns(self.times - max_shift, self.times, relative=True)
        latest = times_to_columns(self.times + max_shift, self.times, relative=True)
        return warps.clip(earliest, latest)

    def resample_evenly(self, curves: PaddedCurves) -> Floats:
        """Read each curve at evenly spaced positions, as many as it has points."""
        if not curves.has_clock.any():
            return curves.values
        n_points = curves.times.shape[1]
        positions = np.arange(n_points) / curves.last_columns.clip(1)[:, None]
        return read_at(curves.values, self.columns(curves, positions.clip(max=1)))


def clock_of_columns(table: Description) -> Floats | None:
    """Return a table's grid, or else its labels if they are a clock, as numbers.

    It is None for labels that are out of order, or that merely count 0, 1, 2 and so on.
    """
    clock = table.clock if table.grid is None else table.grid
    if clock is None or len(clock) < 2 or not is_ordered(clock):
        return None
    if clock.dtype.kind in "iuf" and not np.isfinite(clock).all():
        return None
    times = check_grid(clock, table.values.shape)
    return None if np.array_equal(times, np.arange(len(times))) else times


def _last_observed_columns(X: Floats) -> Floats:
    """Return the column of each curve's last reading, in any channel."""
    observed = np.asarray(~np.isnan(X).all(axis=1))
    n_trailing_gaps = observed[:, ::-1].argmax(axis=1)
    return np.asarray(X.shape[2] - 1.0 - n_trailing_gaps)


def _is_majority(flags: Booleans) -> bool:
    return bool(flags.mean() > 0.5)


def _shared_uneven_clock(curves: PaddedCurves) -> Floats | None:
    """Return the median clock, if the curves keep closer to it than to an even one."""
    even = np.linspace(0, 1, curves.times.shape[1])
    columns = even * curves.last_columns[:, None]
    clocks = read_at(curves.times[:, None], columns)[:, 0]  # now all of one length
    median_clock = np.median(clocks, axis=0)
    scatter = np.median(np.abs(clocks - median_clock).max(axis=1))
    unevenness = np.abs(median_clock - even).max()
    if is_even(median_clock) or unevenness <= _MIN_UNEVENNESS * scatter:
        return None
    return np.asarray(median_clock)


def _warn_if_descending(curves: list[Curve]) -> None:
    """Warn that most curves will be reversed, unless their clocks are dates or times.

    Those may just be listed newest first, but wavenumbers are often meant to descend.
    """
    clocks = [curve.clock for curve in curves if curve.clock is not None]
    if not clocks or clocks[0].dtype.kind in "mM":
        return
    if _is_majority(np.array([clock[-1] < clock[0] for clock in clocks])):
        warn(
            "These curves are listed from their highest grid point to their lowest, "
            "but the aligned ones will run from the lowest to the highest. Sort them, "
            "or pass a table, whose columns keep their order."
        )
