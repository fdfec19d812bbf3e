"""Choose a series' columns: its stamps' own times, or else a regular grid."""

from typing import Any, NamedTuple

import numpy as np

from ..._typing import Array, Integers
from ..._validation import warn
from .grid import Grid, exact_minute, steady_phase, usual_hour
from .steps import (
    MOST_CELLS_PER_READING,
    Intervals,
    round_step,
    step_near,
    step_text,
)

# A table may have so many cells in any case, and more in proportion to the readings.
_SMALL_TABLE = 5_000_000


class Columns(NamedTuple):
    """Times since a period's start. Each column reaches up to the next.

    In this module, ``elapsed`` is sorted and distinct, and counts from some period's
    start.
    """

    period: Any
    times: Array
    grid: Grid | None = None  # to which the stamps are moved first

    def cells(self, elapsed: Array) -> Integers:
        """Number each stamp's cell, along the rows of a table of all periods."""
        if self.grid is not None:
            elapsed = self.grid.nearest(elapsed)
        periods, since = np.divmod(elapsed, self.period)
        columns = np.maximum(np.searchsorted(self.times, since, "right") - 1, 0)
        return np.asarray(periods * len(self.times) + columns)


def own_columns(elapsed: Array, period: Any) -> Columns:
    return Columns(period, np.unique(elapsed % period))


def columns_at_step(elapsed: Array, period: Any, step: Any) -> Columns:
    """Take out the jitter first, or a stamp a second early is a column early.

    A reading must get the same column in any export. So a logger that reads about once
    in a step is rounded to that step, even if the export is too short to prove it
    regular.
    """
    intervals = Intervals(elapsed, period)
    measured = intervals.regular_step()
    times = Grid(period, step).times()
    own_step = step
    if measured is None:
        is_denser = intervals.share_below(step / 2) > 0.25
        if is_denser or steady_phase(elapsed, step) is None:
            return Columns(period, times)  # no time was meant but the stamp's own
    elif not 0.8 < measured / step < 1.25:
        own_step = round_step(measured, period)
    grid = Grid(period, own_step, usual_hour(elapsed, period, own_step))
    return Columns(period, times, grid.refined_for(step))


def find_columns(elapsed: Array, period: Any) -> Columns:
    """Choose the columns for ``step="auto"``."""
    own = own_columns(elapsed, period)
    step = Intervals(elapsed, period).regular_step()
    is_exact = step is not None and not (np.diff(own.times) % step).any()
    if is_exact or _periods_agree(own, elapsed):
        return own
    n_periods = 1 + np.count_nonzero(np.diff(elapsed // period))
    most_columns = max(_SMALL_TABLE, MOST_CELLS_PER_READING * len(elapsed)) / n_periods
    if step is None:
        return _irregular_columns(own, elapsed, most_columns)
    step = round_step(step, period)
    # Only a phase that somebody chose is kept: any other would differ between exports.
    phase = exact_minute(elapsed, period, step) or usual_hour(elapsed, period, step)
    grid = Grid(period, step, phase)
    if grid.size > most_columns:  # a fast logger, in a small part of each period
        return own_columns(grid.nearest(elapsed), period)._replace(grid=grid)
    return Columns(period, grid.times(), grid)


def _periods_agree(own: Columns, elapsed: Array) -> bool:
    """Tell whether every two neighbouring columns are both filled in two periods.

    A schedule passes, however uneven. The columns that jitter or a restart make do not,
    as no period has both of two such neighbours.
    """
    n_columns = len(own.times)
    if n_columns > len(elapsed) / 2 and n_columns > 1:
        return False
    cells = own.cells(elapsed)
    has_next = cells[:-1][np.diff(cells) == 1] % n_columns
    return bool((np.bincount(has_next, minlength=n_columns)[:-1] >= 2).all())


def _irregular_columns(own: Columns, elapsed: Array, most_columns: float) -> Columns:
    """Keep every stamp if the table can hold them, and say what else could be done."""
    within = np.diff(elapsed)[np.diff(elapsed // own.period) == 0]
    interval = within.mean() if len(within) else own.period
    step = step_near(max(interval, own.period / most_columns), own.period)
    cause = "The series has no regular step, and its stamps differ between periods."
    if len(own.times) <= most_columns:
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
