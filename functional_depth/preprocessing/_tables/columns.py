"""Choose a series' columns: its stamps' own times, or else a regular grid."""

from typing import Any, NamedTuple

import numpy as np

from ..._typing import Array, Integers
from ..._validation import warn
from .due_times import Grid, exact_minute_phase, mean_phase, whole_hour_phase
from .steps import (
    MAX_CELLS_PER_READING,
    Intervals,
    nearest_customary_step,
    round_step,
    step_text,
)

# A table may have so many cells in any case, and more in proportion to the readings.
_SMALL_TABLE = 5_000_000  # 40 MB for each channel
# A logger reads about once in a given step if its own is within this factor of it.
_SAME_STEP_FACTOR = 1.25
# It reads more often if over this share of its intervals is under half of that step.
_MAX_SHORT_INTERVALS = 0.25


class Columns(NamedTuple):
    """The columns of the result. Each reaches from its time up to the next one's."""

    period: Any
    times: Array  # since the start of a period
    grid: Grid | None = None  # to which the stamps are moved first

    def cells(self, elapsed: Array) -> Integers:
        """Number each stamp's cell, along the rows of a table of all periods."""
        if self.grid is not None:
            elapsed = self.grid.nearest(elapsed)
        periods, since_start = np.divmod(elapsed, self.period)
        columns = np.searchsorted(self.times, since_start, "right") - 1
        columns = np.maximum(columns, 0)  # a stray may come before the first column
        return np.asarray(periods * len(self.times) + columns)


def own_columns(elapsed: Array, period: Any) -> Columns:
    """Return a column for each time of the period at which there is a stamp."""
    return Columns(period, np.unique(elapsed % period))


def columns_at_step(elapsed: Array, period: Any, step: Any) -> Columns:
    """Return columns at a given step, with a grid that takes out the jitter first.

    Without that, a stamp that is a second early would be a whole column early.
    """
    times = Grid(period, step).times()
    logger_step = _logger_step(elapsed, period, step)
    if logger_step is None:
        return Columns(period, times)
    grid = Grid(period, logger_step, whole_hour_phase(elapsed, period, logger_step))
    return Columns(period, times, grid.refined_for(step))


def _logger_step(elapsed: Array, period: Any, given: Any) -> Any:
    """Return the step to round the stamps to, or None if they keep no step.

    A reading must get the same column in any export. So a logger that reads about once
    in the given step is rounded to that step, even if the export is too short to prove
    it regular.
    """
    intervals = Intervals(elapsed, period)
    measured = intervals.regular_step()
    if measured is None:
        is_denser = intervals.share_below(given / 2) > _MAX_SHORT_INTERVALS
        if is_denser or mean_phase(elapsed, given) is None:
            return None
        return given
    if 1 / _SAME_STEP_FACTOR < measured / given < _SAME_STEP_FACTOR:
        return given
    return round_step(measured, period)


def find_columns(elapsed: Array, period: Any) -> Columns:
    """Choose the columns for ``step="auto"``."""
    own = own_columns(elapsed, period)
    step = Intervals(elapsed, period).regular_step()
    is_exact = step is not None and not (np.diff(own.times) % step).any()
    if is_exact or _periods_agree(own, elapsed):
        return own
    n_periods = 1 + np.count_nonzero(np.diff(elapsed // period))
    max_cells = max(_SMALL_TABLE, MAX_CELLS_PER_READING * len(elapsed))
    max_columns = max_cells / n_periods
    if step is None:
        return _irregular_columns(own, elapsed, max_columns)
    return _regular_columns(elapsed, period, round_step(step, period), max_columns)


def _regular_columns(
    elapsed: Array, period: Any, step: Any, max_columns: float
) -> Columns:
    """Return a column for each step of the period, if the table can hold them."""
    # Only a phase that somebody chose is kept: any other would differ between exports.
    phase = exact_minute_phase(elapsed, period, step)
    if not phase:
        phase = whole_hour_phase(elapsed, period, step)
    grid = Grid(period, step, phase)
    if grid.size > max_columns:  # a fast logger, in a small part of each period
        return own_columns(grid.nearest(elapsed), period)._replace(grid=grid)
    return Columns(period, grid.times(), grid)


def _periods_agree(own: Columns, elapsed: Array) -> bool:
    """Tell whether every two neighbouring columns are both filled in two periods.

    A schedule passes, however uneven. The columns that jitter or a restart make do not,
    as no period has both of two such neighbours.
    """
    n_columns = len(own.times)
    if n_columns > len(elapsed) / 2 and n_columns > 1:
        return False  # too few readings to fill each column twice
    cells = own.cells(elapsed)
    is_next_filled = np.diff(cells) == 1
    left_columns = cells[:-1][is_next_filled] % n_columns
    periods_with_pair = np.bincount(left_columns, minlength=n_columns)[:-1]
    return bool((periods_with_pair >= 2).all())


def _irregular_columns(own: Columns, elapsed: Array, max_columns: float) -> Columns:
    """Keep every stamp if the table can hold them, and say what else could be done."""
    in_same_period = np.diff(elapsed // own.period) == 0
    intervals = np.diff(elapsed)[in_same_period]
    mean_interval = intervals.mean() if len(intervals) else own.period
    shortest_step = own.period / max_columns
    step = nearest_customary_step(max(mean_interval, shortest_step), own.period)
    cause = "The series has no regular step, and its stamps differ between periods."
    if len(own.times) <= max_columns:
        warn(
            f"{cause} Each of the {len(own.times)} distinct times gets a column, so "
            "the table has many gaps. To average the readings in cells, pass a step, "
            f"such as step={step_text(step)!r}. To keep them, pass step=None."
        )
        return own
    warn(
        f"{cause} A column for each of the {len(own.times)} distinct times would make "
        f"a huge table, so the readings are averaged as with step={step_text(step)!r}. "
        "Pass the step that you want, or step=None to keep every stamp."
    )
    return Columns(own.period, Grid(own.period, step).times())
